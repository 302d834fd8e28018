// The folder `reference` evaluates models from their definitions. It imports only types from the packages, so that it
// shares no fault with them, and it suits only small models.

/** A complex number. */
export type Scalar = readonly [re: number, im: number];

/** All that is read of a matrix of the library. */
export interface Entries {
  readonly rows: number;
  readonly columns: number;
  get(row: number, column: number): number;
}

/** A complex matrix in plain arrays, row after row. */
export class Matrix {
  readonly re: number[] = [];
  readonly im: number[] = [];

  /** A matrix of zeros. */
  constructor(
    readonly rows: number,
    readonly columns: number,
  ) {
    for (let k = 0; k < rows * columns; k++) this.re[k] = this.im[k] = 0;
  }

  static generate(rows: number, columns: number, entry: (i: number, j: number) => Scalar): Matrix {
    const result = new Matrix(rows, columns);
    for (let k = 0; k < rows * columns; k++)
      [result.re[k], result.im[k]] = entry(Math.floor(k / columns), k % columns);
    return result;
  }

  static from(source: Entries): Matrix {
    return Matrix.generate(source.rows, source.columns, (i, j) => [source.get(i, j), 0]);
  }

  static identity(size: number): Matrix {
    return new Matrix(size, size).shifted([1, 0]);
  }

  /** `[[a, b], [c, d]]`. */
  static blocks(a: Matrix, b: Matrix, c: Matrix, d: Matrix): Matrix {
    return a.beside(b).above(c.beside(d));
  }

  static blockDiagonal(a: Matrix, d: Matrix): Matrix {
    return Matrix.blocks(a, new Matrix(a.rows, d.columns), new Matrix(d.rows, a.columns), d);
  }

  at(i: number, j: number): Scalar {
    return [this.re[i * this.columns + j], this.im[i * this.columns + j]];
  }

  beside(other: Matrix): Matrix {
    return Matrix.generate(this.rows, this.columns + other.columns, (i, j) =>
      j < this.columns ? this.at(i, j) : other.at(i, j - this.columns),
    );
  }

  above(other: Matrix): Matrix {
    return Matrix.generate(this.rows + other.rows, this.columns, (i, j) =>
      i < this.rows ? this.at(i, j) : other.at(i - this.rows, j),
    );
  }

  /** `this + factor · other`. */
  plus(other: Matrix, factor: number = 1): Matrix {
    const sum = new Matrix(this.rows, this.columns);
    for (let k = 0; k < sum.re.length; k++) {
      sum.re[k] = this.re[k] + factor * other.re[k];
      sum.im[k] = this.im[k] + factor * other.im[k];
    }
    return sum;
  }

  minus(other: Matrix): Matrix {
    return this.plus(other, -1);
  }

  scaled(re: number, im: number = 0): Matrix {
    const product = new Matrix(this.rows, this.columns);
    for (let k = 0; k < product.re.length; k++) {
      product.re[k] = re * this.re[k] - im * this.im[k];
      product.im[k] = re * this.im[k] + im * this.re[k];
    }
    return product;
  }

  /** `this + shift · I`. */
  shifted([re, im]: Scalar): Matrix {
    const sum = this.scaled(1);
    for (let k = 0; k < sum.re.length; k += this.columns + 1) {
      sum.re[k] += re;
      sum.im[k] += im;
    }
    return sum;
  }

  times(other: Matrix): Matrix {
    if (this.columns !== other.rows) throw new Error('The sizes of the factors do not fit.');
    const { columns } = other;
    const product = new Matrix(this.rows, columns);
    for (let i = 0; i < this.rows; i++) {
      for (let k = 0; k < this.columns; k++) {
        const re = this.re[i * this.columns + k];
        const im = this.im[i * this.columns + k];
        if (re !== 0 || im !== 0) product.addRow(i, re, im, other, k);
      }
    }
    return product;
  }

  /** Adds `re + j im` times a row of the source to a row of this matrix, in place. */
  addRow(row: number, re: number, im: number, source: Matrix, sourceRow: number): void {
    for (let j = 0, to = row * this.columns, from = sourceRow * this.columns; j < this.columns; j++) {
      this.re[to + j] += re * source.re[from + j] - im * source.im[from + j];
      this.im[to + j] += re * source.im[from + j] + im * source.re[from + j];
    }
  }

  adjoint(): Matrix {
    const result = new Matrix(this.columns, this.rows);
    for (let i = 0; i < this.rows; i++) {
      for (let j = 0; j < this.columns; j++) {
        result.re[j * this.rows + i] = this.re[i * this.columns + j];
        result.im[j * this.rows + i] = -this.im[i * this.columns + j];
      }
    }
    return result;
  }

  /** The real part of the trace. */
  trace(): number {
    return this.re.reduce((sum, entry, k) => (k % (this.columns + 1) === 0 ? sum + entry : sum), 0);
  }

  /** The squared Frobenius norm. */
  energy(): number {
    return this.re.reduce((sum, re, k) => sum + re ** 2 + this.im[k] ** 2, 0);
  }

  /** The largest singular value of a matrix with at most two rows or two columns. */
  gain(): number {
    const gram = this.rows < this.columns ? this.times(this.adjoint()) : this.adjoint().times(this);
    return Math.sqrt(gram.largestEigenvalue());
  }

  /** Of a Hermitian matrix with one or two rows. */
  largestEigenvalue(): number {
    if (this.rows === 1) return this.re[0];
    if (this.rows !== 2) throw new Error('The reference has eigenvalues only for one or two rows.');
    const [a, b, , d] = this.re;
    return (a + d) / 2 + Math.hypot((a - d) / 2, b, this.im[1]);
  }
}
