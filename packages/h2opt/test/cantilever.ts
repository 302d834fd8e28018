import { blockDiagonal, type DenseMatrix, scale, zeros } from '@mor/linalg';
import { cantilever as sparseCantilever } from '../../lti/test/hard-models.js';

/** The damping matrix over the stiffness matrix. */
export const DAMPING = 2 ** -13;

/**
 * A dense cantilever. `strain` is the matrix of twice its strain energy. If the number of elements is a power of two,
 * A has no rounding error.
 */
export function cantilever(elements: number): Record<'A' | 'B' | 'C' | 'E' | 'strain', DenseMatrix> {
  const { A, B, C, E } = sparseCantilever(elements, DAMPING, 43.75);
  const n = 2 * elements;
  const K = scale(A.toDense().slice(n, 2 * n, 0, n), -1);
  return { A: A.toDense(), B, C, E: E.toDense(), strain: blockDiagonal(K, zeros(n, n)) };
}
