import { expect } from 'vitest';
import {
  addIdentity,
  DenseMatrix,
  diagonal,
  frobeniusNorm,
  identity,
  multiply,
  qr,
  scale,
  scaleColumns,
  scaleRows,
  seededRandom,
  subtract,
  symmetrize,
  transposeTimes,
} from '../../src/index.js';

/** From empty up, on both sides of the tile, leaf, panel and window sizes. */
export const SIZES = [0, 1, 2, 3, 4, 5, 8, 9, 17, 31, 33, 64, 65, 97, 130];

export const random = (rows: number, columns: number, seed = 1) =>
  seededRandom(seed + 131 * rows + columns).matrix(rows, columns);

export const orthogonal = (n: number, seed = 1) => qr(random(n, n, seed)).q();

export const rotated = (A: DenseMatrix) => multiply(orthogonal(A.rows), A, orthogonal(A.rows).transpose());

export const stable = (n: number, seed = 1) =>
  addIdentity(scale(random(n, n, seed), 0.3 / Math.sqrt(n || 1)), -1.2);

export const contractive = (n: number, seed = 1) => scale(random(n, n, seed), 0.3 / Math.sqrt(n || 1));

export const jordan = (n: number, eigenvalue: number) =>
  DenseMatrix.generate(n, n, (i, j) => (i === j ? eigenvalue : Number(j === i + 1)));

/** Factors from 1 down to 10^−decades. */
export const grades = (n: number, decades: number) =>
  Array.from({ length: n }, (_, i) => 10 ** ((-decades * i) / Math.max(1, n - 1)));

/** Square matrices that trouble one algorithm or another. */
export const KINDS: Record<string, (n: number) => DenseMatrix> = {
  random: (n) => random(n, n),
  zero: (n) => new DenseMatrix(n, n),
  ones: (n) => DenseMatrix.generate(n, n, () => 1),
  symmetric: (n) => symmetrize(random(n, n)),
  skew: (n) => subtract(random(n, n), random(n, n).transpose()),
  orthogonal: (n) => orthogonal(n),
  cyclic: (n) => DenseMatrix.generate(n, n, (i, j) => Number(i === (j + 1) % n)),
  jordan: (n) => jordan(n, 2).transpose(),
  defective: (n) => rotated(jordan(n, -1)),
  repeated: (n) => rotated(diagonal(Array.from({ length: n }, (_, i) => i % 3))),
  graded: (n) => scaleColumns(scaleRows(random(n, n), grades(n, 12)), grades(n, 12)),
  'graded upward': (n) => scaleRows(random(n, n), grades(n, 20).reverse()),
  'rank-deficient': (n) => random(n, n >> 2).mmul(random(n >> 2, n)),
  reducible: (n) =>
    DenseMatrix.generate(n, n, (i, j) => (i % 3 >= j % 3 ? Math.sin(1 + i * i + 7 * j * i + j) : 0)),
  'sparse integer': (n) =>
    DenseMatrix.generate(n, n, (i, j) => Math.round(0.58 * Math.sin(n + 3 * i * i + 7 * j * j + i * j))),
  'singular bidiagonal': (n) =>
    DenseMatrix.generate(n, n, (i, j) => Number(j === i + 1 || (j === i && i % 3 !== 1))),
  tiny: (n) => scale(random(n, n), 1e-120),
  huge: (n) => scale(random(n, n), 1e120),
};

/** Expects ‖actual − expected‖ ≤ tolerance × size, by default the norm of what is expected. */
export function expectClose(
  actual: DenseMatrix,
  expected: DenseMatrix,
  tolerance = 1e-13,
  size = frobeniusNorm(expected),
) {
  expect(frobeniusNorm(subtract(actual, expected))).toBeLessThanOrEqual(tolerance * size);
}

export function expectOrthonormal(Q: DenseMatrix) {
  expectClose(transposeTimes(Q, Q), identity(Q.columns));
}

export function expectZeroBelow(A: DenseMatrix, diagonalsKept = 0) {
  const below = DenseMatrix.generate(A.rows, A.columns, (i, j) => (i > j + diagonalsKept ? A.get(i, j) : 0));
  expect(frobeniusNorm(below)).toBe(0);
}

export const failure = (code: string, message: RegExp = /./) =>
  expect.objectContaining({ code, message: expect.stringMatching(message) });
