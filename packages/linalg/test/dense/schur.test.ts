import { describe, expect, it } from 'vitest';
import {
  balance,
  Complex,
  ComplexMatrix,
  DenseMatrix,
  diagonal,
  eigen,
  eigenvalues,
  frobeniusNorm,
  hessenberg,
  multiply,
  polynomialRoots,
  reorderSchur,
  scaleColumns,
  scaleRows,
  schur,
  type SchurForm,
  zeros,
} from '../../src/index.js';
import { expectClose, expectOrthonormal, expectZeroBelow, grades, KINDS, random, SIZES } from './samples.js';

function expectSchur(A: DenseMatrix, { T, U, eigenvalues: values }: SchurForm) {
  expectOrthonormal(U);
  expectZeroBelow(T, 1);
  expectClose(multiply(U, T, U.transpose()), A);
  expect(values.map(({ im }) => im > 0)).toEqual(
    values.map((_, i) => i + 1 < T.rows && T.get(i + 1, i) !== 0),
  );
}

const byParts = (a: Complex, b: Complex) => a.re - b.re || a.im - b.im;

describe.each(Object.entries(KINDS))('a %s matrix', (_, make) => {
  const matrices = SIZES.map(make);

  it('has a Hessenberg form', () => {
    for (const A of matrices) {
      const { H, Q } = hessenberg(A);
      expectOrthonormal(Q);
      expectZeroBelow(H, 1);
      expectClose(multiply(Q, H, Q.transpose()), A);
    }
  });

  it('has a real Schur form, which can be reordered', () => {
    for (const A of [...matrices, make(230)]) {
      const form = schur(A);
      expectSchur(A, form);
      const border = 1e-3 * frobeniusNorm(A);
      const ordered = reorderSchur(form, ({ re }) => re > border);
      expectSchur(A, ordered);
      expect(ordered.selected).toBe(form.eigenvalues.filter(({ re }) => re > border).length);
      expect(ordered.eigenvalues.every(({ re }, i) => re > border === i < ordered.selected)).toBe(true);
    }
  });

  it('has eigenvectors of unit length', () => {
    for (const A of matrices) {
      const { values, vectors } = eigen(A);
      const spectrum = new ComplexMatrix(
        diagonal(values.map(({ re }) => re)),
        diagonal(values.map(({ im }) => im)),
      );
      const residual = vectors.map((part) => A.mmul(part)).minus(vectors.mmul(spectrum));
      expectClose(residual.magnitude(), zeros(A.rows, A.rows), 1e-12, frobeniusNorm(A));
      expect(frobeniusNorm(vectors.magnitude()) ** 2).toBeCloseTo(A.rows, 10);
    }
  });
});

describe('the Schur form', () => {
  it('carries a basis along instead of forming U', () => {
    for (const A of [random(150, 150), KINDS.reducible(40), KINDS.symmetric(40)]) {
      const basis = random(3, A.rows);
      expectClose(schur(A, { basis }).U, basis.mmul(schur(A).U));
    }
  });

  it('leaves a Schur form alone', () => {
    const { T } = schur(random(20, 20));
    expect(schur(T).T.data).toEqual(T.data);
  });
});

describe('eigenvalues', () => {
  it('survive a diagonal similarity over 16 decades', () => {
    const A = random(30, 30);
    const d = grades(30, 16);
    const scaled = scaleColumns(
      scaleRows(A, d),
      d.map((value) => 1 / value),
    );
    const expected = eigenvalues(A).sort(byParts);
    eigenvalues(scaled)
      .sort(byParts)
      .forEach((value, i) => expect(Complex.abs(Complex.subtract(value, expected[i]))).toBeLessThan(1e-12));
    const { scaling, matrix } = balance(scaled);
    expect(scaleRows(matrix, scaling).data).toEqual(scaleColumns(scaled, scaling).data);
  });

  it('give the roots of a polynomial', () => {
    const roots = polynomialRoots([0, 1, -1001.001, 1001.001, -1, 0]).sort(byParts);
    expect(roots[0]).toEqual({ re: 0, im: 0 });
    [1e-3, 1, 1e3].forEach((root, i) => expect(roots[i + 1].re / root).toBeCloseTo(1, 12));
    expect(polynomialRoots([3])).toEqual([]);
  });
});
