import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  Complex,
  ComplexMatrix,
  DenseMatrix,
  frobeniusNorm,
  maxNorm,
  Pencil,
  scaleRows,
  seededRandom,
  sparseBlockMatrix,
  sparseCholesky,
  sparseCombination,
  sparseDiagonal,
  sparseIdentity,
  sparseLu,
  SparseMatrix,
  sparseScale,
  subtract,
} from '../../src/index.js';
import { isSparseSymmetric, sparseTransposeTimes } from '../../src/internal.js';
import { build, grid, mass, scattered, secondOrder } from './models.js';

const size = (Z: ComplexMatrix): number => Math.hypot(frobeniusNorm(Z.re), frobeniusNorm(Z.im));
const largest = (A: SparseMatrix): number =>
  A.data.reduce((most, value) => Math.max(most, Math.abs(value)), 0);

/** The largest backward error of the plain and transposed solves, on the pencil and on its transpose. */
function backwardError(pencil: Pencil, shift: Complex, columns = 3): number {
  const random = seededRandom(1);
  const B = new ComplexMatrix(random.matrix(pencil.size, columns), random.matrix(pencil.size, columns));
  const { A } = pencil;
  const E = pencil.E ?? sparseIdentity(pencil.size);
  const error = (X: ComplexMatrix, left: SparseMatrix, right: SparseMatrix): number => {
    const image = X.map((part) => left.mmul(part)).minus(X.map((part) => right.mmul(part)).times(shift));
    return size(image.minus(B)) / ((largest(A) + Complex.abs(shift) * largest(E)) * size(X));
  };
  const factors = pencil.factor(shift);
  return Math.max(
    error(factors.solve(B), A, E),
    error(factors.solveTransposed(B), A.transposed(), E.transposed()),
    error(pencil.transposed.factor(shift).solve(B), A.transposed(), E.transposed()),
  );
}

const withBorder = (A: SparseMatrix, corner: number): SparseMatrix => {
  const ones = DenseMatrix.generate(A.rows, 1, () => 1);
  return sparseBlockMatrix([
    [A, ones],
    [ones.transpose(), sparseDiagonal([corner])],
  ]);
};

describe('Pencil.factor', () => {
  const constraints = SparseMatrix.from(
    DenseMatrix.generate(40, 400, (i, j) => +(j === 7 * i) - +(j === 7 * i + 30)),
  );
  const saddle = sparseBlockMatrix([
    [grid([20, 20]), constraints.transposed()],
    [constraints, null],
  ]);
  const pencils: Record<string, Pencil> = {
    'a 2-D grid with mass': new Pencil(grid([45, 40]), mass([45, 40])),
    'a 3-D grid, which is dissected': new Pencil(grid([17, 16, 15])),
    convection: new Pencil(grid([30, 30], { drift: 8 }), mass([30, 30])),
    'a second-order model': new Pencil(secondOrder(grid([25, 20]), 1e-3, 0)),
    'a saddle point with singular E': new Pencil(
      saddle,
      SparseMatrix.from(sparseDiagonal(Array.from({ length: 440 }, (_, i) => +(i < 400))).toDense()),
    ),
    'a dense row and column': new Pencil(withBorder(grid([30, 30]), 0)),
    'a diagonal': new Pencil(sparseDiagonal([1, 2, 3])),
    'a cyclic shift': new Pencil(
      build(501, (add) => Array.from({ length: 501 }, (_, i) => add(i, (i + 1) % 501, 1))),
    ),
  };
  const shifts = [
    Complex.of(0),
    Complex.of(0.7),
    Complex.of(-2.345),
    Complex.of(0, 1.1),
    Complex.of(-3, 1e-6),
  ];
  it.each(Object.keys(pencils))('is backward stable for %s', (name) => {
    for (const shift of shifts) expect(backwardError(pencils[name], shift)).toBeLessThan(1e-12);
  });

  it('is backward stable on scattered patterns, for any number of columns', () => {
    const input = [
      fc.integer({ min: 1, max: 150 }),
      fc.nat(4),
      fc.integer({ min: 1, max: 19 }),
      fc.nat(),
      fc.boolean(),
    ] as const;
    const property = fc.property(...input, (n, perRow, columns, seed, symmetric) => {
      const random = seededRandom(seed);
      const [A, E] = [scattered(n, perRow, random), scattered(n, 0, random)].map((M) =>
        symmetric ? sparseCombination(1, M, 1, M.transposed()) : M,
      );
      const shift = Complex.of(random.normal(), seed % 2 ? random.normal() : 0);
      expect(backwardError(new Pencil(A, E), shift, columns)).toBeLessThan(1e-12);
    });
    fc.assert(property, { seed: 1, numRuns: 150 });
  });

  it('does not mind states in units 16 decades apart', () => {
    const random = seededRandom(2);
    const A = secondOrder(grid([20, 20]), 0.01, 0.01);
    const units = Array.from({ length: A.rows }, () => 10 ** (16 * random.uniform() - 8));
    const inverse = units.map((unit) => 1 / unit);
    const B = random.matrix(A.rows, 1);
    const plain = new Pencil(A).factor(0.01);
    const scaled = new Pencil(sparseScale(A, inverse, units)).factor(0.01);
    const X = scaleRows(scaled.solve(scaleRows(B, inverse)), units);
    expect(maxNorm(subtract(X, plain.solve(B)))).toBeLessThan(1e-10 * maxNorm(X));
    expect(scaled.bytes).toBeLessThan(2 * plain.bytes);
  });

  it('keeps the fill of a grid near n log n, also beside a dense row', () => {
    const A = grid([100, 100]);
    for (const M of [A, withBorder(A, -1e9)])
      expect(sparseLu(M).bytes / 8).toBeLessThan(4 * 1e4 * Math.log2(1e4));
  });

  it('counts the eigenvalues below a shift', () => {
    const below = Array.from({ length: 9 }, (_, k) => 2 * Math.cos(((k + 1) * Math.PI) / 10) - 2).filter(
      (x) => x < -0.5,
    );
    expect(new Pencil(grid([9])).factor(-0.5).negativeEigenvalues).toBe(below.length);
  });

  it('applies E⁻¹ A and its dual', () => {
    const pencil = new Pencil(grid([9, 8], { drift: 0.3 }), grid([9, 8], { drift: -0.5 }));
    const X = seededRandom(3).matrix(72, 3);
    for (const side of [pencil, pencil.transposed])
      expect(maxNorm(subtract(side.timesE(side.apply(X)), side.A.mmul(X)))).toBeLessThan(1e-13);
  });
});

