import { MorError } from '@mor/linalg';
import type { ModelError, ReductionResult, RunOptions, StateSpace } from '@mor/lti';
import { checkpoint } from '@mor/lti/internal';
import type { FractionalErrorMeter } from '../measure/error.js';
import type { FractionalStateSpace } from '../model/fractional-state-space.js';

/** A result with its measured error. */
export type Measured<Result> = Result & { readonly error: ModelError };

/**
 * The stable result of least order whose measured error meets the tolerance or, if there is none, the most
 * accurate one. Neither error nor stability is monotonic in the order, so each order is tried in turn.
 */
export function searchOrders<Result extends ReductionResult<FractionalStateSpace | StateSpace>>(
  orders: number,
  reduce: (order: number) => Result | undefined,
  meter: FractionalErrorMeter,
  options: RunOptions & { readonly tolerance: number; readonly allowUnstable?: boolean },
): Measured<Result> | undefined {
  let best: Measured<Result> | undefined;
  for (let order = 1; order <= orders; order++) {
    checkpoint(options, { stage: 'order search', iteration: order, residual: best?.error.relative });
    const result = reduce(order);
    if (!result || !(result.stable || options.allowUnstable)) continue;
    const error = meter.measure(result.model);
    if (!best || error.relative < best.error.relative) best = { ...result, error };
    if (error.relative <= options.tolerance) break;
  }
  return best;
}

/** The result of {@link searchOrders} if it meets the tolerance; otherwise an error that ends with `advice`. */
export function requireTolerance<Result extends ReductionResult<{ readonly states: number }>>(
  best: Measured<Result> | undefined,
  tolerance: number,
  advice: string,
): Measured<Result> {
  if (best && best.error.relative <= tolerance) return best;
  const finding = best
    ? `the best is ${best.error.relative.toPrecision(3)}, at order ${best.model.states}`
    : 'no order gives a stable model';
  throw new MorError(
    'tolerance-not-met',
    `No reduced model has a relative error of ${tolerance} or less: ${finding}. ${advice}`,
  );
}
