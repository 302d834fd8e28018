import type { Complex, ComplexMatrix, DenseMatrix } from '@mor/linalg';
import type { RunOptions } from '@mor/lti';

/** The pencil (A, E) of a model, as the methods of this package reach it: through products and shifted solves. */
export interface Operator {
  readonly discrete: boolean;
  /** Whether A and E are known to be symmetric. */
  readonly symmetric?: boolean;
  /** The pencil (Aᵀ, Eᵀ). It shares every factorisation. */
  readonly dual: Operator;
  /** A X. */
  times(X: DenseMatrix): DenseMatrix;
  /** E X. */
  mass(X: DenseMatrix): DenseMatrix;
  /** (s E − A)⁻¹ K. */
  solve(shift: Complex, K: DenseMatrix): ComplexMatrix;
  /** For a small M, the X of `A X + E X Mᵀ + K = 0`; in discrete time, of `A X Mᵀ − E X + K = 0`. */
  sylvester(M: DenseMatrix, K: DenseMatrix): DenseMatrix;
  /** Z with Z Zᵀ the controllability Gramian of a stable pencil and B. */
  gramianFactor(B: DenseMatrix, options?: RunOptions): DenseMatrix;
  /** F(A E⁻¹) K, with F the integral of the resolvent over the band and its mirror image. */
  overBand(band: readonly [number, number], K: DenseMatrix): DenseMatrix;
  /** e^{A E⁻¹ t} K; in discrete time, (A E⁻¹)ᵗ K. */
  after(time: number, K: DenseMatrix): DenseMatrix;
}

/** What stands to the left of Mᵀ in the Sylvester equation: E X, or A X in discrete time. */
export function beforeShift(operator: Operator, X: DenseMatrix): DenseMatrix {
  return operator.discrete ? operator.times(X) : operator.mass(X);
}