describe('refusals', () => {
  it('names a singular matrix', () => {
    for (const sides of [[2], [500], [60, 60], [12, 12, 12]])
      expect(() => sparseLu(grid(sides, { insulated: true }), 'K')).toThrow(
        /^K .* singular to working precision/,
      );
    expect(() =>
      sparseLu([
        [1, 1, 1],
        [1, 0, 0],
        [1, 0, 0],
      ]),
    ).toThrow(/rank is at most 2 of 3/);
    expect(() =>
      new Pencil([
        [0, 1],
        [-4, 0],
      ]).factor(Complex.of(0, 2)),
    ).toThrow(/at s = 0\+2j/);
  });

  it('gives no overflowing solution', () => {
    const delay = build(3000, (add) => Array.from({ length: 2999 }, (_, i) => add(i + 1, i, 1)));
    expect(() => new Pencil(delay).factor(0.5).solve(seededRandom(1).matrix(3000, 1))).toThrow(/singular/);
  });

  it('takes only definite matrices for Cholesky', () => {
    expect(sparseCholesky(mass([5, 5])).negativeEigenvalues).toBe(0);
    expect(() => sparseCholesky(grid([5, 5]))).toThrow(/25 negative eigenvalues/);
    expect(() =>
      sparseCholesky([
        [2, 1],
        [0, 2],
      ]),
    ).toThrow(/unsymmetric/);
  });

  it('checks shapes and entries', () => {
    expect(() => new Pencil([[1, 2]])).toThrow(/A must be square/);
    expect(() => new Pencil([[1]], sparseIdentity(2))).toThrow(/E must be 1 x 1/);
    expect(
      () =>
        new Pencil([
          [1, NaN],
          [0, 1],
        ]),
    ).toThrow(/row 1, column 2/);
    expect(() => sparseLu([[1]]).solve(new DenseMatrix(2, 1))).toThrow(/right-hand side must be 1 x 1/);
    expect(sparseLu(sparseIdentity(0)).solve(new DenseMatrix(0, 2)).columns).toBe(2);
  });
});

it('reads structure and multiplies as the dense matrix does', () => {
  const A = grid([6, 5], { drift: 1 });
  const X = seededRandom(4).matrix(30, 3);
  expect([isSparseSymmetric(A), isSparseSymmetric(grid([6, 5]))]).toEqual([false, true]);
  expect(maxNorm(subtract(sparseTransposeTimes(A, X), A.toDense().transpose().mmul(X)))).toBeLessThan(1e-14);
});
