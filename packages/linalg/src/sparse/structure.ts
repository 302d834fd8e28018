import { MorError } from '../errors.js';
import { indexOfNonFinite } from '../matrix/checks.js';
import type { SparseMatrix } from './sparse-matrix.js';

/** Assembling a matrix in two different orders leaves differences of this relative size. */
const ROUNDING = 16 * Number.EPSILON;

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

/** The number of entries that are not zero, whatever the storage. */
export function countNonzeros({ data }: { readonly data: Float64Array }): number {
  let count = 0;
  for (let i = 0; i < data.length; i++) if (data[i] !== 0) count++;
  return count;
}
