import { describe, expect, it } from 'vitest';
import {
  add,
  Complex,
  complexLogm,
  ComplexMatrix,
  DenseMatrix,
  diagonal,
  expm,
  expmFrechet,
  identity,
  logm,
  logmFrechet,
  matrixPower,
  multiply,
  scale,
  sqrtm,
  subtract,
} from '../../src/index.js';
import { contractive, expectClose, failure, jordan, random, rotated, SIZES, stable } from './samples.js';

describe('the matrix exponential', () => {
  it.each([1e-9, 0.5, 3, 200])('is a rotation by %f for a skew matrix', (t) => {
    expectClose(
      expm([
        [0, t],
        [-t, 0],
      ]),
      DenseMatrix.from([
        [Math.cos(t), Math.sin(t)],
        [-Math.sin(t), Math.cos(t)],
      ]),
    );
  });

  it('keeps the digits of both the slow and the fast modes of a stiff matrix', () => {
    const E = expm([
      [-1e-3, 1, 0],
      [0, -50, 1],
      [0, 0, -1e9],
    ]);
    expect(E.get(0, 0) / Math.exp(-1e-3)).toBeCloseTo(1, 14);
    expect(E.get(1, 1) / Math.exp(-50)).toBeCloseTo(1, 12);
  });

  it('sums the series of a nilpotent matrix', () => {
    const factorial = (k: number): number => (k < 2 ? 1 : k * factorial(k - 1));
    expectClose(
      expm(scale(jordan(7, 0), 30)),
      DenseMatrix.generate(7, 7, (i, j) => (j < i ? 0 : 30 ** (j - i) / factorial(j - i))),
    );
  });

  it('reports overflow', () => expect(() => expm([[1000]])).toThrow(failure('overflow')));
});

describe('the logarithm and the square root', () => {
  it.each(SIZES)('invert the exponential and the square at size %i', (n) => {
    const A = scale(stable(n), 2);
    expectClose(logm(expm(A)), A);
    expectClose(sqrtm(expm(A)), expm(scale(A, 0.5)));
  });

  it('handle defective matrices and eigenvalues beside the negative axis', () => {
    for (const A of [
      rotated(jordan(6, 3)),
      DenseMatrix.from([
        [-1, 0.01],
        [-0.01, -1],
      ]),
      DenseMatrix.from([
        [1e-6, 1e3],
        [0, 1e4],
      ]),
    ]) {
      expectClose(expm(logm(A)), A, 1e-12);
      expectClose(matrixPower(sqrtm(A), 2), A, 1e-12);
    }
  });

  it('extend to complex matrices', () => {
    const values = [Complex.of(-1, 2), Complex.of(3, -0.5), Complex.of(0, 1)];
    const withSpectrum = (zs: Complex[]) =>
      new ComplexMatrix(rotated(diagonal(zs.map(({ re }) => re))), rotated(diagonal(zs.map(({ im }) => im))));
    const [actual, expected] = [complexLogm(withSpectrum(values)), withSpectrum(values.map(Complex.log))];
    expectClose(actual.re, expected.re);
    expectClose(actual.im, expected.im);
  });

  it('refuse an eigenvalue on the branch cut', () => {
    expect(() => logm(rotated(diagonal([1, -2])))).toThrow(failure('no-solution', /-2/));
  });
});

describe('powers and derivatives', () => {
  it('multiply out', () => {
    const A = contractive(5);
    expectClose(matrixPower(A, 5), multiply(A, A, A, A, A));
    expectClose(matrixPower(A, 0), identity(5));
  });

  it('agree with central differences', () => {
    const [A, E, h] = [scale(stable(6), -1), random(6, 6), 1e-6];
    for (const [f, derivative] of [
      [expm, expmFrechet],
      [logm, logmFrechet],
    ] as const) {
      expectClose(derivative(A, E), scale(subtract(f(add(A, E, h)), f(add(A, E, -h))), 0.5 / h), 1e-8);
    }
  });
});
