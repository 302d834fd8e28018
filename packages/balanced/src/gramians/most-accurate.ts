import { MorError } from '@mor/linalg';
import { errorMeter, type ReductionResult, type StateSpace } from '@mor/lti';
import type { Weights } from './sides.js';

/**
 * The attempt with the least measured weighted H∞ error. An attempt that has no solution is
 * passed over; if all fail, so does this, for the reason of the first.
 */
export function mostAccurate<Result extends ReductionResult>(
  system: StateSpace,
  { inputWeight, outputWeight, order }: Weights & { readonly order?: number },
  attempts: readonly (() => Result)[],
): Result {
  if (order === undefined)
    throw new MorError(
      'invalid-argument',
      "'auto' compares models of one size: give an order, not a tolerance.",
    );
  const meter = errorMeter(system, { inputWeight, outputWeight, norm: 'hinf' });
  let best: { result: Result; error: number } | undefined;
  let failure: MorError | undefined;
  for (const attempt of attempts) {
    try {
      const result = attempt();
      const error = meter.measure(result.model).absolute;
      if (!best || error < best.error) best = { result, error };
    } catch (error) {
      if (!(error instanceof MorError) || !['singular', 'no-solution'].includes(error.code)) throw error;
      failure ??= error;
    }
  }
  if (!best) throw failure;
  return best.result;
}
