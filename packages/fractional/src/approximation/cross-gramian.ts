// The cross Gramian of an FIR filter g₀ … g_L behind an FIR weight w₀ … w_m, in closed form (Rydel 2019,
// Theorem 1). Its blocks are Hankel and Toeplitz products, so they are applied through the FFT and never formed.
import {
  blockMatrix,
  columnVector,
  convolutionOperator,
  convolve,
  type DenseMatrix,
  hankelOperator,
  identity,
  type MatrixOperator,
  type MatrixSequence,
  MorError,
  multiplyOperators,
  pseudoInverse,
  transposeTimes,
  zeros,
} from '@mor/linalg';
import { requireFiniteList } from '../checks.js';

const MAX_DENSE = 4000;

/** The blocks [X11, X12; X21, X22], for the L states of the filter and the m states of the weight. */
interface Blocks {
  readonly X11: MatrixOperator;
  readonly X12: MatrixOperator;
  readonly X21: MatrixOperator;
  readonly X22: DenseMatrix;
}

/**
 * The whole cross Gramian X, with A X A − X + B C = 0, of the filter `taps` behind the filter `weight`, both in
 * shift form and the states of `taps` first. Its eigenvalues are, up to sign, the Hankel singular values of
 * their convolution.
 */
export function augmentedCrossGramian(taps: ArrayLike<number>, weight: ArrayLike<number>): DenseMatrix {
  const [g, w] = [readTaps(taps, 'The filter', 2), readTaps(weight, 'The weight', 1)];
  requireDense(g.length + w.length - 2, 'The cross Gramian');
  if (w.length === 1) return toMatrix(filterBlock(g, w));
  const { X11, X12, X21, X22 } = blocksOf(g, w);
  return blockMatrix([
    [toMatrix(X11), toMatrix(X12)],
    [toMatrix(X21), X22],
  ]);
}

/** X11 − γ X12 X22⁺ X21. It is symmetric if γ = 0 or the weight has one tap. */
export function weightedCrossGramian(g: Float64Array, w: Float64Array, gamma: number): MatrixOperator {
  if (gamma === 0 || w.length === 1) return filterBlock(g, w);
  requireDense(w.length - 1, 'With gamma above 0, the weight');
  const { X11, X12, X21, X22 } = blocksOf(g, w);
  // X22 is singular whenever g₀ = 0.
  const inverse = fromMatrix(pseudoInverse(X22, X22.rows * Number.EPSILON));
  return sum(X11, multiplyOperators(X12, multiplyOperators(inverse, X21)), -gamma);
}

/** The taps of a filter, checked. */
export function readTaps(taps: ArrayLike<number>, name: string, least: number): Float64Array {
  requireFiniteList(taps, name);
  if (taps.length >= least) return Float64Array.from(taps);
  throw new MorError('invalid-argument', `${name} needs at least ${least} taps, but has ${taps.length}.`);
}

/** A list of numbers as a sequence of 1 x 1 matrices. */
export function scalarSequence(data: Float64Array): MatrixSequence {
  return { rows: 1, columns: 1, data };
}

/** rᵢ = Σ w_k g_(i+k), for i from 0 to L. */
function correlation(g: Float64Array, w: Float64Array): Float64Array {
  return convolve(g, w.toReversed()).subarray(w.length - 1);
}

function filterBlock(g: Float64Array, w: Float64Array): MatrixOperator {
  return hankelOperator(scalarSequence(correlation(g, w).subarray(1)));
}

function blocksOf(g: Float64Array, w: Float64Array): Blocks {
  const [L, m] = [g.length - 1, w.length - 1];
  const tail = w.subarray(1);
  const X22 = zeros(m, m);
  for (let i = 0; i < m; i++)
    for (let j = 0; j < m; j++)
      X22.set(i, j, (g[i] ?? 0) * tail[j] + (i > 0 && j + 1 < m ? X22.get(i - 1, j + 1) : 0));

  // Row i of X12 is r_(i−1) w plus the row before, shifted left; the row before the first is w X22.
  const driven = multiplyOperators(
    convolutionOperator(scalarSequence(correlation(g, w)), m, L),
    hankelOperator(scalarSequence(tail)),
  );
  const carried = hankelOperator(
    scalarSequence(transposeTimes(X22, columnVector(tail)).data.subarray(1)),
    L,
    m,
  );
  return {
    X11: filterBlock(g, w),
    X12: sum(driven, carried, 1),
    X21: hankelOperator(scalarSequence(g.subarray(1)), m, L),
    X22,
  };
}

function sum(A: MatrixOperator, B: MatrixOperator, factor: number): MatrixOperator {
  const combine = (a: Float64Array, b: Float64Array): Float64Array => {
    for (let i = 0; i < a.length; i++) a[i] += factor * b[i];
    return a;
  };
  return {
    ...A,
    apply: (x) => combine(A.apply(x), B.apply(x)),
    applyTransposed: (x) => combine(A.applyTransposed(x), B.applyTransposed(x)),
  };
}

function fromMatrix(A: DenseMatrix): MatrixOperator {
  return {
    rows: A.rows,
    columns: A.columns,
    apply: (x) => A.mmul(columnVector(x)).data,
    applyTransposed: (x) => transposeTimes(A, columnVector(x)).data,
  };
}

function toMatrix(A: MatrixOperator): DenseMatrix {
  const [unit, result] = [identity(A.columns), zeros(A.rows, A.columns)];
  for (let j = 0; j < A.columns; j++) result.columnData(j).set(A.apply(unit.columnData(j)));
  return result;
}

function requireDense(size: number, name: string): void {
  if (size <= MAX_DENSE) return;
  throw new MorError(
    'too-large',
    `${name} needs a dense matrix of size ${size}; the limit is ${MAX_DENSE}. Use fewer taps.`,
  );
}
