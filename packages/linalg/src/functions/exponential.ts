import { MorError } from '../errors.js';
import { lu } from '../factor/lu.js';
import { add, addIdentity, scale, scaleColumns, scaleRows, subtract } from '../matrix/arithmetic.js';
import { requireNoOverflow } from '../matrix/checks.js';
import { identity } from '../matrix/construct.js';
import { type DenseMatrix, type MatrixLike, squareMatrix } from '../matrix/dense-matrix.js';
import { nearestPowerOfTwo, oneNorm } from '../matrix/norms.js';
import { balance } from '../spectral/balance.js';

/** The norms up to which the Padé approximants of degree 7 and 13 are exact to rounding (Higham, 2005). */
const REACH = { 7: 0.95, 13: 4.25 };

function padeCoefficients(degree: number): number[] {
  const coefficients = [1];
  for (let k = 1; k <= degree; k++)
    coefficients.push((coefficients[k - 1] * (degree - k + 1)) / (k * (2 * degree - k + 1)));
  return coefficients;
}

/** e^(A / 2^squarings) − I, with the fewest squarings that make the approximant exact. */
function scaledIncrement(A: DenseMatrix): { increment: DenseMatrix; squarings: number } {
  const unit = Math.max(1, nearestPowerOfTwo(oneNorm(A)));
  const first = scale(A, 1 / unit);
  const second = first.mmul(first);
  const fourth = second.mmul(second);
  const sixth = fourth.mmul(second);
  // Far from normality, roots of the norms of powers are much smaller than the norm (Al-Mohy and Higham, 2009).
  const radius =
    unit * Math.max(oneNorm(fourth) ** (1 / 4), oneNorm(sixth) ** (1 / 6), oneNorm(first) / 1024);
  const squarings = Math.max(0, Math.ceil(Math.log2(radius / REACH[13])));
  const step = unit / 2 ** squarings;
  const c = padeCoefficients(radius < REACH[7] ? 7 : 13).map((value, k) => value * step ** k);

  const combine = (k: number): DenseMatrix =>
    add(add(scale(second, c[k]), fourth, c[k + 2]), sixth, c[k + 4]);
  const evenSeries = (k: number): DenseMatrix => {
    const low = addIdentity(combine(k + 2), c[k]);
    return c.length > 8 ? add(low, sixth.mmul(combine(k + 8))) : low;
  };
  const odd = first.mmul(evenSeries(1));
  return { increment: lu(subtract(evenSeries(0), odd)).solve(scale(odd, 2)), squarings };
}

/**
 * (I + E)^(2^squarings). Each diagonal entry is carried both as itself and as its distance from 1, so neither
 * the slow modes of a stiff matrix nor the fast ones lose their digits.
 */
function squareRepeatedly(increment: DenseMatrix, squarings: number): DenseMatrix {
  const n = increment.rows;
  const distances = Float64Array.from(increment.diag());
  const diagonal = distances.map((distance) => 1 + distance);
  let rest = increment;
  for (; squarings > 0; squarings--) {
    for (let i = 0; i < n; i++) rest.set(i, i, 0);
    const square = rest.mmul(rest);
    for (let j = 0, at = 0; j < n; j++)
      for (let i = 0; i < n; i++, at++) square.data[at] += (diagonal[i] + diagonal[j]) * rest.data[at];
    for (let i = 0; i < n; i++) {
      distances[i] = distances[i] * (2 + distances[i]) + square.get(i, i);
      diagonal[i] = Math.abs(distances[i]) < 0.5 ? 1 + distances[i] : diagonal[i] ** 2 + square.get(i, i);
      if (Math.abs(distances[i]) >= 0.5) distances[i] = diagonal[i] - 1;
    }
    rest = square;
  }
  diagonal.forEach((value, i) => rest.set(i, i, value));
  return rest;
}

/** The matrix exponential, by balancing, scaling and squaring. Throws `overflow` beyond the range of a double. */
export function expm(A: MatrixLike): DenseMatrix {
  const { scaling, matrix } = balance(A);
  const { increment, squarings } = scaledIncrement(matrix);
  const result = scaleColumns(
    scaleRows(squareRepeatedly(increment, squarings), scaling),
    scaling.map((value) => 1 / value),
  );
  return requireNoOverflow(result, 'The matrix exponential');
}

/** A^k for a whole number k from 0 up, by repeated squaring. */
export function matrixPower(matrix: MatrixLike, k: number): DenseMatrix {
  let square = squareMatrix(matrix);
  if (!Number.isInteger(k) || k < 0)
    throw new MorError('invalid-argument', `The exponent must be a whole number from 0 up, not ${k}.`);
  let result: DenseMatrix | undefined;
  for (let rest = k; rest > 0; rest = Math.floor(rest / 2)) {
    if (rest % 2 === 1) result = result ? result.mmul(square) : square.clone();
    if (rest > 1) square = square.mmul(square);
  }
  return requireNoOverflow(result ?? identity(square.rows), `The matrix to the power ${k}`);
}
