import { Complex } from '../complex.js';
import { MorError } from '../errors.js';
import { scratch } from '../kernel/arena.js';
import { Block } from '../kernel/block.js';
import { product } from '../kernel/product.js';
import { ComplexMatrix } from '../matrix/complex-matrix.js';
import { zeros } from '../matrix/construct.js';
import { DenseMatrix, type MatrixLike, squareMatrix, toMatrix } from '../matrix/dense-matrix.js';
import { balance, balanceIfItPays } from '../spectral/balance.js';
import { columnProfile, solveColumns } from './back-substitution.js';
import { triangularBlocks } from './block-structure.js';
import { schurInArena } from './schur.js';
import { blockSizeAt, diagonalEigenvalues } from './workspace.js';

/** A V = V diag(values). */
export interface Eigen {
  /** Of a conjugate pair, the one with positive imaginary part comes first and the other next. */
  readonly values: Complex[];
  /** V, with columns of unit length. For a defective matrix some are parallel. */
  readonly vectors: ComplexMatrix;
}

/** The eigenvalues of a square matrix, after balancing. Conjugate pairs are neighbours. */
export function eigenvalues(matrix: MatrixLike): Complex[] {
  const A = squareMatrix(matrix);
  const { order, ends } = triangularBlocks(A);
  return ends.flatMap((end, k) => {
    const members = order.subarray(ends[k - 1] ?? 0, end);
    return scratch(() =>
      diagonalEigenvalues(schurInArena(balance(A.pick(members, members)).matrix, zeros(0, members.length)).T),
    );
  });
}

/** The eigenvectors of a quasi-triangular T; a complex pair takes two columns, for the real and imaginary parts. */
function triangularEigenvectors(T: Block, values: Complex[]): Block {
  const X = Block.zeros(T.rows, T.rows);
  const profile = columnProfile(T);
  const M = Block.allocate(2, 2);
  for (let j = 0; j < T.rows; j += blockSizeAt(T, j)) {
    const size = blockSizeAt(T, j);
    const { re, im } = values[j];
    const own = X.part(j, j, size, size);
    own.set(0, 0, 1);
    // A standard block [[re, b], [c, re]] has the eigenvector (1, i im / b).
    if (size === 2) own.set(1, 1, im / T.get(j, j + 1));
    own.scale(1 / Math.max(1, Math.abs(own.get(size - 1, size - 1))));
    const above = X.part(0, j, j, size).assign(T.part(0, j, j, size));
    for (let k = 0; k < size; k++) above.column(k).scale(-own.get(k, k));
    M.write({ rows: 2, columns: 2, data: Float64Array.of(-re, im, -im, -re) });
    const floor = Math.max(Number.EPSILON * Complex.abs(values[j]), 1e-150);
    own.scale(solveColumns(T.part(0, 0, j, j), M, above, { profile, floor }));
  }
  return X;
}

/** The eigenvalues and right eigenvectors of a square matrix, after balancing. */
export function eigen(matrix: MatrixLike): Eigen {
  const { scaling, matrix: A } = balanceIfItPays(squareMatrix(matrix));
  return scratch(() => {
    const { T, panel } = schurInArena(A);
    const values = diagonalEigenvalues(T);
    const packed = product(panel, triangularEigenvectors(T, values)).scaleRows(scaling);
    const imaginary = Block.zeros(A.rows, A.rows);
    for (let j = 0; j < A.rows; j += blockSizeAt(T, j)) {
      const columns = packed.part(0, j, A.rows, blockSizeAt(T, j));
      const paired = columns.columns === 2;
      columns.scale(1 / Math.hypot(columns.columnNorm(), paired ? columns.column(1).columnNorm() : 0));
      if (!paired) continue;
      imaginary.column(j).assign(columns.column(1));
      imaginary
        .column(j + 1)
        .assign(columns.column(1))
        .scale(-1);
      columns.column(1).assign(columns.column(0));
    }
    return { values, vectors: new ComplexMatrix(toMatrix(packed), toMatrix(imaginary)) };
  });
}

/** The roots of a polynomial, given by its coefficients from the highest power down. Leading zeros are ignored. */
export function polynomialRoots(coefficients: ArrayLike<number>): Complex[] {
  const all = Array.from(coefficients);
  if (!all.every(Number.isFinite))
    throw new MorError('not-finite', 'Every coefficient of a polynomial must be a finite number.');
  const first = all.findIndex((value) => value !== 0);
  if (first < 0) return [];
  const degree = all.length - first - 1;
  return eigenvalues(
    DenseMatrix.generate(degree, degree, (i, j) =>
      i === 0 ? -all[first + 1 + j] / all[first] : Number(i === j + 1),
    ),
  );
}
