import { requireProduct, requireShape } from '../matrix/checks.js';
import { indices } from '../matrix/construct.js';
import { DenseMatrix } from '../matrix/dense-matrix.js';
import { SparseMatrix } from './sparse-matrix.js';

/** The sparse square matrix with the given diagonal. */
export function sparseDiagonal(values: ArrayLike<number>): SparseMatrix {
  const n = values.length;
  return new SparseMatrix(n, n, indices(n + 1), indices(n), Float64Array.from(values));
}

/** The sparse identity matrix. */
export function sparseIdentity(size: number): SparseMatrix {
  return sparseDiagonal(new Float64Array(size).fill(1));
}

/** alpha A + beta B. Entries that cancel stay stored, so the pattern is the union of both patterns. */
export function sparseCombination(
  alpha: number,
  A: SparseMatrix,
  beta: number,
  B: SparseMatrix,
): SparseMatrix {
  requireShape(B, A.rows, A.columns, 'The second term of a sum');
  const starts = new Int32Array(A.columns + 1);
  const rows = new Int32Array(A.nonzeros + B.nonzeros);
  const data = new Float64Array(rows.length);
  let count = 0;
  for (let j = 0, p = 0, q = 0; j < A.columns; starts[++j] = count) {
    const endA = A.columnStarts[j + 1];
    const endB = B.columnStarts[j + 1];
    while (p < endA || q < endB) {
      const rowA = p < endA ? A.rowIndices[p] : A.rows;
      const rowB = q < endB ? B.rowIndices[q] : A.rows;
      rows[count] = Math.min(rowA, rowB);
      data[count++] = (rowA <= rowB ? alpha * A.data[p++] : 0) + (rowB <= rowA ? beta * B.data[q++] : 0);
    }
  }
  return new SparseMatrix(A.rows, A.columns, starts, rows.slice(0, count), data.slice(0, count));
}

/** diag(rowFactors) A diag(columnFactors). */
export function sparseScale(
  A: SparseMatrix,
  rowFactors: ArrayLike<number>,
  columnFactors: ArrayLike<number>,
): SparseMatrix {
  requireShape(A, rowFactors.length, columnFactors.length, 'A matrix whose rows and columns are scaled');
  const { columnStarts, rowIndices } = A;
  const data = A.data.slice();
  for (let j = 0; j < A.columns; j++) {
    for (let p = columnStarts[j]; p < columnStarts[j + 1]; p++)
      data[p] *= rowFactors[rowIndices[p]] * columnFactors[j];
  }
  return new SparseMatrix(A.rows, A.columns, columnStarts, rowIndices, data);
}

/** Aᵀ X, without forming the transpose. */
export function sparseTransposeTimes(A: SparseMatrix, X: DenseMatrix): DenseMatrix {
  requireProduct({ rows: A.columns, columns: A.rows }, X);
  return storeTransposeTimes(A, X, new DenseMatrix(A.columns, X.columns));
}

/** Overwrites `result`, which must not share memory with X, with Aᵀ X. */
export function storeTransposeTimes(A: SparseMatrix, X: DenseMatrix, result: DenseMatrix): DenseMatrix {
  let k = 0;
  // The last pass may overlap the one before.
  for (; X.columns >= 4 && k + 2 <= X.columns; k += 4) {
    k = Math.min(k, X.columns - 4);
    multiplyFourColumns(A, X.data.subarray(k * A.rows), result.data.subarray(k * A.columns));
  }
  for (; k < X.columns; k++) multiplyColumn(A, X.columnData(k), result.columnData(k));
  return result;
}

function multiplyColumn(
  { columnStarts, rowIndices, data }: SparseMatrix,
  x: Float64Array,
  y: Float64Array,
): void {
  for (let j = 0, p = 0; j < y.length; j++) {
    let sum = 0;
    for (const end = columnStarts[j + 1]; p < end; p++) sum += data[p] * x[rowIndices[p]];
    y[j] = sum;
  }
}

/** Short columns of uneven length cost more in branches than in arithmetic, so four share one pass. */
function multiplyFourColumns(A: SparseMatrix, x: Float64Array, y: Float64Array): void {
  const { rows, columns, columnStarts, rowIndices, data } = A;
  for (let j = 0, p = 0; j < columns; j++) {
    // prettier-ignore
    let a = 0, b = 0, c = 0, d = 0;
    for (const end = columnStarts[j + 1]; p < end; p++) {
      const i = rowIndices[p];
      const entry = data[p];
      a += entry * x[i];
      b += entry * x[i + rows];
      c += entry * x[i + 2 * rows];
      d += entry * x[i + 3 * rows];
    }
    y[j] = a;
    y[j + columns] = b;
    y[j + 2 * columns] = c;
    y[j + 3 * columns] = d;
  }
}

/** A sparse matrix from rows of sparse or dense blocks. `null` is a zero block, sized by its neighbours. */
export function sparseBlockMatrix(
  blocks: readonly (readonly (SparseMatrix | DenseMatrix | null)[])[],
): SparseMatrix {
  const parts = blocks.map((row) => row.map((block) => block && SparseMatrix.from(block)));
  const heights = parts.map((row) => row.find(Boolean)?.rows ?? 0);
  const widths = (parts[0] ?? []).map((_, j) => parts.find((row) => row[j])?.[j]?.columns ?? 0);
  const total = (values: number[]): number => values.reduce((sum, value) => sum + value, 0);
  parts.forEach((row, i) => {
    requireShape({ rows: 1, columns: row.length }, 1, widths.length, `Row ${i + 1} of the blocks`);
    row.forEach((part, j) => part && requireShape(part, heights[i], widths[j], `Block (${i + 1}, ${j + 1})`));
  });
  const starts = new Int32Array(total(widths) + 1);
  const rows = new Int32Array(total(parts.flat().map((part) => part?.nonzeros ?? 0)));
  const data = new Float64Array(rows.length);
  for (let j = 0, column = 0, count = 0; j < widths.length; j++) {
    for (let k = 0; k < widths[j]; k++, starts[++column] = count) {
      for (let i = 0, top = 0; i < heights.length; top += heights[i++]) {
        const part = parts[i][j];
        if (!part) continue;
        for (let p = part.columnStarts[k]; p < part.columnStarts[k + 1]; p++) {
          rows[count] = top + part.rowIndices[p];
          data[count++] = part.data[p];
        }
      }
    }
  }
  return new SparseMatrix(total(heights), total(widths), starts, rows, data);
}
