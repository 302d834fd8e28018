import { AbstractMatrix } from 'ml-matrix';
import { MorError } from '../errors.js';
import type { Block } from '../kernel/block.js';
import { multiplyArrays } from '../kernel/product.js';
import { requireDimensions, requireFinite, requireProduct, requireShape, requireSquare } from './checks.js';

/** Any ml-matrix matrix (ours included), or an array of rows. */
export type MatrixLike = AbstractMatrix | ArrayLike<ArrayLike<number>>;

type VectorLike = AbstractMatrix | ArrayLike<number>;

/**
 * A real matrix over one column-major `Float64Array`, with the whole API of ml-matrix.
 *
 * As in ml-matrix, the methods `add`, `sub`, `mul` and `neg` work in place. The functions `add`,
 * `subtract` and `scale` of this package return new matrices.
 */
export class DenseMatrix extends AbstractMatrix {
  declare rows: number;
  declare columns: number;
  /** Entry (i, j) is `data[i + j * rows]`. */
  data: Float64Array;

  /** A matrix of zeros, or one that takes over `data` without copying it. */
  constructor(rows: number, columns: number, data?: Float64Array) {
    super();
    requireDimensions(rows, columns);
    if (data && data.length !== rows * columns) {
      throw new MorError(
        'dimension-mismatch',
        `${data.length} values do not fill a ${rows} x ${columns} matrix.`,
      );
    }
    this.rows = rows;
    this.columns = columns;
    this.data = data ?? allocateEntries(rows, columns);
  }

  /** The input as a dense matrix: itself if it is one, otherwise a copy. `name` appears in errors. */
  static from(input: MatrixLike, name: string = 'The matrix'): DenseMatrix {
    if (input instanceof DenseMatrix) return input;
    if (!AbstractMatrix.isMatrix(input)) return fromRows(input, name);
    if ('toDense' in input && typeof input.toDense === 'function')
      return DenseMatrix.from(input.toDense() as MatrixLike);
    return DenseMatrix.generate(input.rows, input.columns, (i, j) => input.get(i, j));
  }

  /** The matrix whose entry (i, j) is `entry(i, j)`. */
  static generate(
    rows: number,
    columns: number,
    entry: (row: number, column: number) => number,
  ): DenseMatrix {
    const result = new DenseMatrix(rows, columns);
    for (let j = 0; j < columns; j++) for (let i = 0; i < rows; i++) result.data[i + j * rows] = entry(i, j);
    return result;
  }

  get(row: number, column: number): number {
    return this.data[row + column * this.rows];
  }

  set(row: number, column: number, value: number): this {
    this.data[row + column * this.rows] = value;
    return this;
  }

  override clone(): this {
    return new DenseMatrix(this.rows, this.columns, this.data.slice()) as this;
  }

  override transpose(): DenseMatrix {
    const { rows, columns, data } = this;
    const result = allocateEntries(columns, rows);
    for (let left = 0; left < columns; left += 16) {
      const right = Math.min(left + 16, columns);
      for (let i = 0; i < rows; i++)
        for (let j = left; j < right; j++) result[j + i * columns] = data[i + j * rows];
    }
    return new DenseMatrix(columns, rows, result);
  }

  /** The matrix product, on the SIMD kernels. */
  override mmul(other: MatrixLike): DenseMatrix {
    const right = DenseMatrix.from(other);
    requireProduct(this, right);
    return multiplyArrays(this, false, right, false, new DenseMatrix(this.rows, right.columns));
  }

  /** A copy of rows `[rowStart, rowEnd)` and columns `[columnStart, columnEnd)`; the ends are excluded. */
  slice(
    rowStart: number,
    rowEnd: number,
    columnStart: number = 0,
    columnEnd: number = this.columns,
  ): DenseMatrix {
    const rows = rowEnd - rowStart;
    this.requireInside(rowStart, columnStart, rows, columnEnd - columnStart);
    const result = new DenseMatrix(rows, columnEnd - columnStart);
    for (let j = 0; j < result.columns; j++)
      copyRun(this.data, rowStart + (columnStart + j) * this.rows, result.data, j * rows, rows);
    return result;
  }

  /** A copy of columns `[start, end)`. */
  sliceColumns(start: number, end: number = this.columns): DenseMatrix {
    return this.slice(0, this.rows, start, end);
  }

  /** A copy of the listed rows and columns, in that order; `null` takes them all. */
  pick(rows: ArrayLike<number> | null, columns: ArrayLike<number> | null = null): DenseMatrix {
    const height = rows?.length ?? this.rows;
    const result = new DenseMatrix(height, columns?.length ?? this.columns);
    for (let j = 0; j < result.columns; j++) {
      const from = (columns ? columns[j] : j) * this.rows;
      for (let i = 0; i < height; i++) result.data[i + j * height] = this.data[from + (rows ? rows[i] : i)];
    }
    return result;
  }

  /** Overwrites the block whose first entry is (row, column). */
  setBlock(row: number, column: number, block: DenseMatrix): this {
    this.requireInside(row, column, block.rows, block.columns);
    for (let j = 0; j < block.columns; j++)
      copyRun(block.data, j * block.rows, this.data, row + (column + j) * this.rows, block.rows);
    return this;
  }

