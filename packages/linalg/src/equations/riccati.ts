// The stabilising solution spans the stable invariant subspace [I; X] of a Hamiltonian matrix. A discrete
// problem gets there by the Cayley transform of its pencil, which needs neither A nor R to be invertible.
import { Complex } from '../complex.js';
import { MorError } from '../errors.js';
import { solve, solveRight } from '../factor/solve.js';
import {
  add,
  scale,
  scaleColumns,
  scaleRows,
  subtract,
  symmetrize,
  timesTranspose,
  transposeTimes,
} from '../matrix/arithmetic.js';
import { requireShape } from '../matrix/checks.js';
import { blockMatrix, identity, vstack, zeros } from '../matrix/construct.js';
import { type DenseMatrix, finiteMatrix, type MatrixLike, squareMatrix } from '../matrix/dense-matrix.js';
import { frobeniusNorm, maxNorm, nearestPowerOfTwo } from '../matrix/norms.js';
import { qr } from '../orthogonal/qr.js';
import { eigenvalues } from '../schur/eigen.js';
import { reorderSchur, schur } from '../schur/schur.js';
import { balance } from '../spectral/balance.js';
import { lyapunov, stein } from './sylvester.js';

/** The data of an algebraic Riccati equation. Q and R are symmetric, and need not be definite. */
export interface RiccatiProblem {
  readonly A: MatrixLike;
  readonly B: MatrixLike;
  readonly Q: MatrixLike;
  readonly R: MatrixLike;
  /** The cross term; zero by default. */
  readonly S?: MatrixLike;
}

/** The symmetric solution for which A − B `gain` is stable. */
export interface RiccatiSolution {
  readonly X: DenseMatrix;
  readonly gain: DenseMatrix;
}

type Matrices = Readonly<Record<keyof RiccatiProblem, DenseMatrix>>;

/** A candidate, its residual, and the residual's size relative to the terms that cancel in it. */
interface Iterate extends RiccatiSolution {
  readonly residual: DenseMatrix;
  readonly error: number;
}

const NEWTON_STEPS = 8;
const LARGEST_ERROR = 1e-7;

function noSolution(reason: string, cause?: unknown): MorError {
  return new MorError('no-solution', `The Riccati equation has no stabilising solution: ${reason}.`, {
    cause,
  });
}

function checked(problem: RiccatiProblem): Matrices {
  const [A, B] = [squareMatrix(problem.A, 'A'), finiteMatrix(problem.B, 'B')];
  const [Q, R] = [squareMatrix(problem.Q, 'Q'), squareMatrix(problem.R, 'R')];
  const S = problem.S ? finiteMatrix(problem.S, 'S') : zeros(A.rows, R.rows);
  requireShape(B, A.rows, R.rows, 'B');
  requireShape(S, A.rows, R.rows, 'S');
  requireShape(Q, A.rows, A.rows, 'Q');
  return { A, B, Q: symmetrize(Q), R: symmetrize(R), S };
}

function hamiltonian({ A, B, Q, R, S }: Matrices): DenseMatrix {
  const [fromB, fromS] = [solve(R, B.transpose(), 'R'), solve(R, S.transpose(), 'R')];
  const F = subtract(A, B.mmul(fromS));
  return blockMatrix([
    [F, scale(B.mmul(fromB), -1)],
    [subtract(S.mmul(fromS), Q), scale(F.transpose(), -1)],
  ]);
}

/** (M + L)⁻¹ (M − L) for the pencil M − z L in (state, costate), once the input has been eliminated. */
function cayleyHamiltonian({ A, B, Q, R, S }: Matrices): DenseMatrix {
  const [n, m] = [A.rows, R.rows];
  const I = identity(n);
  const { applyQTransposed } = qr(vstack(B, scale(S, -1), R));
  const eliminate = (blocks: (DenseMatrix | null)[][]): DenseMatrix =>
    applyQTransposed(blockMatrix(blocks)).slice(m, m + 2 * n);
  const M = eliminate([
    [A, null],
    [scale(Q, -1), I],
    [S.transpose(), null],
  ]);
  const L = eliminate([
    [I, null],
    [null, A.transpose()],
    [null, scale(B.transpose(), -1)],
  ]);
  return solve(add(M, L), subtract(M, L), 'The pencil at z = −1');
}

/** State scales d, for X̂ = D X D, that balance the Hamiltonian and keep its structure. */
function stateScaling(problem: Matrices, discrete: boolean): Float64Array {
  const { A, B, Q, R } = problem;
  const coupling = (): DenseMatrix => scale(timesTranspose(B, B), 1 / nearestPowerOfTwo(maxNorm(R)));
  const H = discrete
    ? blockMatrix([
        [A, coupling()],
        [Q, A.transpose()],
      ])
    : hamiltonian(problem);
  const { scaling } = balance(H);
  return new Float64Array(A.rows).map((_, i) =>
    nearestPowerOfTwo(Math.sqrt(scaling[i] / scaling[A.rows + i])),
  );
}

