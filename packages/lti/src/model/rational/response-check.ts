import { Complex } from '@mor/linalg';
import { axisPoint, axisPoles, distance, stabilityDepth } from '../../schur/boundary.js';
import { type Ratio, ratioAt } from './polynomial.js';
import { type RootCluster, rootClusters } from './roots.js';

/** The response may change as much as it would by this relative change of the coefficients. */
const coefficientChange = 1e-11;

/** The largest relative change, however sensitive the polynomials: those of a narrow filter would excuse any. */
const responseChange = 1e-7;

/** A change below this share of the peak is the rounding of any evaluation in state space. */
const peakRounding = 1e-13;

/** Where a pole within rounding of the axis leaves the response open by this share, nothing is compared. */
const undetermined = 0.01;

/** Points on the unit circle that are added to those of the roots, for the delays that have no frequency. */
const circlePoints = 16;

/** The response of a ratio along the frequency axis, by which a smaller form of it is judged. */
export interface ResponseCheck {
  readonly points: readonly Complex[];
  readonly peak: number;
  /** Whether values at those points are that response. */
  accepts(values: readonly Complex[]): boolean;
}

/** Samples the ratio at every resonance, and around every pole and zero, but not on the `avoided` poles of a table. */
export function responseCheck(
  ratio: Ratio,
  discrete: boolean,
  avoided: readonly RootCluster[] = [],
): ResponseCheck {
  const poles = rootClusters(ratio.denominator);
  const marginal = poles.filter(
    ({ centre, drift }) => Math.abs(stabilityDepth(centre, Number(discrete))) <= drift,
  );
  const roots = [...poles, ...rootClusters(ratio.numerator)].flatMap(({ members }) => members);
  const frequencies = new Set([
    ...axisPoles(roots, discrete).flatMap((root) => [
      root.im,
      ...[0.1, 1.1, 10].map((factor) => factor * Complex.abs(root)),
    ]),
    ...(discrete ? Array.from({ length: circlePoints + 1 }, (_, k) => (k * Math.PI) / circlePoints) : [0, 1]),
  ]);
  const samples = [...frequencies].flatMap((frequency) => {
    if (discrete && frequency > Math.PI) return [];
    const point = axisPoint(frequency, discrete);
    if (
      avoided.some(
        ({ centre, drift }) =>
          undetermined * distance(point, centre) <= drift + Number.EPSILON * Complex.abs(centre),
      )
    )
      return [];
    const { value, sensitivity } = ratioAt(ratio, point);
    const open = marginal.reduce(
      (sum, { centre, radius, members }) =>
        sum + ((radius + Number.EPSILON * Complex.abs(centre)) / distance(point, centre)) ** members.length,
      0,
    );
    return open < undetermined && sensitivity < Infinity ? [{ point, value, sensitivity, open }] : [];
  });
  const peak = Math.max(
    0,
    ...samples.map(({ value, open }) => (open < responseChange ? Complex.abs(value) : 0)),
  );
  return {
    points: samples.map(({ point }) => point),
    peak,
    accepts: (values) =>
      samples.length > 0 &&
      samples.every(({ value, sensitivity, open }, k) => {
        const limit = Math.min(coefficientChange * sensitivity, (responseChange + open) * Complex.abs(value));
        return distance(values[k], value) <= limit + peakRounding * peak;
      }),
  };
}

/** Whether another ratio has the response that was sampled. */
export function acceptsRatio(check: ResponseCheck, other: Ratio): boolean {
  return check.accepts(check.points.map((point) => ratioAt(other, point).value));
}
