import { AbstractMatrix } from 'ml-matrix';
import { MorError } from '../errors.js';
import { requireDimensions, requireProduct } from '../matrix/checks.js';
import { DenseMatrix, type MatrixLike } from '../matrix/dense-matrix.js';

/** Entries as three parallel lists, with indices counted from 0. */
export interface Triplets {
  readonly rowIndices: ArrayLike<number>;
  readonly columnIndices: ArrayLike<number>;
  readonly values: ArrayLike<number>;
}

/** A read-only real matrix in compressed sparse columns. */
export class SparseMatrix extends AbstractMatrix {
  declare readonly rows: number;
  declare readonly columns: number;
  /** Column j holds the entries from `columnStarts[j]` up to `columnStarts[j + 1]`. */
  readonly columnStarts: Int32Array;
  /** Strictly increasing within each column. */
  readonly rowIndices: Int32Array;
  readonly data: Float64Array;

  /** Takes over arrays that are already in order, unchecked. `fromTriplets` takes any order and checks it. */
  constructor(
    rows: number,
    columns: number,
    columnStarts: Int32Array,
    rowIndices: Int32Array,
    data: Float64Array,
  ) {
    super();
    requireDimensions(rows, columns);
    this.rows = rows;
    this.columns = columns;
    this.columnStarts = columnStarts;
    this.rowIndices = rowIndices;
    this.data = data;
  }

  /** Entries in any order. Repeated ones are summed, and zeros dropped. */
  static fromTriplets(rows: number, columns: number, triplets: Triplets): SparseMatrix {
    requireDimensions(rows, columns);
    requireTriplets(rows, columns, triplets);
    // Grouping by row and then transposing leaves each column sorted.
    const byRow = groupByColumn(columns, rows, triplets.columnIndices, triplets.rowIndices, triplets.values);
    return mergeRepeats(byRow.transposed());
  }

  /** The input as a sparse matrix: itself if it is one, otherwise its nonzero entries. */
  static from(input: MatrixLike): SparseMatrix {
    if (input instanceof SparseMatrix) return input;
    const { rows, columns, data } = DenseMatrix.from(input);
    let count = 0;
    for (let i = 0; i < data.length; i++) if (data[i] !== 0) count++;
    const columnStarts = new Int32Array(columns + 1);
    const rowIndices = new Int32Array(count);
    const values = new Float64Array(count);
    for (let j = 0, next = 0; j < columns; columnStarts[++j] = next) {
      for (let i = 0; i < rows; i++) {
        if (data[i + j * rows] === 0) continue;
        rowIndices[next] = i;
        values[next++] = data[i + j * rows];
      }
    }
    return new SparseMatrix(rows, columns, columnStarts, rowIndices, values);
  }

  /** The number of stored entries. */
  get nonzeros(): number {
    return this.data.length;
  }

  get(row: number, column: number): number {
    let low = this.columnStarts[column];
    let high = this.columnStarts[column + 1];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.rowIndices[middle] === row) return this.data[middle];
      if (this.rowIndices[middle] < row) low = middle + 1;
      else high = middle;
    }
    return 0;
  }

  set(): never {
    throw new MorError(
      'unsupported',
      'A sparse matrix is read-only. Build one with fromTriplets, or call toDense.',
    );
  }

  /** A dense copy. */
  toDense(): DenseMatrix {
    const result = new DenseMatrix(this.rows, this.columns);
    for (let j = 0; j < this.columns; j++) {
      for (let p = this.columnStarts[j]; p < this.columnStarts[j + 1]; p++)
        result.set(this.rowIndices[p], j, this.data[p]);
    }
    return result;
  }

  /** The transpose, kept sparse. (`transpose`, from ml-matrix, is dense.) */
  transposed(): SparseMatrix {
    const columnIndices = new Int32Array(this.nonzeros);
    for (let j = 0; j < this.columns; j++)
      columnIndices.fill(j, this.columnStarts[j], this.columnStarts[j + 1]);
    return groupByColumn(this.columns, this.rows, columnIndices, this.rowIndices, this.data);
  }

  /** The product with a dense matrix. */
  override mmul(other: MatrixLike): DenseMatrix {
    const X = DenseMatrix.from(other);
    requireProduct(this, X);
    const { columnStarts, rowIndices, data } = this;
    const result = new DenseMatrix(this.rows, X.columns);
    for (let k = 0; k < X.columns; k++) {
      const x = X.columnData(k);
      const y = result.columnData(k);
      for (let j = 0, p = 0; j < x.length; j++) {
        const entry = x[j];
        for (const end = columnStarts[j + 1]; p < end; p++) y[rowIndices[p]] += data[p] * entry;
      }
    }
    return result;
  }
}

function requireTriplets(
  rows: number,
  columns: number,
  { rowIndices, columnIndices, values }: Triplets,
): void {
  if (rowIndices.length !== values.length || columnIndices.length !== values.length) {
    throw new MorError(
      'dimension-mismatch',
      'The row indices, column indices and values must be equally long.',
    );
  }
  const within = (index: number, count: number): boolean =>
    Number.isInteger(index) && index >= 0 && index < count;
  for (let p = 0; p < values.length; p++) {
    if (within(rowIndices[p], rows) && within(columnIndices[p], columns)) continue;
    throw new MorError(
      'invalid-argument',
      `Entry (${rowIndices[p]}, ${columnIndices[p]}), counted from 0, lies outside a ${rows} x ${columns} matrix.`,
    );
  }
}

/** A stable counting sort of the entries by column. */
function groupByColumn(
  rows: number,
  columns: number,
  rowOf: ArrayLike<number>,
  columnOf: ArrayLike<number>,
  valueOf: ArrayLike<number>,
): SparseMatrix {
  const count = valueOf.length;
  const columnStarts = new Int32Array(columns + 1);
  for (let p = 0; p < count; p++) columnStarts[columnOf[p] + 1]++;
  for (let j = 0; j < columns; j++) columnStarts[j + 1] += columnStarts[j];
  const next = columnStarts.slice();
  const rowIndices = new Int32Array(count);
  const data = new Float64Array(count);
  for (let p = 0; p < count; p++) {
    const to = next[columnOf[p]]++;
    rowIndices[to] = rowOf[p];
    data[to] = valueOf[p];
  }
  return new SparseMatrix(rows, columns, columnStarts, rowIndices, data);
}

/** Sums neighbours with equal indices and drops zeros, reusing the arrays of its argument. */
function mergeRepeats({ rows, columns, columnStarts, rowIndices, data }: SparseMatrix): SparseMatrix {
  let count = 0;
  for (let j = 0, p = 0; j < columns; columnStarts[++j] = count) {
    const end = columnStarts[j + 1];
    while (p < end) {
      const row = rowIndices[p];
      let sum = 0;
      while (p < end && rowIndices[p] === row) sum += data[p++];
      if (sum === 0) continue;
      rowIndices[count] = row;
      data[count++] = sum;
    }
  }
  return new SparseMatrix(rows, columns, columnStarts, rowIndices.slice(0, count), data.slice(0, count));
}