  /** One column, as a view that shares this matrix's storage. */
  columnData(column: number): Float64Array {
    return this.data.subarray(column * this.rows, (column + 1) * this.rows);
  }

  /** Removes a column in place. */
  removeColumn(index: number): this {
    return this.become(spliceColumns(this, index, 1, new DenseMatrix(this.rows, 0)));
  }

  /** Removes a row in place. */
  removeRow(index: number): this {
    return this.become(this.transpose().removeColumn(index).transpose());
  }

  /** Inserts a column in place, by default at the end. */
  addColumn(index: number | VectorLike, values?: VectorLike): this {
    const [at, vector] = typeof index === 'number' ? [index, values ?? []] : [this.columns, index];
    const data = Float64Array.from(AbstractMatrix.isMatrix(vector) ? vector.to1DArray() : vector);
    return this.become(spliceColumns(this, at, 0, new DenseMatrix(data.length, 1, data)));
  }

  /** Inserts a row in place, by default at the end. */
  addRow(index: number | VectorLike, values?: VectorLike): this {
    return this.become(this.transpose().addColumn(index, values).transpose());
  }

  private become({ rows, columns, data }: DenseMatrix): this {
    return Object.assign(this, { rows, columns, data });
  }

  private requireInside(row: number, column: number, rows: number, columns: number): void {
    const fits = row + rows <= this.rows && column + columns <= this.columns;
    if (fits && Math.min(row, column, rows, columns) >= 0) return;
    throw new MorError(
      'dimension-mismatch',
      `A ${rows} x ${columns} block at (${row}, ${column}) does not lie inside a ${this.rows} x ${this.columns} matrix.`,
    );
  }
}

/** A block of the arena, copied out into a new matrix. */
export function toMatrix(block: Block): DenseMatrix {
  return block.store(new DenseMatrix(block.rows, block.columns));
}

/** The input of a factorisation as a dense matrix, checked to be finite. */
export function finiteMatrix(input: MatrixLike, name: string = 'The matrix'): DenseMatrix {
  const matrix = DenseMatrix.from(input, name);
  requireFinite(matrix, name);
  return matrix;
}

/** As `finiteMatrix`, and checked to be square. */
export function squareMatrix(input: MatrixLike, name: string = 'The matrix'): DenseMatrix {
  const matrix = finiteMatrix(input, name);
  requireSquare(matrix, name);
  return matrix;
}

/** The right-hand side of an equation, checked to be finite and to have that many rows. */
export function rightHandSide(input: MatrixLike, rows: number): DenseMatrix {
  const matrix = finiteMatrix(input, 'The right-hand side');
  requireShape(matrix, rows, matrix.columns, 'The right-hand side');
  return matrix;
}

function copyRun(source: Float64Array, from: number, target: Float64Array, to: number, count: number): void {
  // A view costs as much as copying some 64 entries one by one.
  if (count > 64) target.set(source.subarray(from, from + count), to);
  else for (let i = 0; i < count; i++) target[to + i] = source[from + i];
}

function allocateEntries(rows: number, columns: number): Float64Array {
  try {
    return new Float64Array(rows * columns);
  } catch (cause) {
    throw new MorError('too-large', `There is no memory for a dense ${rows} x ${columns} matrix.`, { cause });
  }
}

function spliceColumns(
  matrix: DenseMatrix,
  index: number,
  removed: number,
  inserted: DenseMatrix,
): DenseMatrix {
  requireShape(inserted, matrix.rows, inserted.columns, 'The new vector');
  return new DenseMatrix(matrix.rows, matrix.columns - removed + inserted.columns)
    .setBlock(0, 0, matrix.sliceColumns(0, index))
    .setBlock(0, index, inserted)
    .setBlock(0, index + inserted.columns, matrix.sliceColumns(index + removed));
}

function fromRows(rows: ArrayLike<ArrayLike<number>>, name: string): DenseMatrix {
  const isList = (value: unknown): boolean => Array.isArray(value) || ArrayBuffer.isView(value);
  if (!isList(rows) || !Array.from(rows).every(isList)) {
    throw new MorError(
      'invalid-argument',
      `${name} must be a matrix or an array of rows, such as [[1, 2], [3, 4]].`,
    );
  }
  const result = new DenseMatrix(rows.length, rows.length > 0 ? rows[0].length : 0);
  for (let i = 0; i < result.rows; i++) {
    if (rows[i].length !== result.columns) {
      throw new MorError(
        'dimension-mismatch',
        `${name} has ${result.columns} entries in row 1 but ${rows[i].length} in row ${i + 1}.`,
      );
    }
    for (let j = 0; j < result.columns; j++) {
      const value: unknown = rows[i][j];
      if (typeof value !== 'number') {
        throw new MorError(
          'invalid-argument',
          `${name} holds something other than a number at row ${i + 1}, column ${j + 1}.`,
        );
      }
      result.set(i, j, value);
    }
  }
  return result;
}
