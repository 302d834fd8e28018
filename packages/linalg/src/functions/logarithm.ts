// The principal square root and logarithm, on the real Schur form and in real arithmetic.
import { Complex } from '../complex.js';
import { solveTriangularSylvester } from '../equations/sylvester.js';
import { TriangularForm } from '../equations/triangular-form.js';
import { MorError } from '../errors.js';
import { heap, kernels, scratch } from '../kernel/arena.js';
import { Block } from '../kernel/block.js';
import { solveUpperInPlace } from '../kernel/triangular.js';
import { requireNoOverflow } from '../matrix/checks.js';
import { ComplexMatrix, realEmbedding } from '../matrix/complex-matrix.js';
import { DenseMatrix, type MatrixLike, squareMatrix, toMatrix } from '../matrix/dense-matrix.js';
import { hypot } from '../orthogonal/householder.js';
import { blockSizeAt, pairEigenvalues, splitBetweenBlocks } from '../schur/workspace.js';

/** The 8-point Gauss-Legendre rule on [−1, 1]: each positive node with its weight. */
const QUADRATURE = [
  [0.1834346424956498, 0.362683783378362],
  [0.525532409916329, 0.31370664587788727],
  [0.7966664774136267, 0.22238103445337448],
  [0.9602898564975363, 0.10122853629037626],
];
/** Up to this ‖R‖₁ the rule gives log(I + R) = ∫₀¹ (I + t R)⁻¹ R dt to rounding. */
const REACH = 0.34;
const MAX_ROOTS = 200;

/** Writes f of the diagonal block of T at i into the same place of `target`, which may be T. */
function applyToBlock(f: (z: Complex) => Complex, T: Block, i: number, target: Block): void {
  if (blockSizeAt(T, i) === 1) {
    target.set(i, i, f(Complex.of(T.get(i, i))).re);
    return;
  }
  const [eigenvalue] = pairEigenvalues(T, i);
  const { re, im } = f(eigenvalue);
  const slope = im / eigenvalue.im;
  const half = (T.get(i, i) - T.get(i + 1, i + 1)) / 2;
  target.set(i, i + 1, slope * T.get(i, i + 1));
  target.set(i + 1, i, slope * T.get(i + 1, i));
  target.set(i, i, re + slope * half);
  target.set(i + 1, i + 1, re - slope * half);
}

function takeSquareRoot(T: Block): void {
  if (T.rows === blockSizeAt(T, 0)) {
    applyToBlock(Complex.sqrt, T, 0, T);
    return;
  }
  const half = splitBetweenBlocks(T);
  const [upper, lower] = [T.part(0, 0, half, half), T.part(half, half)];
  takeSquareRoot(upper);
  takeSquareRoot(lower);
  solveTriangularSylvester(upper, lower, T.part(0, half, half), false);
}

function distanceFromIdentity(T: Block): number {
  let largest = 0;
  for (let j = 0; j < T.rows; j++) {
    let sum = 0;
    for (let i = Math.min(j + 1, T.rows - 1); i >= 0; i--) sum += Math.abs(T.get(i, j) - Number(i === j));
    largest = Math.max(largest, sum);
  }
  return largest;
}

function shiftDiagonal(T: Block, shift: number): Block {
  for (let i = 0; i < T.rows; i++) heap[T.at(i, i)] += shift;
  return T;
}

/** X ← T⁻¹ X for two matrices with the same quasi-triangular shape. T is destroyed. */
function divideTriangular(T: Block, X: Block): void {
  for (let i = 0; i + 1 < T.rows; i++) {
    if (T.get(i + 1, i) === 0) continue;
    const length = hypot(T.get(i, i), T.get(i + 1, i));
    const [c, s] = [T.get(i, i) / length, T.get(i + 1, i) / length];
    for (const block of [T, X]) block.part(0, i).transposed.rotateColumns(i, i + 1, c, s);
  }
  for (let j = 0; j < T.rows; j += 64) {
    const width = Math.min(64, T.rows - j);
    const height = Math.min(T.rows, j + width + 1);
    solveUpperInPlace(T.part(0, 0, height, height), X.part(0, j, height, width));
  }
}

/** Inverse scaling and squaring: log T = 2^k log(T^(1 / 2^k)). */
function triangularLogarithm(T: Block): Block {
  const R = T.copy();
  let roots = 0;
  for (; roots < MAX_ROOTS && distanceFromIdentity(R) > REACH; roots++) takeSquareRoot(R);
  if (roots === MAX_ROOTS)
    throw new MorError('overflow', 'The matrix is too far from normal for its logarithm to be computed.');
  shiftDiagonal(R, -1);
  const sum = Block.zeros(T.rows, T.rows);
  for (const [node, weight] of QUADRATURE) {
    for (const t of [(1 - node) / 2, (1 + node) / 2]) {
      scratch(() => {
        const term = R.copy();
        divideTriangular(shiftDiagonal(R.copy(), 1 / t), term);
        for (let j = 0; j < T.rows; j++)
          kernels.axpy(Math.min(j + 2, T.rows), (2 ** roots * weight) / (2 * t), term.at(0, j), sum.at(0, j));
      });
    }
  }
  // Subtracting I cost the diagonal blocks their digits; they are known exactly.
  for (let i = 0; i < T.rows; i += blockSizeAt(T, i)) applyToBlock(Complex.log, T, i, sum);
  return sum;
}

function principalFunction(matrix: MatrixLike, name: string, evaluate: (T: Block) => Block): DenseMatrix {
  const A = squareMatrix(matrix);
  if (A.rows === 0) return A.clone();
  return scratch(() => {
    const form = TriangularForm.of(A);
    const onCut = form.eigenvalues.find(({ re, im }) => re <= form.noise && Math.abs(im) <= form.noise);
    if (onCut) {
      throw new MorError(
        'no-solution',
        `The matrix has no principal ${name}: its eigenvalue ${Complex.format(onCut)} is zero or negative, to working precision.`,
      );
    }
    return requireNoOverflow(toMatrix(form.rowsOut(form.columnsOut(evaluate(form.T)))), `The matrix ${name}`);
  });
}

/** The principal square root. No eigenvalue may be zero or negative; for a semidefinite matrix use `semidefiniteFactor`. */
export function sqrtm(A: MatrixLike): DenseMatrix {
  return principalFunction(A, 'square root', (T) => {
    takeSquareRoot(T);
    return T;
  });
}

/** The principal logarithm. No eigenvalue may be zero or negative. */
export function logm(A: MatrixLike): DenseMatrix {
  return principalFunction(A, 'logarithm', triangularLogarithm);
}

/** The principal logarithm of a complex matrix. */
export function complexLogm(A: ComplexMatrix): ComplexMatrix {
  const embedded = logm(realEmbedding(A));
  const part = (row: number): DenseMatrix =>
    DenseMatrix.generate(A.rows, A.rows, (i, j) => embedded.get(2 * i + row, 2 * j));
  return new ComplexMatrix(part(0), part(1));
}
