// Sums and products in twice the working precision, by the error-free transformations of Knuth and Dekker
// (Ogita, Rump and Oishi, 2005, algorithms 3.1 to 3.3 and 5.3).
import { add } from '../matrix/arithmetic.js';
import { DenseMatrix } from '../matrix/dense-matrix.js';
import { SparseMatrix } from '../sparse/sparse-matrix.js';

/** A matrix in either storage. */
export type StoredMatrix = DenseMatrix | SparseMatrix;

/** 2²⁷ + 1, which splits a double into two halves whose products are exact. */
const SPLITTER = 134217729;

/** A matrix as the unevaluated sum of two, which holds about 32 digits. */
export class ExtendedMatrix {
  readonly high: DenseMatrix;
  readonly low: DenseMatrix;

  /** Starts from a copy of a matrix. */
  constructor(start: DenseMatrix) {
    this.high = start.clone();
    this.low = new DenseMatrix(start.rows, start.columns);
  }

  /** M X. */
  static product(M: StoredMatrix, X: DenseMatrix): ExtendedMatrix {
    return new ExtendedMatrix(new DenseMatrix(M.rows, X.columns)).addProduct(M, X);
  }

  /** Adds M X to this matrix. */
  addProduct(M: StoredMatrix, X: DenseMatrix): this {
    const { rows, columns, data } = M;
    const sparse = M instanceof SparseMatrix ? M : null;
    for (let k = 0; k < X.columns; k++) {
      const [high, low, x] = [this.high, this.low, X].map((matrix) => matrix.columnData(k));
      for (let j = 0; j < columns; j++) {
        if (x[j] === 0) continue;
        if (sparse) {
          const { columnStarts, rowIndices } = sparse;
          accumulate(high, low, x[j], data, columnStarts[j], columnStarts[j + 1], rowIndices);
        } else accumulate(high, low, x[j], data, j * rows, (j + 1) * rows, null);
      }
    }
    return this;
  }

  /** Adds a multiple of another matrix to this one. */
  addMultiple(other: ExtendedMatrix | DenseMatrix, factor: number): this {
    if (factor === 0) return this;
    for (const { data } of other instanceof DenseMatrix ? [other] : [other.high, other.low])
      accumulate(this.high.data, this.low.data, factor, data, 0, data.length, null);
    return this;
  }

  /** The nearest ordinary matrix. */
  rounded(): DenseMatrix {
    return add(this.high, this.low);
  }
}

/** Adds `factor` times `data[start..end)` to the entries that `places` names, by default the leading ones. */
function accumulate(
  high: Float64Array,
  low: Float64Array,
  factor: number,
  data: Float64Array,
  start: number,
  end: number,
  places: Int32Array | null,
): void {
  const spread = SPLITTER * factor;
  const head = spread - (spread - factor);
  const tail = factor - head;
  for (let p = start; p < end; p++) {
    const entry = data[p];
    const i = places === null ? p - start : places[p];
    const wide = SPLITTER * entry;
    const entryHead = wide - (wide - entry);
    const entryTail = entry - entryHead;
    const product = entry * factor;
    const productError = entryHead * head - product + entryHead * tail + entryTail * head + entryTail * tail;
    const before = high[i];
    const sum = before + product;
    const taken = sum - before;
    high[i] = sum;
    low[i] += before - (sum - taken) + (product - taken) + productError;
  }
}
