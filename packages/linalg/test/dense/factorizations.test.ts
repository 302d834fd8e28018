import { describe, expect, it } from 'vitest';
import {
  addIdentity,
  cholesky,
  complexLu,
  ComplexMatrix,
  compressFactor,
  DenseMatrix,
  diagonal,
  frobeniusNorm,
  identity,
  inverse,
  isPositiveDefinite,
  leastSquares,
  lu,
  multiply,
  nullSpace,
  oneNorm,
  orthonormalBasis,
  pseudoInverse,
  qr,
  rank,
  scaleColumns,
  scaleRows,
  semidefiniteFactor,
  singularValues,
  solve,
  solveRight,
  solveTriangular,
  spectralNorm,
  svd,
  symmetricEigen,
  symmetricEigenvalues,
  symmetrize,
  timesTranspose,
  transposeTimes,
  zeros,
} from '../../src/index.js';
import {
  expectClose,
  expectOrthonormal,
  expectZeroBelow,
  failure,
  grades,
  KINDS,
  random,
  rotated,
  SIZES,
} from './samples.js';

function expectQr(A: DenseMatrix, pivot: boolean) {
  const { R, q, permutation, applyQ, applyQTransposed } = qr(A, { pivot });
  expectOrthonormal(q(A.rows));
  expectZeroBelow(R);
  expectClose(q().mmul(R), A.pick(null, permutation));
  expectClose(applyQ(applyQTransposed(A)), A);
  const sizes = R.diag().map(Math.abs);
  if (pivot) expect(sizes.every((size, i) => i === 0 || size <= sizes[i - 1] * (1 + 1e-6))).toBe(true);
}

function expectSvd(A: DenseMatrix) {
  const { values, left, right } = svd(A);
  expectOrthonormal(left(A.rows));
  expectOrthonormal(right(A.columns));
  expectClose(timesTranspose(scaleColumns(left(), values), right()), A);
  expectClose(left(values.length >> 1), left().sliceColumns(0, values.length >> 1));
  expect([...values]).toEqual([...values].map(Math.abs).sort((a, b) => b - a));
  expectClose(diagonal(singularValues(A)), diagonal(values));
}

describe.each(Object.entries(KINDS))('a %s matrix', (_, make) => {
  const matrices = SIZES.map(make);

  it('has an LU factorisation', () => {
    for (const A of matrices) {
      const { lower, upper, permutation } = lu(A);
      expectClose(lower.mmul(upper), A.pick(permutation));
    }
  });

  it.each([false, true])('has a QR factorisation (pivoting: %s)', (pivot) => {
    for (const A of matrices) expectQr(A, pivot);
  });

  it('has a singular value decomposition', () => matrices.forEach(expectSvd));

  it('has a symmetric part with orthonormal eigenvectors', () => {
    for (const A of matrices.map(symmetrize)) {
      const { values, vectors } = symmetricEigen(A);
      expectOrthonormal(vectors);
      expectClose(timesTranspose(scaleColumns(vectors, values), vectors), A);
      expect(symmetricEigenvalues(A)).toEqual(values);
    }
  });
});

describe('rectangular matrices', () => {
  it.each([
    [0, 3],
    [3, 0],
    [1, 6],
    [6, 1],
    [40, 23],
    [23, 40],
    [300, 45],
    [45, 300],
  ])('factor at %i x %i', (m, n) => {
    expectQr(random(m, n), false);
    expectQr(random(m, n), true);
    expectSvd(random(m, n));
  });

  it.each([
    [50, 12],
    [12, 50],
    [20, 20],
  ])('reveal their rank at %i x %i', (m, n) => {
    const A = random(m, 5).mmul(random(5, n));
    const [range, kernel, plus] = [orthonormalBasis(A), nullSpace(A), pseudoInverse(A)];
    expect([rank(A), range.columns, kernel.columns]).toEqual([5, 5, n - 5]);
    expectClose(range.mmul(transposeTimes(range, A)), A);
    expectClose(A.mmul(kernel), zeros(m, n - 5), 1e-14, frobeniusNorm(A));
    expectClose(multiply(A, plus, A), A);
    expectClose(leastSquares(A, random(m, 2)), plus.mmul(random(m, 2)));
    const Z = compressFactor(A, 1e-13);
    expect(Z.columns).toBe(5);
    expectClose(timesTranspose(Z, Z), timesTranspose(A, A));
  });
});

