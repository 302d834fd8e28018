import { type Complex, type ComplexMatrix, resolventProducts } from '@mor/linalg';
import type { DenseStateSpace } from './state-space.js';

/** `C (sI − A)⁻¹ B + D` at each point, in the coordinates given. It is quick for a quasi-triangular A. */
export function evaluateDense({ A, B, C, D }: DenseStateSpace, points: readonly Complex[]): ComplexMatrix[] {
  return resolventProducts(A, B, C, points).map((value) => value.plus(D));
}
