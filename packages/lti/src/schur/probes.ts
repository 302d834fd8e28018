import { Complex } from '@mor/linalg';
import { axisPoles, distance, distanceTo } from './boundary.js';
import type { JudgedForm } from './pole-verdicts.js';

/** A normalised frequency at which a response is compared with its witness. */
export interface Probe {
  readonly frequency: number;
  /** The range of frequencies that it speaks for: its distance from the nearest pole. */
  readonly width: number;
}

/** The poles of a response as they bear on the choice of its probes, all as `axisPoles` gives them. */
export interface Landscape {
  readonly poles: readonly Complex[];
  /** The poles on the boundary. Near them rounding decides the response, so probes keep away. */
  readonly marginal: readonly { readonly frequency: number; readonly radius: number }[];
}

/** The budget for the probes of one model, in the units of `DirectSolver.cost`, and the limits of their number. */
const BUDGET = 2e4;
const COUNT = { least: 2, most: 12 };
/** The most resonances among which the probes are chosen. */
const MAX_RESONANCES = 100;
/** A probe keeps away from a marginal pole by this share of the distance to the next pole. */
const CLEARANCE = 0.1;

/** The landscape of some Schur forms in a chain. */
export function landscapeOf(forms: readonly JudgedForm[], discrete: boolean): Landscape {
  const spots = forms.flatMap(({ verdicts }) => verdicts.flatMap(({ onBoundary }) => onBoundary ?? []));
  return {
    poles: axisPoles(
      forms.flatMap(({ poles }) => poles),
      discrete,
    ),
    marginal: spots.flatMap(({ point, radius }) =>
      axisPoles([point], discrete).map(({ im }) => ({ frequency: im, radius })),
    ),
  };
}

/** The probe at a frequency, or at the nearest one above that is clear of the marginal poles. */
export function probeAt({ poles, marginal }: Landscape, wanted: number): Probe {
  const offset = ({ frequency }: { frequency: number }): number => Math.abs(frequency - wanted);
  let frequency = wanted;
  if (marginal.length > 0) {
    const nearest = marginal.reduce((best, spot) => (offset(spot) < offset(best) ? spot : best));
    const centre = Complex.of(0, nearest.frequency);
    const next = distanceTo(
      poles.filter((pole) => distance(pole, centre) > 2 * nearest.radius),
      centre,
    );
    const clearance = CLEARANCE * (next < Infinity ? next : nearest.frequency || 1);
    if (offset(nearest) < clearance) frequency = nearest.frequency + clearance;
  }
  return { frequency, width: Math.min(distanceTo(poles, Complex.of(0, frequency)), Number.MAX_VALUE) };
}

/**
 * The probes that a witness of the given cost can afford in a band: its low end, then in turn where a shift of the
 * poles would change the response most, and where it has the most energy.
 */
export function chooseProbes(
  landscape: Landscape,
  [low, high]: readonly [number, number],
  gains: (frequencies: readonly number[]) => number[],
  cost: number,
): Probe[] {
  const { poles } = landscape;
  const resonances = poles
    .filter(({ re, im }) => im > Math.abs(re) && im > low && im < high)
    .sort((a, b) => Math.abs(a.re) - Math.abs(b.re))
    .slice(0, MAX_RESONANCES)
    .map(({ im }) => im);
  const corners = poles.map((pole) => 4 ** Math.round(Math.log2(Complex.abs(pole)) / 2));
  const inside = corners.filter((frequency) => frequency > low && frequency < high);
  const candidates = [...new Set([low, ...resonances, ...inside, ...(high < Infinity ? [high] : [])])]
    .map((frequency) => probeAt(landscape, frequency))
    .map(({ frequency, width }) => ({ frequency, width: Math.min(width, high - low) }));
  const count = Math.max(COUNT.least, Math.min(COUNT.most, Math.floor(BUDGET / cost)));
  if (candidates.length <= count) return candidates;

  const values = gains(candidates.map(({ frequency }) => frequency));
  const ranking = (exponent: number): number[] => {
    const scores = candidates.map(({ width }, k) => values[k] * width ** exponent);
    return [...candidates.keys()].sort((a, b) => scores[b] - scores[a]);
  };
  const [bySensitivity, byEnergy] = [ranking(-1), ranking(0.5)];
  const chosen = new Set([0, ...bySensitivity.flatMap((index, k) => [index, byEnergy[k]])]);
  return [...chosen].slice(0, count).map((index) => candidates[index]);
}
