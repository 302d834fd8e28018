// Bartels-Stewart, recursively blocked. A coefficient that is already upper or lower quasi-triangular
// skips its Schur step: move a model to Schur coordinates once, and every later equation is cheap.
import { Complex } from '../complex.js';
import { MorError } from '../errors.js';
import { scratch } from '../kernel/arena.js';
import { Block } from '../kernel/block.js';
import { addProduct, product } from '../kernel/product.js';
import { symmetrize } from '../matrix/arithmetic.js';
import { requireNoOverflow, requireShape } from '../matrix/checks.js';
import {
  type DenseMatrix,
  finiteMatrix,
  type MatrixLike,
  squareMatrix,
  toMatrix,
} from '../matrix/dense-matrix.js';
import { maxNorm } from '../matrix/norms.js';
import { solveColumns } from '../schur/back-substitution.js';
import { blockSizeAt, splitBetweenBlocks } from '../schur/workspace.js';
import { TriangularForm } from './triangular-form.js';

const LEAF = 48;

/** Overwrites R with the X of T X + X S = R, or of T X S − X = R, for upper quasi-triangular T and S. */
export function solveTriangularSylvester(T: Block, S: Block, R: Block, discrete: boolean): void {
  const { rows, columns } = R;
  if (rows === 0 || columns === 0) return;
  if (columns === blockSizeAt(S, 0)) {
    solveColumns(T, S, R, { discrete });
  } else if (rows > LEAF && rows >= columns) {
    const half = splitBetweenBlocks(T);
    const [upper, lower] = [R.part(0, 0, half), R.part(half, 0)];
    solveTriangularSylvester(T.part(half, half), S, lower, discrete);
    scratch(() => addProduct(upper, T.part(0, half, half), discrete ? product(lower, S) : lower, -1));
    solveTriangularSylvester(T.part(0, 0, half, half), S, upper, discrete);
  } else {
    const half = splitBetweenBlocks(S);
    const [left, right] = [R.part(0, 0, rows, half), R.part(0, half)];
    solveTriangularSylvester(T, S.part(0, 0, half, half), left, discrete);
    scratch(() => addProduct(right, discrete ? product(T, left) : left, S.part(0, half, half), -1));
    solveTriangularSylvester(T, S.part(half, half), right, discrete);
  }
}

/** Throws if two eigenvalues sum to 0, or multiply to 1 if `discrete`, within their rounding errors. */
function requireRegular(
  left: TriangularForm,
  right: TriangularForm,
  discrete: boolean,
  equation: string,
): void {
  for (const a of left.eigenvalues) {
    const sizeA = Math.abs(a.re) + Math.abs(a.im);
    const errorA = left.noise + Number.EPSILON * sizeA;
    for (const b of right.eigenvalues) {
      const sizeB = Math.abs(b.re) + Math.abs(b.im);
      const errorB = right.noise + Number.EPSILON * sizeB;
      const re = discrete ? a.re * b.re - a.im * b.im - 1 : a.re + b.re;
      const im = discrete ? a.re * b.im + a.im * b.re : a.im + b.im;
      if (Math.abs(re) + Math.abs(im) > 2 * (discrete ? errorA * sizeB + errorB * sizeA : errorA + errorB))
        continue;
      throw new MorError(
        'singular',
        `The ${equation} equation has no unique solution: the eigenvalues ${Complex.format(a)} and ${Complex.format(b)} ` +
          `${discrete ? 'multiply to 1' : 'sum to 0'}, to working precision.`,
      );
    }
  }
}

function solveEquation(
  left: TriangularForm,
  right: TriangularForm,
  C: DenseMatrix,
  discrete: boolean,
  equation: string,
): DenseMatrix {
  requireShape(C, left.T.rows, right.T.rows, `The constant term of the ${equation} equation`);
  requireRegular(left, right, discrete, equation);
  const X = left.rowsIn(right.columnsIn(Block.load(C))).scale(-1);
  solveTriangularSylvester(left.T, right.T, X, discrete);
  return requireNoOverflow(
    toMatrix(left.rowsOut(right.columnsOut(X))),
    `The solution of the ${equation} equation`,
  );
}

/** {@link sylvester}, or {@link discreteSylvester}, for many equations with one A, which must not change. */
export function sylvesterSolver(
  A: MatrixLike,
  discrete: boolean,
): (B: MatrixLike, C: MatrixLike) => DenseMatrix {
  const left = TriangularForm.loader(squareMatrix(A, 'A'));
  return (B, C) => {
    const [right, constant] = [squareMatrix(B, 'B'), finiteMatrix(C, 'C')];
    return scratch(() => solveEquation(left(), TriangularForm.of(right), constant, discrete, 'Sylvester'));
  };
}

function solveLyapunov(A: MatrixLike, Q: MatrixLike, discrete: boolean): DenseMatrix {
  const constant = finiteMatrix(Q, 'Q');
  const X = scratch(() => {
    const form = TriangularForm.of(squareMatrix(A, 'A'));
    return solveEquation(form, form.transposed(), constant, discrete, discrete ? 'Stein' : 'Lyapunov');
  });
  const noise = 16 * Number.EPSILON * maxNorm(constant);
  const mirror = constant.transpose().data;
  return constant.data.every((value, i) => Math.abs(value - mirror[i]) <= noise) ? symmetrize(X) : X;
}

/** The X of A X + X B + C = 0. Throws `singular` if an eigenvalue of A is the negative of one of B. */
export function sylvester(A: MatrixLike, B: MatrixLike, C: MatrixLike): DenseMatrix {
  return sylvesterSolver(A, false)(B, C);
}

/** The X of A X B − X + C = 0. Throws `singular` if an eigenvalue of A is the reciprocal of one of B. */
export function discreteSylvester(A: MatrixLike, B: MatrixLike, C: MatrixLike): DenseMatrix {
  return sylvesterSolver(A, true)(B, C);
}

/** The X of A X + X Aᵀ + Q = 0, symmetric if Q is. A need not be stable. */
export function lyapunov(A: MatrixLike, Q: MatrixLike): DenseMatrix {
  return solveLyapunov(A, Q, false);
}

/** The X of A X Aᵀ − X + Q = 0, symmetric if Q is. A need not be stable. */
export function stein(A: MatrixLike, Q: MatrixLike): DenseMatrix {
  return solveLyapunov(A, Q, true);
}
