import { type DenseMatrix, MorError, semidefiniteFactor, symmetrize } from '@mor/linalg';
import type { ReductionResult, ReductionTarget } from '@mor/lti';
import { squareRootBalancing } from '@mor/lti/internal';

/** The result of a balanced truncation. There is no error bound. */
export interface TruncationResult<Model> extends ReductionResult<Model> {
  /** The square roots of the eigenvalues of P Q, descending. */
  readonly singularValues: Float64Array;
}

/** The bases that balance two Gramians and truncate them. */
export interface Truncation {
  readonly V: DenseMatrix;
  readonly W: DenseMatrix;
  readonly singularValues: Float64Array;
  readonly warnings: string[];
}

/** Z with Z Zᵀ a computed Gramian. */
export function factorOf(gramian: DenseMatrix): DenseMatrix {
  return semidefiniteFactor(symmetrize(gramian));
}

/** Truncates to the order, or where the singular values fall below `tolerance` times the largest. */
export function balanceFactors(
  controllability: DenseMatrix,
  observability: DenseMatrix,
  { order, tolerance = 0 }: ReductionTarget,
): Truncation {
  const { singularValues, rank, bases } = squareRootBalancing({ controllability, observability });
  if (rank === 0)
    throw new MorError('no-solution', 'The output of the model is zero, so there is nothing to reduce.');
  const wanted =
    order ?? Math.max(1, singularValues.filter((value) => value > tolerance * singularValues[0]).length);
  const lower = `Only ${rank} singular values stand above rounding, so the result has ${rank} states, not ${wanted}.`;
  return { ...bases(Math.min(rank, wanted)), singularValues, warnings: rank < wanted ? [lower] : [] };
}