function subspaceSolution(problem: Matrices, discrete: boolean): DenseMatrix {
  const n = problem.A.rows;
  const H = discrete ? cayleyHamiltonian(problem) : hamiltonian(problem);
  const { U, selected } = reorderSchur(schur(H), ({ re }) => re < 0);
  if (selected !== n) throw noSolution('its Hamiltonian has eigenvalues on the stability boundary');
  return symmetrize(solveRight(U.slice(n, 2 * n, 0, n), U.slice(0, n, 0, n), 'The stable subspace'));
}

function evaluate({ A, B, Q, R, S }: Matrices, X: DenseMatrix, discrete: boolean): Iterate {
  const [XA, XB] = [X.mmul(A), X.mmul(B)];
  const cross = add(discrete ? transposeTimes(A, XB) : XB, S);
  const gain = solve(
    discrete ? add(R, transposeTimes(B, XB)) : R,
    cross.transpose(),
    discrete ? 'R + Bᵀ X B' : 'R',
  );
  const terms = [
    Q,
    scale(cross.mmul(gain), -1),
    ...(discrete ? [transposeTimes(A, XA), scale(X, -1)] : [XA, XA.transpose()]),
  ];
  const residual = symmetrize(terms.reduce((sum, term) => add(sum, term)));
  const size = terms.reduce((sum, term) => sum + frobeniusNorm(term), 0);
  return { X, gain, residual, error: size && frobeniusNorm(residual) / size };
}

function solveScaled(problem: Matrices, discrete: boolean): RiccatiSolution {
  const closedLoop = ({ gain }: Iterate): DenseMatrix => subtract(problem.A, problem.B.mmul(gain));
  let best = evaluate(problem, subspaceSolution(problem, discrete), discrete);
  for (let step = 0; step < NEWTON_STEPS && best.error > 1e-14; step++) {
    const correction = (discrete ? stein : lyapunov)(closedLoop(best).transpose(), best.residual);
    const next = evaluate(problem, add(best.X, correction), discrete);
    const settled = next.error > best.error / 2;
    if (next.error < best.error) best = next;
    if (settled) break;
  }
  // X = 0 up to rounding leaves a residual as large as its terms, but tiny beside the data.
  const negligible =
    frobeniusNorm(best.residual) <= Number.EPSILON * frobeniusNorm(problem.A) && maxNorm(problem.Q) === 0;
  if (best.error > LARGEST_ERROR && !negligible)
    throw noSolution(`the best candidate leaves a relative residual of ${best.error.toExponential(1)}`);
  const pole = eigenvalues(closedLoop(best)).find((value) =>
    discrete ? Complex.abs(value) >= 1 : value.re >= 0,
  );
  if (pole) throw noSolution(`the closed loop keeps the eigenvalue ${Complex.format(pole)}`);
  return best;
}

function solveRiccati(input: RiccatiProblem, discrete: boolean): RiccatiSolution {
  const problem = checked(input);
  const { A, B, Q, R, S } = problem;
  const d = stateScaling(problem, discrete);
  const inverse = d.map((value) => 1 / value);
  const scaled = {
    A: scaleColumns(scaleRows(A, inverse), d),
    B: scaleRows(B, inverse),
    Q: scaleColumns(scaleRows(Q, d), d),
    R,
    S: scaleRows(S, d),
  };
  try {
    const { X, gain } = solveScaled(scaled, discrete);
    return { X: scaleColumns(scaleRows(X, inverse), inverse), gain: scaleColumns(gain, inverse) };
  } catch (error) {
    if (!(error instanceof MorError) || error.code !== 'singular') throw error;
    throw noSolution(
      '(A, B) is not stabilisable, or its Hamiltonian has eigenvalues on the stability boundary',
      error,
    );
  }
}

/** Solves Aᵀ X + X A − (X B + S) R⁻¹ (X B + S)ᵀ + Q = 0, with `gain` = R⁻¹ (X B + S)ᵀ. Throws `no-solution` if it cannot. */
export function continuousRiccati(problem: RiccatiProblem): RiccatiSolution {
  return solveRiccati(problem, false);
}

/**
 * Solves Aᵀ X A − X − (Aᵀ X B + S) `gain` + Q = 0, with `gain` = (R + Bᵀ X B)⁻¹ (Aᵀ X B + S)ᵀ.
 * A and R may be singular. Throws `no-solution` if it cannot.
 */
export function discreteRiccati(problem: RiccatiProblem): RiccatiSolution {
  return solveRiccati(problem, true);
}
