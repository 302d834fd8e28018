import { MorError } from '../../errors.js';
import { hstack } from '../../matrix/construct.js';
import type { DenseMatrix } from '../../matrix/dense-matrix.js';
import { maxNorm } from '../../matrix/norms.js';
import type { IterationOptions } from '../options.js';
import { compressSignedFactor, type SignedFactor } from '../tall.js';

/** The result of {@link lowRankStein}. */
export interface SteinSolution {
  /** Z with P ≈ Z Zᵀ: the eigenvectors of P times the roots of its eigenvalues, down to 1e-12 of the largest. */
  readonly factor: DenseMatrix;
  /** F = (E⁻¹A)^steps E⁻¹B; zero for an infinite horizon. */
  readonly final: DenseMatrix;
  /** The columns that the method generated, before they were cut to the rank. */
  readonly dimension: number;
  /** The 2-norm of the residual relative to that of B Bᵀ − F Fᵀ. */
  readonly residual: number;
  readonly converged: boolean;
}

/** The horizon and the checked limits. */
export interface SteinSettings extends IterationOptions {
  readonly steps: number;
  readonly tolerance: number;
  readonly maxIterations: number;
}

/** B Bᵀ − F Fᵀ. */
export function difference(B: DenseMatrix, F: DenseMatrix): SignedFactor {
  const factor = hstack(B, F);
  return { factor, signs: Array.from({ length: factor.columns }, (_, j) => (j < B.columns ? 1 : -1)) };
}

/** The factor of a matrix that is semidefinite but for small errors, cut to its rank. */
export function rankFactor(signed: SignedFactor): DenseMatrix {
  const { factor, signs } = compressSignedFactor(signed, 1e-12);
  return factor.pick(
    null,
    Array.from(signs.keys()).filter((j) => signs[j] > 0),
  );
}

/** Whether the squares of the entries are still numbers. */
export function inRange(X: DenseMatrix): boolean {
  return maxNorm(X) < 1e140;
}

/** Throws once the response has outgrown the range of a double. */
export function requireInRange(X: DenseMatrix, step: number): void {
  if (!inRange(X))
    throw new MorError(
      'overflow',
      `The response of this unstable model overflows at step ${step}. Shorten the horizon.`,
    );
}
