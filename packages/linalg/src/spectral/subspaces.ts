// A `tolerance` here is relative to the largest singular value; the default is max(m, n) ε.
import { scratch } from '../kernel/arena.js';
import { Block } from '../kernel/block.js';
import { scaleColumns, timesTranspose, transposeTimes } from '../matrix/arithmetic.js';
import { invertPermutation } from '../matrix/construct.js';
import {
  type DenseMatrix,
  finiteMatrix,
  type MatrixLike,
  rightHandSide,
  toMatrix,
} from '../matrix/dense-matrix.js';
import { factorPivotedQr } from '../orthogonal/qr.js';
import { singularValues, type Svd, svd } from './svd.js';

function countAbove(values: Float64Array, { rows, columns }: DenseMatrix, tolerance?: number): number {
  const threshold = (tolerance ?? Math.max(rows, columns) * Number.EPSILON) * values[0];
  return values.filter((value) => value > threshold).length;
}

function rankedSvd(A: DenseMatrix, tolerance?: number): Svd & { rank: number } {
  const decomposition = svd(A);
  return { ...decomposition, rank: countAbove(decomposition.values, A, tolerance) };
}

/** U and V Σ⁻¹ on the numerical range: A⁺ is the second times the transpose of the first. */
function inverseFactors(A: DenseMatrix, tolerance?: number): [DenseMatrix, DenseMatrix] {
  const { values, left, right, rank } = rankedSvd(A, tolerance);
  return [
    left(rank),
    scaleColumns(
      right(rank),
      values.subarray(0, rank).map((value) => 1 / value),
    ),
  ];
}

/** The number of singular values above `tolerance` times the largest. */
export function rank(matrix: MatrixLike, tolerance?: number): number {
  const A = finiteMatrix(matrix);
  return countAbove(singularValues(A), A, tolerance);
}

/** Orthonormal columns that span the range, most important first. `tolerance` is as in `rank`. */
export function orthonormalBasis(matrix: MatrixLike, tolerance?: number): DenseMatrix {
  const { left, rank } = rankedSvd(finiteMatrix(matrix), tolerance);
  return left(rank);
}

/** Orthonormal columns that span the null space. `tolerance` is as in `rank`. */
export function nullSpace(matrix: MatrixLike, tolerance?: number): DenseMatrix {
  const A = finiteMatrix(matrix);
  const { right, rank } = rankedSvd(A, tolerance);
  return right(A.columns).sliceColumns(rank);
}

/** The Moore-Penrose inverse. `tolerance` is as in `rank`. */
export function pseudoInverse(matrix: MatrixLike, tolerance?: number): DenseMatrix {
  const [U, scaled] = inverseFactors(finiteMatrix(matrix), tolerance);
  return timesTranspose(scaled, U);
}

/** The X of least norm that minimises ‖A X − B‖. `tolerance` is as in `rank`. */
export function leastSquares(A: MatrixLike, B: MatrixLike, tolerance?: number): DenseMatrix {
  const [U, scaled] = inverseFactors(finiteMatrix(A), tolerance);
  return scaled.mmul(transposeTimes(U, rightHandSide(B, U.rows)));
}

/** A factor with the same Z Zᵀ, less the directions in which Z is below `tolerance` times its norm. */
export function compressFactor(factor: MatrixLike, tolerance: number = 4 * Number.EPSILON): DenseMatrix {
  const Z = finiteMatrix(factor);
  if (Z.rows > 2 * Z.columns) {
    const { right, rank } = rankedSvd(Z, tolerance);
    return Z.mmul(right(rank));
  }
  return scratch(() => {
    const block = Block.load(Z).transposed.copy();
    const { taus, permutation } = factorPivotedQr(block, tolerance);
    return toMatrix(block.part(0, 0, taus.length).keepUpper().transposed).pick(
      invertPermutation(permutation),
    );
  });
}
