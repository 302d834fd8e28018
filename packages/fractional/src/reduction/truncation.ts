import type { ModelError, ReductionResult, ReductionTarget } from '@mor/lti';
import { lazy, requireTarget, squareRootBalancing, truncate as project } from '@mor/lti/internal';
import {
  type FractionalErrorMeter,
  fractionalErrorMeter,
  type FractionalErrorOptions,
} from '../measure/error.js';
import {
  fractionalStateSpace,
  type FractionalStateSpace,
  inSymbol,
  requireFractional,
} from '../model/fractional-state-space.js';
import { type FractionalStability, fractionalStability } from '../stability/verdict.js';
import { type FractionalGramianOptions, gramianFactors } from './gramians.js';
import { requireTolerance, searchOrders } from './search.js';

/** Options of {@link fractionalAnalysis}. The norm is that of a tolerance, and of `measure`. */
export interface FractionalAnalysisOptions extends FractionalGramianOptions, FractionalErrorOptions {}

/** A smaller fractional model, with the same order α, feedthrough and sample time. */
export interface FractionalReduction extends ReductionResult<FractionalStateSpace> {
  /** The values of the balancing, descending. */
  readonly singularValues: Float64Array;
  /** The f-pole test of the reduced model. */
  readonly stability: FractionalStability;
  /** Present if the order was chosen by a tolerance. */
  readonly error?: ModelError;
}

/** The costly part of a reduction, which serves any number of orders. */
export interface FractionalAnalysis extends FractionalErrorMeter {
  readonly singularValues: Float64Array;
  /** The number of singular values above rounding level. */
  readonly rank: number;
  /** A tolerance picks the least stable order whose measured relative error meets it. */
  reduce(target: ReductionTarget): FractionalReduction;
}

/** How far from an unstable order a stable one is looked for. */
const NEARBY_ORDERS = 10;

/**
 * Balanced truncation of a discrete fractional model with one order (Rydel, Stanisławski and Latawiec 2019):
 * plain, over a `band` or a `window`, with weights, or with weights and one of the two. For α ≠ 1 none of these
 * keeps stability or has an error bound, so check `stable`; `fractionalDiscTruncation` has both.
 */
export function fractionalTruncation(
  system: FractionalStateSpace,
  options: FractionalAnalysisOptions & ReductionTarget,
): FractionalReduction {
  requireFractional(system);
  requireTarget(options, system.states);
  return fractionalAnalysis(system, options).reduce(options);
}

/** The balancing of {@link fractionalTruncation}, for many orders. */
export function fractionalAnalysis(
  given: FractionalStateSpace,
  options: FractionalAnalysisOptions = {},
): FractionalAnalysis {
  const factors = gramianFactors(given, options);
  const { system } = factors;
  const balancing = squareRootBalancing(factors);
  const { singularValues, rank } = balancing;
  const meter = lazy(() => fractionalErrorMeter(system, options));
  const measure: FractionalErrorMeter['measure'] = (model) => meter().measure(model);

  const resultOf = (model: FractionalStateSpace): FractionalReduction => {
    const stability = fractionalStability(model);
    const warnings = factors.stable
      ? []
      : ['The full model is not stable: only its frequency response is matched.'];
    return { model, stable: stability.stable, stability, singularValues, warnings, errorBound: null };
  };
  const truncate = (order: number): FractionalReduction => {
    if (order === system.states && order === rank) return resultOf(given);
    const { A, B, C } = project(inSymbol(system), balancing, order);
    return resultOf(fractionalStateSpace({ ...system, A, B, C }));
  };
  const adviceFor = (order: number): string => {
    for (let distance = 1; distance <= NEARBY_ORDERS; distance++) {
      const near = [order + distance, order - distance].find(
        (other) => other >= 1 && other <= rank && truncate(other).stable,
      );
      if (near) return `The nearest stable order is ${near}.`;
    }
    return 'No nearby order is stable; try fractionalDiscTruncation.';
  };

  const reduce = (target: ReductionTarget): FractionalReduction => {
    requireTarget(target, system.states);
    const { order = 0, tolerance } = target;
    if (tolerance !== undefined) {
      const best = searchOrders(
        Math.max(rank, 1),
        (size) => truncate(Math.min(size, rank)),
        { measure },
        { ...options, tolerance },
      );
      return requireTolerance(best, tolerance, 'Raise the tolerance, or try fractionalDiscTruncation.');
    }
    const kept = Math.min(order, rank);
    const result = truncate(kept);
    const warnings = [...result.warnings];
    if (kept < order)
      warnings.push(
        `Only ${rank} singular values lie above rounding level, so the order is ${rank}, not ${order}.`,
      );
    if (!result.stable) warnings.push(`The reduced model is ${result.stability.summary}. ${adviceFor(kept)}`);
    return { ...result, warnings };
  };
  return { singularValues, rank, reduce, measure };
}
