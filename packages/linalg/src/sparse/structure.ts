import { MorError } from '../errors.js';
import { indexOfNonFinite } from '../matrix/checks.js';
import type { DenseMatrix } from '../matrix/dense-matrix.js';
import type { SparseMatrix } from './sparse-matrix.js';

/** Assembling a matrix in two different orders leaves differences of this relative size. */
const ROUNDING = 16 * Number.EPSILON;

/** The share of entries that are not zero, from 0 to 1, whatever the storage. */
export function density({ rows, columns, data }: SparseMatrix | DenseMatrix): number {
  let count = 0;
  for (let p = 0; p < data.length; p++) if (data[p] !== 0) count++;
  return count === 0 ? 0 : count / (rows * columns);
}

/** How far the nonzero entries reach below and above the diagonal. Both are 0 for a diagonal matrix. */
export function bandwidth(A: SparseMatrix): { lower: number; upper: number } {
  let lower = 0;
  let upper = 0;
  for (let j = 0; j < A.columns; j++) {
    for (let p = A.columnStarts[j]; p < A.columnStarts[j + 1]; p++) {
      if (A.data[p] === 0) continue;
      lower = Math.max(lower, A.rowIndices[p] - j);
      upper = Math.max(upper, j - A.rowIndices[p]);
    }
  }
  return { lower, upper };
}

/** Whether A = Aᵀ up to rounding in each entry. */
export function isSparseSymmetric(A: SparseMatrix): boolean {
  if (A.rows !== A.columns) return false;
  for (let j = 0; j < A.columns; j++) {
    for (let p = A.columnStarts[j]; p < A.columnStarts[j + 1]; p++) {
      const i = A.rowIndices[p];
      const difference = Math.abs(A.data[p] - A.get(j, i));
      if (difference <= ROUNDING * Math.abs(A.data[p])) continue;
      if (!(difference <= ROUNDING * Math.min(Math.abs(A.get(i, i)), Math.abs(A.get(j, j))))) return false;
    }
  }
  return true;
}

/** Throws on NaN or an infinity, naming its place (counted from 1). */
export function requireFiniteSparse(A: SparseMatrix, name: string): void {
  const index = indexOfNonFinite(A.data);
  if (index < 0) return;
  const place = `row ${A.rowIndices[index] + 1}, column ${A.columnStarts.findIndex((start) => start > index)}`;
  throw new MorError(
    'not-finite',
    `${name} holds ${A.data[index]} at ${place}; every entry must be a finite number.`,
  );
}
