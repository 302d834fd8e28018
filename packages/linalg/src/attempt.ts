// Failures that a caller can work round. Any other error passes through: a wrong argument, an abort, a fault.
import { type ErrorCode, MorError } from './errors.js';

/** A solve met a matrix that is singular to working precision. */
const BREAKDOWN: readonly ErrorCode[] = ['singular', 'overflow', 'not-finite'];

/** The numbers did not allow a computation. */
const NUMERICAL: readonly ErrorCode[] = [
  ...BREAKDOWN,
  'not-positive-definite',
  'no-solution',
  'no-convergence',
];

/** A measurement failed for what the model is like, rather than for what was asked. */
export const UNMEASURABLE: readonly ErrorCode[] = [...NUMERICAL, 'too-large', 'unstable'];

/** A sparse iteration gave up, so that a dense solver may do better. */
export const GAVE_UP: readonly ErrorCode[] = ['no-convergence', 'unstable'];

/** The result of some work, or its error if that has one of the codes. */
export function attempt<Result>(
  work: () => Result,
  codes: readonly ErrorCode[] = NUMERICAL,
): Result | MorError {
  try {
    return work();
  } catch (error) {
    if (error instanceof MorError && codes.includes(error.code)) return error;
    throw error;
  }
}

/** The result of some solves, or none if they break down. */
export function unlessBreakdown<Result>(work: () => Result): Result | undefined {
  const result = attempt(work, BREAKDOWN);
  return result instanceof MorError ? undefined : result;
}

/** The result of some work, or none if it meets a singular matrix. */
export function unlessSingular<Result>(work: () => Result): Result | undefined {
  const result = attempt(work, ['singular']);
  return result instanceof MorError ? undefined : result;
}
