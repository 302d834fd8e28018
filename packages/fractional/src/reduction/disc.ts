import { balancedAnalysis } from '@mor/balanced';
import { addIdentity, Complex, MorError, scale } from '@mor/linalg';
import { type ReductionTarget, type RunOptions, stateSpace } from '@mor/lti';
import { lazy, requirePositive, requireTarget, sampledMaximum } from '@mor/lti/internal';
import { type FractionalErrorMeter, fractionalErrorMeter } from '../measure/error.js';
import {
  commonOrder,
  fractionalStateSpace,
  type FractionalStateSpace,
  requireFractional,
  requireSampled,
} from '../model/fractional-state-space.js';
import { signedDistance } from '../stability/region.js';
import { fractionalStability, requireStable } from '../stability/verdict.js';
import { requireTolerance, searchOrders } from './search.js';
import type { FractionalAnalysis, FractionalReduction } from './truncation.js';

/** A disc of the w-plane with its centre on the real axis. */
export interface Disc {
  readonly centre: number;
  readonly radius: number;
}

/** Options of {@link fractionalDiscAnalysis}. */
export interface DiscOptions extends RunOptions {
  /**
   * It must hold the f-poles and lie in the stability region. Default: for α ≤ 1 the largest, with the diameter
   * [−2^α, 0]; otherwise the one that leaves the f-poles the most room.
   */
  readonly disc?: Disc;
}

/**
 * Balanced truncation with guarantees, for a model whose f-poles lie in a disc (centre c, radius ρ) inside the
 * stability region. It truncates the ordinary discrete model ((A − c I)/ρ, B/ρ, C). The reduced f-poles stay in
 * the disc, and by the maximum principle the H∞ error is at most twice the sum of the discarded values.
 */
export function fractionalDiscTruncation(
  system: FractionalStateSpace,
  options: DiscOptions & ReductionTarget,
): FractionalReduction {
  requireFractional(system);
  requireTarget(options, system.states);
  return fractionalDiscAnalysis(system, options).reduce(options);
}

/** The balancing of {@link fractionalDiscTruncation}, for many orders. */
export function fractionalDiscAnalysis(
  system: FractionalStateSpace,
  options: DiscOptions = {},
): FractionalAnalysis & { readonly disc: Disc } {
  requireSampled(system, 'Disc truncation');
  const alpha = commonOrder(system, 'Disc truncation');
  const poles = requireStable(system, 'The model', 'Disc truncation needs a stable one.').fPoles.map(
    ({ value }) => value,
  );
  const disc = options.disc ?? widestDisc(alpha, poles);
  requireDisc(disc, alpha, poles);
  const { centre, radius } = disc;
  const [A, B] = [addIdentity(system.A, -centre), system.B].map((matrix) => scale(matrix, 1 / radius));
  const analysis = balancedAnalysis(stateSpace({ ...system, A, B }), {
    onProgress: options.onProgress,
    signal: options.signal,
  });
  const meter = lazy(() => fractionalErrorMeter(system));
  const measure: FractionalErrorMeter['measure'] = (model) => meter().measure(model);

  const truncate = (order: number): FractionalReduction => {
    const { model: mapped, ...result } = analysis.reduce({ order });
    const model = fractionalStateSpace({
      ...mapped,
      A: addIdentity(scale(mapped.A, radius), centre),
      B: scale(mapped.B, radius),
      alpha,
    });
    const stability = fractionalStability(model);
    return { ...result, model, stable: stability.stable, stability };
  };
  const reduce = (target: ReductionTarget): FractionalReduction => {
    requireTarget(target, system.states);
    const { order = 0, tolerance } = target;
    if (tolerance === undefined) return truncate(order);
    const { rank, keptStates } = analysis;
    const best = searchOrders(
      Math.max(1, rank + keptStates),
      (size) => (size < keptStates ? undefined : truncate(size)),
      { measure },
      { ...options, tolerance },
    );
    return requireTolerance(best, tolerance, 'Raise the tolerance.');
  };
  return { singularValues: analysis.singularValues, rank: analysis.rank, disc, reduce, measure };
}

function widestDisc(alpha: number, poles: readonly Complex[]): Disc {
  const half = 2 ** (alpha - 1);
  if (alpha <= 1) return { centre: -half, radius: half };
  const radiusAt = (centre: number): number => signedDistance(alpha, Complex.of(centre));
  const room = (centre: number): number => 1 - reachOf(poles, centre) / radiusAt(centre);
  // The region narrows to a wedge at 0, where slow models have their f-poles.
  const centre = sampledMaximum(
    room,
    Array.from({ length: 120 }, (_, k) => -2 * half * 0.85 ** (k + 1)).sort((a, b) => a - b),
  ).at;
  return { centre, radius: radiusAt(centre) };
}

function reachOf(poles: readonly Complex[], centre: number): number {
  return poles.reduce((reach, { re, im }) => Math.max(reach, Math.hypot(re - centre, im)), 0);
}

function requireDisc({ centre, radius }: Disc, alpha: number, poles: readonly Complex[]): void {
  requirePositive(radius, 'The radius of the disc');
  requirePositive(-centre, 'The negative of the centre of the disc');
  const allowed = signedDistance(alpha, Complex.of(centre));
  if (radius > allowed * (1 + 1e-9)) {
    throw new MorError(
      'invalid-argument',
      `The disc of radius ${radius} about ${centre} leaves the stability region of order ${alpha}; there the radius can be at most ${Math.max(0, allowed)}.`,
    );
  }
  const outside = poles.find((pole) => reachOf([pole], centre) >= radius);
  if (!outside) return;
  throw new MorError(
    'unsupported',
    `The f-pole ${Complex.format(outside)} lies outside the disc of radius ${radius.toPrecision(6)} about ${centre.toPrecision(6)}, so disc truncation does not apply. Use fractionalTruncation and check its verdict.`,
  );
}
