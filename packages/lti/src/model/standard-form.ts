import { cholesky, DenseMatrix, hstack, MorError, solve, solveTriangular, symmetrize } from '@mor/linalg';
import { type DenseStateSpace, requireStateSpace, type StateSpace, stateSpace } from './state-space.js';
import { isSymmetric, toDense } from './system-matrix.js';

/** The most states that a computation with dense n x n matrices accepts. */
export const denseStateLimit = 6000;

/** Options of {@link standardForm}. */
export interface StandardFormOptions {
  /** Keep the state x, as `(E⁻¹A, E⁻¹B, C)`, even where that loses symmetry. Default: false. */
  readonly keepCoordinates?: boolean;
  /** What needs the dense form, for the message that refuses a large model. */
  readonly purpose?: string;
}

/** Throws, before anything is allocated, if the model is above {@link denseStateLimit}. */
export function requireDenseSize(
  { states }: { readonly states: number },
  purpose: string = 'This computation',
): void {
  if (states <= denseStateLimit) return;
  throw new MorError(
    'too-large',
    `${purpose} needs dense matrices, which are limited to ${denseStateLimit} states; the model has ${states}. ` +
      'If A and E are sparse, reduce it first with balancedTruncation (bt) or irka, which need no dense matrix.',
  );
}

/**
 * The same transfer function with a dense A and no E. A model already in that form is returned as it is.
 *
 * A positive definite `E = L Lᵀ` gives `(L⁻¹ A L⁻ᵀ, L⁻¹ B, C L⁻ᵀ)`, which keeps a symmetric A symmetric; any
 * other gives `(E⁻¹ A, E⁻¹ B, C)`. A singular E is refused.
 */
export function standardForm(system: StateSpace, options: StandardFormOptions = {}): DenseStateSpace {
  requireStateSpace(system);
  requireDenseSize(system, options.purpose);
  if (!system.E && system.A instanceof DenseMatrix) return system as DenseStateSpace;
  const { B, C, D, sampleTime, states } = system;
  const A = toDense(system.A);
  if (!system.E) return stateSpace({ A, B, C, D, sampleTime });

  const E = toDense(system.E);
  const L = options.keepCoordinates ? null : definiteFactor(E);
  if (L) {
    const divide = (X: DenseMatrix): DenseMatrix => solveTriangular(L, X, { lower: true });
    const congruent = divide(divide(A.transpose()).transpose());
    return stateSpace({
      A: isSymmetric(system.A) ? symmetrize(congruent) : congruent,
      B: divide(B),
      C: divide(C.transpose()).transpose(),
      D,
      sampleTime,
    });
  }
  try {
    const divided = solve(E, hstack(A, B), 'E');
    return stateSpace({
      A: divided.sliceColumns(0, states),
      B: divided.sliceColumns(states),
      C,
      D,
      sampleTime,
    });
  } catch (cause) {
    throw cause instanceof MorError && cause.code === 'singular' ? singularMassMatrix(cause) : cause;
  }
}

/** The refusal of a differential-algebraic model. */
export function singularMassMatrix(cause?: unknown): MorError {
  return new MorError(
    'singular',
    'E is singular to working precision, so the model has algebraic equations. Only an invertible E is ' +
      'supported: eliminate the algebraic variables first.',
    { cause },
  );
}

/** The Cholesky factor, if the matrix is symmetric and no pivot is lost to cancellation. */
function definiteFactor(E: DenseMatrix): DenseMatrix | null {
  if (!isSymmetric(E)) return null;
  try {
    const L = cholesky(E);
    for (let i = 0; i < E.rows; i++) if (L.get(i, i) ** 2 < 1e-10 * E.get(i, i)) return null;
    return L;
  } catch (error) {
    if (error instanceof MorError && error.code === 'not-positive-definite') return null;
    throw error;
  }
}
