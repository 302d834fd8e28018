import { allocate, heap, kernels } from './arena.js';

/** Column-major storage outside the arena. */
export interface Stored {
  readonly rows: number;
  readonly columns: number;
  readonly data: Float64Array;
}

/** A strided view of the arena, valid until its `scratch` scope ends. Sub-blocks and transposes are free. */
export class Block {
  readonly offset: number;
  readonly rows: number;
  readonly columns: number;
  readonly rowStep: number;
  readonly columnStep: number;

  constructor(offset: number, rows: number, columns: number, rowStep: number, columnStep: number) {
    this.offset = offset;
    this.rows = rows;
    this.columns = columns;
    this.rowStep = rowStep;
    this.columnStep = columnStep;
  }

  /** A new column-major block with arbitrary contents. */
  static allocate(rows: number, columns: number): Block {
    // Columns a large power of two apart would all compete for the same cache sets.
    const columnStep = rows > 0 && rows % 64 === 0 ? rows + 8 : rows;
    return new Block(allocate(columnStep * columns), rows, columns, 1, columnStep);
  }

  static zeros(rows: number, columns: number): Block {
    return Block.allocate(rows, columns).clear();
  }

  static identity(rows: number, columns: number = rows): Block {
    const block = Block.zeros(rows, columns);
    for (let i = 0; i < Math.min(rows, columns); i++) block.set(i, i, 1);
    return block;
  }

  /** A new block with the contents of a matrix. */
  static load(matrix: Stored): Block {
    return Block.allocate(matrix.rows, matrix.columns).write(matrix);
  }

  /** Overwrites this column-major block with a matrix of the same size. */
  write({ rows, columns, data }: Stored): this {
    if (this.columnStep === rows) heap.set(data, this.offset);
    else for (let j = 0; j < columns; j++) heap.set(data.subarray(j * rows, (j + 1) * rows), this.at(0, j));
    return this;
  }

  /** Copies the contents out of the arena, into a matrix of the same size. */
  store<T extends Stored>(target: T): T {
    const { rows, columns, offset, rowStep, columnStep } = this;
    const { data } = target;
    if (rowStep === 1 && columnStep === rows && data.length > 64) {
      data.set(heap.subarray(offset, offset + data.length));
    } else if (rowStep === 1 && rows > 64) {
      for (let j = 0; j < columns; j++) data.set(heap.subarray(this.at(0, j), this.at(rows, j)), j * rows);
    } else {
      const source = heap;
      for (let j = 0, to = 0; j < columns; j++) {
        for (let i = 0, from = offset + j * columnStep; i < rows; i++, from += rowStep)
          data[to++] = source[from];
      }
    }
    return target;
  }

  /** The arena offset of an entry. */
  at(row: number, column: number): number {
    return this.offset + row * this.rowStep + column * this.columnStep;
  }

  get(row: number, column: number): number {
    return heap[this.at(row, column)];
  }

  set(row: number, column: number, value: number): void {
    heap[this.at(row, column)] = value;
  }

  /** The block of the given size at (row, column); by default it reaches the last row and column. */
  part(
    row: number,
    column: number,
    rows: number = this.rows - row,
    columns: number = this.columns - column,
  ): Block {
    return new Block(this.at(row, column), rows, columns, this.rowStep, this.columnStep);
  }

  /** One column, from `row` down. */
  column(column: number, row: number = 0): Block {
    return this.part(row, column, this.rows - row, 1);
  }

  get transposed(): Block {
    return new Block(this.offset, this.columns, this.rows, this.columnStep, this.rowStep);
  }

  /** The rows in reverse order. */
  get upsideDown(): Block {
    return new Block(this.at(this.rows - 1, 0), this.rows, this.columns, -this.rowStep, this.columnStep);
  }

  /** The columns in reverse order. */
  get mirrored(): Block {
    return this.transposed.upsideDown.transposed;
  }

  /** The Euclidean norm of the first column. */
  columnNorm(): number {
    return kernels.norm(this.rows, this.offset, this.rowStep);
  }

  clear(): this {
    if (this.rowStep === 1)
      for (let j = 0; j < this.columns; j++) heap.fill(0, this.at(0, j), this.at(this.rows, j));
    else for (let j = 0; j < this.columns; j++) for (let i = 0; i < this.rows; i++) this.set(i, j, 0);
    return this;
  }

  /** Overwrites this block with another of the same size. */
  assign(source: Block): this {
    const { rows, columns, offset, rowStep, columnStep } = this;
    kernels.copy(
      rows,
      columns,
      source.offset,
      source.rowStep,
      source.columnStep,
      offset,
      rowStep,
      columnStep,
    );
    return this;
  }

  /** A new column-major block with the same contents. */
  copy(): Block {
    return Block.allocate(this.rows, this.columns).assign(this);
  }

  scale(factor: number): this {
    for (let j = 0; j < this.columns; j++) kernels.scale(this.rows, factor, this.at(0, j), this.rowStep);
    return this;
  }

  /** Multiplies each row by its factor. */
  scaleRows(factors: ArrayLike<number>): this {
    for (let j = 0; j < this.columns; j++)
      for (let i = 0; i < this.rows; i++) heap[this.at(i, j)] *= factors[i];
    return this;
  }

  /** Sets the entries below the given diagonal to zero (0 is the main one, −1 the one below it). */
  keepUpper(lowestDiagonal: number = 0): this {
    const last = Math.min(this.columns, this.rows - 1 + lowestDiagonal);
    for (let j = 0; j < last; j++) this.column(j, Math.max(0, j + 1 - lowestDiagonal)).clear();
    return this;
  }

  swapColumns(first: number, second: number): void {
    if (first !== second) kernels.swap(this.rows, this.at(0, first), this.at(0, second), this.rowStep);
  }

  /** Columns (x, y) become (c x + s y, c y − s x). */
  rotateColumns(first: number, second: number, c: number, s: number): void {
    kernels.rotate(this.rows, this.at(0, first), this.at(0, second), this.rowStep, c, s);
  }
}