describe('singular values', () => {
  it('of a graded bidiagonal matrix multiply to its determinant, so even the smallest is accurate', () => {
    for (const d of [grades(30, 40), grades(30, 40).reverse()]) {
      const values = singularValues(
        DenseMatrix.generate(30, 30, (i, j) => (j === i || j === i + 1 ? d[i] : 0)),
      );
      const descending = d.toSorted((a, b) => b - a);
      expect(values.reduce((ratio, value, i) => (ratio * value) / descending[i], 1)).toBeCloseTo(1, 12);
    }
  });

  it('of a complex matrix have the right sum of squares and product', () => {
    const A = new ComplexMatrix(random(4, 4), random(4, 4, 2));
    const values = singularValues(A);
    const { re, im } = complexLu(A).determinant;
    expect(Math.hypot(...values)).toBeCloseTo(frobeniusNorm(A.magnitude()), 12);
    expect(values.reduce((product, value) => product * value)).toBeCloseTo(Math.hypot(re, im), 11);
    expect(spectralNorm(A)).toBe(values[0]);
  });
});

describe('linear systems', () => {
  it.each(SIZES)('are solved at size %i', (n) => {
    const [A, B] = [random(n, n), random(n, 3)];
    const small = (X: DenseMatrix) => frobeniusNorm(A) * frobeniusNorm(X);
    const [X, Y, W] = [solve(A, B), lu(A).solveTransposed(B), solveRight(B.transpose(), A)];
    expectClose(A.mmul(X), B, 1e-14, small(X));
    expectClose(transposeTimes(A, Y), B, 1e-14, small(Y));
    expectClose(W.mmul(A), B.transpose(), 1e-14, small(W));

    const Z = new ComplexMatrix(A, random(n, n, 5));
    const factors = complexLu(Z);
    for (const [matrix, solution] of [
      [Z, factors.solve(B)],
      [Z.transpose(), factors.solveTransposed(B)],
    ]) {
      expectClose(
        matrix.mmul(solution).minus(B).magnitude(),
        zeros(n, 3),
        1e-14,
        small(solution.magnitude()),
      );
    }
  });

  it('are solved whatever the scaling of rows and columns', () => {
    const d = grades(12, 32);
    const A = scaleColumns(
      scaleRows(random(12, 12), d),
      d.map((value) => 1 / value),
    );
    expectClose(
      scaleRows(
        solve(A, scaleRows(random(12, 1), d)),
        d.map((value) => 1 / value),
      ),
      solve(random(12, 12), random(12, 1)),
      1e-11,
    );
  });

  it('report the determinant and the condition', () => {
    expect(
      lu([
        [0, 2],
        [3, 1],
      ]).determinant,
    ).toBe(-6);
    const A = random(40, 40);
    const ratio = lu(A).rcond * oneNorm(A) * oneNorm(inverse(A));
    expect(ratio).toBeGreaterThan(0.999);
    expect(ratio).toBeLessThan(3);
  });

  it('refuse singular and non-finite matrices by name', () => {
    expect(() => inverse(KINDS['rank-deficient'](12), 'E')).toThrow(failure('singular', /^E is singular/));
    expect(() => lu(zeros(2, 2)).solve(identity(2))).toThrow(failure('singular', /pivot 1/));
    expect(() => svd([[1, NaN]])).toThrow(failure('not-finite', /row 1, column 2/));
  });
});

describe('definite matrices', () => {
  it.each(SIZES)('have a Cholesky factor at size %i', (n) => {
    const A = addIdentity(timesTranspose(random(n, n), random(n, n)), 1);
    const L = cholesky(A);
    expectZeroBelow(L.transpose());
    expectClose(timesTranspose(L, L), A);
    const half = solveTriangular(L, A, { lower: true });
    expectClose(solveTriangular(L, half, { lower: true, transposed: true }), identity(n), 1e-12);
  });

  it('have a factor when rounding makes them indefinite, but not when they are', () => {
    const A = rotated(diagonal([4, 1, 1e-3, 0, -1e-15]));
    const Z = semidefiniteFactor(A);
    expectClose(timesTranspose(Z, Z), A);
    const indefinite = rotated(diagonal([4, 1, -0.1]));
    expect(isPositiveDefinite(indefinite)).toBe(false);
    expect(() => cholesky(indefinite)).toThrow(failure('not-positive-definite'));
    expect(() => semidefiniteFactor(indefinite)).toThrow(failure('not-positive-definite', /-0.100/));
  });
});
