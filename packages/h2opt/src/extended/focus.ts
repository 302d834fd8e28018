import { type DenseMatrix, MorError } from '@mor/linalg';
import type { Band, ModelError, RunOptions, SolverOptions, StateSpace, TimeWindow } from '@mor/lti';
import { bandGramianFactor, requireStable, windowGramianFactor } from '@mor/lti/internal';
import { checkLimit, refuseWeights } from '../focus/checked-focus.js';
import type { Limit } from '../focus/limit.js';

/** Where the accuracy of a bilinear or quadratic-output model matters. With neither field: everywhere. */
export interface LimitOptions extends RunOptions {
  readonly band?: Band;
  readonly window?: TimeWindow;
}

/** The limit of the options, for a model whose linear part, as given, is stable. */
export function limitFor(
  linear: StateSpace,
  options: LimitOptions,
  kind: string,
  solver?: SolverOptions['solver'],
): Limit | undefined {
  refuseWeights(options, `A ${kind} method`);
  const limit = checkLimit(options, 0);
  requireStable(linear, `The linear part of a ${kind} model`, '', { solver });
  return limit;
}

/** Throws unless the sample time, if there is one, is 0. */
export function requireContinuous(sampleTime: number | undefined, kind: string): void {
  if (!sampleTime) return;
  throw new MorError(
    'unsupported',
    `A ${kind} model must be continuous, but has the sample time ${sampleTime} s.`,
  );
}

/** A factor of the Gramian in the limit, whose small singular values keep their digits. */
export function limitedFactor(A: DenseMatrix, B: DenseMatrix, limit: Limit | undefined): DenseMatrix {
  if (limit?.kind === 'band') return bandGramianFactor(A, B, limit.interval, false);
  return windowGramianFactor(A, B, limit?.interval ?? [0, Infinity], false);
}

/** The measured error, from the two norms. */
export function errorOf(absolute: number, norm: number, exact: boolean): ModelError {
  return { norm: 'h2', absolute, relative: absolute === 0 ? 0 : absolute / norm, exact };
}

/** The warning for an unstable result, if it is one. */
export function stabilityWarnings(stable: boolean): string[] {
  return stable ? [] : ['The reduced model is unstable. Try another order, or a wider band or window.'];
}
