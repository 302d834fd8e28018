import { MorError } from '../errors.js';
import { scratch } from '../kernel/arena.js';
import { Block } from '../kernel/block.js';
import { addLowerProduct, addProduct, splitPoint } from '../kernel/product.js';
import { solveLowerInPlace } from '../kernel/triangular.js';
import { scaleColumns } from '../matrix/arithmetic.js';
import { type DenseMatrix, type MatrixLike, squareMatrix, toMatrix } from '../matrix/dense-matrix.js';
import { symmetricEigen } from '../spectral/symmetric-eigen.js';

/** Negative eigenvalues up to this share of the largest are taken for rounding errors of an earlier step. */
const NEGATIVE_NOISE = 1e-6;

/** Overwrites the lower triangle with its factor. Returns the index of a pivot that is not positive, or −1. */
function factorLower(A: Block): number {
  const n = A.rows;
  if (n <= 16) {
    for (let j = 0; j < n; j++) {
      const column = A.column(j, j);
      addProduct(column, A.part(j, 0, n - j, j), A.part(j, 0, 1, j).transposed, -1);
      if (!(A.get(j, j) > 0)) return j;
      column.scale(1 / Math.sqrt(A.get(j, j)));
    }
    return -1;
  }
  const half = splitPoint(n);
  const early = factorLower(A.part(0, 0, half, half));
  if (early >= 0) return early;
  const below = A.part(half, 0, n - half, half);
  solveLowerInPlace(A.part(0, 0, half, half), below.transposed);
  addLowerProduct(A.part(half, half), below, below.transposed, -1);
  const late = factorLower(A.part(half, half));
  return late < 0 ? late : half + late;
}

/** The lower triangular L with A = L Lᵀ. Only the lower triangle of A is read. */
export function cholesky(matrix: MatrixLike): DenseMatrix {
  return scratch(() => {
    const A = Block.load(squareMatrix(matrix));
    const failed = factorLower(A);
    if (failed >= 0) {
      throw new MorError(
        'not-positive-definite',
        `The matrix is not positive definite: pivot ${failed + 1} of ${A.rows} is ${A.get(failed, failed).toPrecision(3)}.`,
      );
    }
    A.transposed.keepUpper();
    return toMatrix(A);
  });
}

/** Whether the symmetric matrix with this lower triangle has a Cholesky factor. */
export function isPositiveDefinite(matrix: MatrixLike): boolean {
  return scratch(() => factorLower(Block.load(squareMatrix(matrix))) < 0);
}

/**
 * Z with Z Zᵀ = A for a positive semidefinite A, one column for each eigenvalue above rounding, largest first.
 * A negative part below 1e-6 of the norm is dropped; a larger one throws `not-positive-definite`.
 */
export function semidefiniteFactor(matrix: MatrixLike): DenseMatrix {
  const { values, vectors } = symmetricEigen(matrix);
  const largest = values.at(-1) ?? 0;
  if (values[0] < -NEGATIVE_NOISE * largest) {
    throw new MorError(
      'not-positive-definite',
      `The matrix is not positive semidefinite: its eigenvalues run from ${values[0].toPrecision(3)} to ${largest.toPrecision(3)}.`,
    );
  }
  const kept = [...values.keys()].filter((i) => values[i] > Number.EPSILON * largest).reverse();
  return scaleColumns(
    vectors.pick(null, kept),
    kept.map((i) => Math.sqrt(values[i])),
  );
}
