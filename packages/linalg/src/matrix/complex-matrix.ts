import type { Complex } from '../complex.js';
import { add, scale, subtract } from './arithmetic.js';
import { requireShape } from './checks.js';
import { DenseMatrix, type MatrixLike } from './dense-matrix.js';

/** A complex matrix as two real ones, so that the real kernels serve it. Its operations return new matrices. */
export class ComplexMatrix {
  readonly re: DenseMatrix;
  readonly im: DenseMatrix;

  /** The imaginary part defaults to zero. Dense matrices are shared, not copied. */
  constructor(re: MatrixLike, im?: MatrixLike) {
    this.re = DenseMatrix.from(re, 'The real part');
    this.im = im ? DenseMatrix.from(im, 'The imaginary part') : new DenseMatrix(this.rows, this.columns);
    requireShape(this.im, this.rows, this.columns, 'The imaginary part');
  }

  /** The input as a complex matrix: itself if it is one. */
  static from(input: ComplexMatrix | MatrixLike): ComplexMatrix {
    return input instanceof ComplexMatrix ? input : new ComplexMatrix(input);
  }

  get rows(): number {
    return this.re.rows;
  }

  get columns(): number {
    return this.re.columns;
  }

  get(row: number, column: number): Complex {
    return { re: this.re.get(row, column), im: this.im.get(row, column) };
  }

  set(row: number, column: number, value: Complex): this {
    this.re.set(row, column, value.re);
    this.im.set(row, column, value.im);
    return this;
  }

  /** Applies a real linear operation to both parts: `Z.map((part) => C.mmul(part))` is C Z. */
  map(operation: (part: DenseMatrix) => DenseMatrix): ComplexMatrix {
    return new ComplexMatrix(operation(this.re), operation(this.im));
  }

  /** The matrix product. */
  mmul(other: ComplexMatrix | DenseMatrix): ComplexMatrix {
    if (other instanceof DenseMatrix) return this.map((part) => part.mmul(other));
    return new ComplexMatrix(
      subtract(this.re.mmul(other.re), this.im.mmul(other.im)),
      add(this.re.mmul(other.im), this.im.mmul(other.re)),
    );
  }

  /** This matrix plus `factor` times the other. */
  plus(other: ComplexMatrix | DenseMatrix, factor: number = 1): ComplexMatrix {
    const { re, im } = ComplexMatrix.from(other);
    return new ComplexMatrix(add(this.re, re, factor), add(this.im, im, factor));
  }

  /** This matrix minus the other. */
  minus(other: ComplexMatrix | DenseMatrix): ComplexMatrix {
    return this.plus(other, -1);
  }

  /** This matrix times a complex number. */
  times({ re, im }: Complex): ComplexMatrix {
    return new ComplexMatrix(add(scale(this.re, re), this.im, -im), add(scale(this.im, re), this.re, im));
  }

  /** The transpose, not conjugated. */
  transpose(): ComplexMatrix {
    return this.map((part) => part.transpose());
  }

  /** The conjugate transpose. */
  adjoint(): ComplexMatrix {
    return new ComplexMatrix(this.re.transpose(), scale(this.im.transpose(), -1));
  }

  /** The modulus of each entry. */
  magnitude(): DenseMatrix {
    return DenseMatrix.generate(this.rows, this.columns, (i, j) =>
      Math.hypot(this.re.get(i, j), this.im.get(i, j)),
    );
  }
}

/** The real matrix with the block [[x, −y], [y, x]] for each entry x + iy. Sums and products carry over. */
export function realEmbedding({ re, im, rows, columns }: ComplexMatrix): DenseMatrix {
  return DenseMatrix.generate(2 * rows, 2 * columns, (i, j) =>
    i % 2 === j % 2 ? re.get(i >> 1, j >> 1) : (i % 2 ? 1 : -1) * im.get(i >> 1, j >> 1),
  );
}
