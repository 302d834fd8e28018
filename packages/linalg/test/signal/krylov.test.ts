import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  columnVector,
  DenseMatrix,
  hankelOperator,
  identity,
  leadingEigenpairs,
  leadingSingularTriplets,
  type MatrixOperator,
  maxNorm,
  scale,
  scaleColumns,
  seededRandom,
  singularValues,
  subtract,
  timesTranspose,
  transposeTimes,
  zeros,
} from '../../src/index.js';

const operatorOf = (A: DenseMatrix): MatrixOperator => ({
  rows: A.rows,
  columns: A.columns,
  apply: (x) => A.mmul(columnVector(x)).data,
  applyTransposed: (x) => transposeTimes(A, columnVector(x)).data,
});

function expectLeading(A: DenseMatrix, values: Float64Array, left: DenseMatrix, right: DenseMatrix): void {
  const exact = singularValues(A);
  const limit = 1e-11 * exact[0];
  values.forEach((value, i) => expect(Math.abs(Math.abs(value) - exact[i])).toBeLessThanOrEqual(limit));
  expect(maxNorm(subtract(A.mmul(right), scaleColumns(left, values)))).toBeLessThanOrEqual(limit);
  expect(maxNorm(subtract(transposeTimes(A, left), scaleColumns(right, values)))).toBeLessThanOrEqual(limit);
  for (const X of [left, right])
    expect(maxNorm(subtract(transposeTimes(X, X), identity(values.length)))).toBeLessThan(1e-13);
}

function expectBoth(symmetric: DenseMatrix, count: number): void {
  const pairs = leadingEigenpairs(operatorOf(symmetric), count);
  expectLeading(symmetric, pairs.values, pairs.vectors, pairs.vectors);
  const { values, left, right } = leadingSingularTriplets(operatorOf(symmetric), count);
  expectLeading(symmetric, values, left, right);
}

const hankel = (size: number, tap: (k: number) => number): DenseMatrix =>
  DenseMatrix.generate(size, size, (i, j) => (i + j < size ? tap(i + j) : 0));

describe('leading values of an operator', () => {
  it('match the dense SVD for any shape and rank', () => {
    const size = fc.integer({ min: 1, max: 50 });
    fc.assert(
      fc.property(size, size, size, size, fc.nat(), (rows, columns, rank, wanted, seed) => {
        const random = seededRandom(seed);
        const factor = random.matrix(rows, rank);
        const A = factor.mmul(random.matrix(rank, columns));
        const { values, left, right } = leadingSingularTriplets(
          operatorOf(A),
          Math.min(wanted, rows, columns),
        );
        expectLeading(A, values, left, right);
        expectBoth(
          timesTranspose(scaleColumns(factor, random.matrix(rank, 1).data), factor),
          Math.min(wanted, rows),
        );
      }),
      { seed: 3, numRuns: 40 },
    );
  });

  it.each<[string, (k: number) => number]>([
    ['a pure delay', (k) => Number(k === 70)],
    ['a filter in z⁻⁴', (k) => (k % 4 === 3 ? 1 / (k + 1) ** 2 : 0)],
    ['a filter in z⁻⁷', (k) => (k % 7 === 6 ? 0.8 ** k + 0.5 ** k : 0)],
  ])('include every copy of a repeated value: %s', (_, tap) => {
    for (const count of [2, 3, 9]) expectBoth(hankel(200, tap), count);
  });

  it('hold for the zero matrix and at extreme scales', () => {
    expectBoth(zeros(9, 9), 3);
    for (const factor of [1e-200, 1e200])
      expectBoth(
        scale(
          hankel(60, (k) => 1 / (k + 1)),
          factor,
        ),
        4,
      );
  });

  it('report a wrong count, a spent budget, an abort and NaN', () => {
    const H = hankelOperator({ rows: 1, columns: 1, data: seededRandom(4).matrix(500, 1).data });
    expect(() => leadingEigenpairs(H, 501)).toThrow(/from 1 to 500/);
    expect(() => leadingEigenpairs(H, 5, { maxIterations: 8 })).toThrow(/did not converge in 8 steps/);
    expect(() => leadingEigenpairs(H, 5, { signal: AbortSignal.abort() })).toThrow(/aborted/);
    expect(() => leadingEigenpairs(operatorOf(hankel(5, () => NaN)), 2)).toThrow(/holds NaN/);
  });
});
