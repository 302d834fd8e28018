import { Complex, MorError } from '@mor/linalg';
import { goldenMaximum } from '@mor/lti/internal';
import {
  commonOrder,
  type FractionalStateSpace,
  requireFractional,
} from '../model/fractional-state-space.js';
import { settledFPoles } from './locate.js';
import { stabilityRadius } from './region.js';
import { fractionalStability, requireStable } from './verdict.js';

/**
 * The open interval of orders α for which the model's A is stable with full memory, or `null` if there is none.
 * It need not start at 0. It is always one interval, because log R(ψ) is concave in α.
 */
export function stableOrderRange(system: FractionalStateSpace): [low: number, high: number] | null {
  requireFractional(system);
  const poles = settledFPoles(system).map((pole) => ({
    logModulus: Math.log(Complex.abs(pole)),
    direction: Math.abs(Complex.arg(pole)),
  }));
  const sectorLimit = Math.min(2, ...poles.map(({ direction }) => (2 * direction) / Math.PI));
  if (sectorLimit === 0) return null;
  const slack = (alpha: number): number =>
    Math.min(...poles.map((pole) => Math.log(stabilityRadius(alpha, pole.direction)) - pole.logModulus));
  const discrete = system.sampleTime > 0;
  const inner = discrete
    ? goldenMaximum(slack, 1e-12 * sectorLimit, (1 - 1e-12) * sectorLimit).at
    : sectorLimit / 2;
  if (discrete && !(slack(inner) > 0)) return null;

  const edge = (outside: number): number => {
    for (let inside = inner; Math.abs(outside - inside) > 1e-15;) {
      const middle = (inside + outside) / 2;
      if (slack(middle) > 0) inside = middle;
      else outside = middle;
    }
    return outside;
  };
  const range: [number, number] = discrete ? [edge(0), edge(sectorLimit)] : [0, sectorLimit];
  // An f-pole that is zero up to rounding passes the inequalities, but is marginal at every order.
  return fractionalStability({ ...system, alpha: (range[0] + range[1]) / 2 }).stable ? range : null;
}

/**
 * The sample time below which `discretizeFractional` keeps a stable continuous model stable:
 * the least (R(arg λ) / |λ|)^(1/α) over the eigenvalues of A.
 */
export function maxStableSampleTime(system: FractionalStateSpace): number {
  const alpha = commonOrder(system, 'maxStableSampleTime');
  if (system.sampleTime !== 0) {
    throw new MorError(
      'sample-time-mismatch',
      `maxStableSampleTime needs a continuous model (sampleTime: 0), but this one has the sample time ${system.sampleTime}.`,
    );
  }
  const { fPoles } = requireStable(system, 'The model', 'No sample time makes it stable.');
  const limits = fPoles.map(({ value }) => stabilityRadius(alpha, Complex.arg(value)) / Complex.abs(value));
  return Math.min(...limits) ** (1 / alpha);
}
