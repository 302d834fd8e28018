import { DenseMatrix, SparseMatrix, transposeTimes } from '@mor/linalg';
import {
  isSparseSymmetric,
  requireFinite,
  requireFiniteSparse,
  sparseTransposeTimes,
} from '@mor/linalg/internal';

/** The storage of A and E. */
export type SystemMatrix = DenseMatrix | SparseMatrix;

/** The matrix in dense storage: itself if it already is. */
export function toDense(matrix: SystemMatrix): DenseMatrix {
  return matrix instanceof SparseMatrix ? matrix.toDense() : matrix;
}

/** The transpose, in the same storage. */
export function transposed(matrix: SystemMatrix): SystemMatrix {
  return matrix instanceof SparseMatrix ? matrix.transposed() : matrix.transpose();
}

/** Mᵀ X. */
export function applyTransposed(matrix: SystemMatrix, X: DenseMatrix): DenseMatrix {
  return matrix instanceof SparseMatrix ? sparseTransposeTimes(matrix, X) : transposeTimes(matrix, X);
}

/** Visits the nonzero entries, column by column. */
export function forEachEntry(
  matrix: SystemMatrix,
  visit: (row: number, column: number, value: number) => void,
): void {
  const { rows, columns, data } = matrix;
  if (matrix instanceof DenseMatrix) {
    for (let j = 0, at = 0; j < columns; j++)
      for (let i = 0; i < rows; i++, at++) if (data[at] !== 0) visit(i, j, data[at]);
    return;
  }
  const { columnStarts, rowIndices } = matrix;
  for (let j = 0; j < columns; j++)
    for (let p = columnStarts[j]; p < columnStarts[j + 1]; p++)
      if (data[p] !== 0) visit(rowIndices[p], j, data[p]);
}

/** Whether a square matrix equals its transpose, entry by entry, to the rounding of an assembly. */
export function isSymmetric(matrix: SystemMatrix): boolean {
  const differ = (a: number, b: number): boolean => Math.abs(a - b) > 8 * Number.EPSILON * Math.abs(a);
  if (matrix instanceof DenseMatrix) {
    for (let j = 0; j < matrix.columns; j++)
      for (let i = 0; i < j; i++) if (differ(matrix.get(i, j), matrix.get(j, i))) return false;
    return true;
  }
  return isSparseSymmetric(matrix);
}

/** Throws on NaN or an infinity, naming its place (counted from 1). */
export function requireFiniteEntries(matrix: SystemMatrix, name: string): void {
  if (matrix instanceof DenseMatrix) return requireFinite(matrix, name);
  requireFiniteSparse(matrix, name);
}
