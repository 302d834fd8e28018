import { describe, expect, it } from 'vitest';
import {
  add,
  addIdentity,
  blockDiagonal,
  Complex,
  ComplexMatrix,
  complexSolve,
  continuousRiccati,
  DenseMatrix,
  diagonal,
  discreteRiccati,
  discreteSylvester,
  eigenvalues,
  frobeniusNorm,
  identity,
  lyapunov,
  lyapunovFactor,
  multiply,
  resolventProducts,
  scale,
  scaleColumns,
  scaleRows,
  schur,
  shiftedSolve,
  solve,
  stein,
  steinFactor,
  subtract,
  sylvester,
  timesTranspose,
  transposeTimes,
  vstack,
  zeros,
} from '../../src/index.js';
import {
  contractive,
  expectClose,
  failure,
  grades,
  jordan,
  random,
  rotated,
  SIZES,
  stable,
} from './samples.js';

const gram = (Z: DenseMatrix) => timesTranspose(Z, Z);
const shapes = (A: DenseMatrix) => [A, schur(A).T, schur(A).T.transpose()];

function expectGramian(A: DenseMatrix, B: DenseMatrix, X: DenseMatrix, discrete: boolean) {
  const moved = discrete ? subtract(multiply(A, X, A.transpose()), X) : add(A.mmul(X), timesTranspose(X, A));
  expectClose(scale(moved, -1), gram(B), 1e-14, (1 + frobeniusNorm(A)) * frobeniusNorm(X));
}

describe.each([
  {
    time: 'continuous',
    discrete: false,
    make: stable,
    general: sylvester,
    symmetric: lyapunov,
    factor: lyapunovFactor,
  },
  {
    time: 'discrete',
    discrete: true,
    make: contractive,
    general: discreteSylvester,
    symmetric: stein,
    factor: steinFactor,
  },
])('$time equations', ({ discrete, make, general, symmetric, factor }) => {
  it.each(SIZES)('of Sylvester type hold at size %i, for full and triangular coefficients', (n) => {
    for (const A of shapes(make(n))) {
      for (const B of [make(0), make(1), ...shapes(make(7, 2)), make(60, 2)]) {
        const C = random(n, B.rows);
        const X = general(A, B, C);
        expectClose(discrete ? subtract(X, multiply(A, X, B)) : scale(add(A.mmul(X), X.mmul(B)), -1), C);
      }
    }
  });

  it.each(SIZES)('of Lyapunov type hold at size %i, whole and as factors', (n) => {
    for (const A of shapes(make(n))) {
      for (const B of [random(n, 0), random(n, 1), random(n, 3), random(n, n + 2)]) {
        expectGramian(A, B, symmetric(A, gram(B)), discrete);
        expectGramian(A, B, gram(factor(A, B)), discrete);
      }
    }
  });

  it('have factors for defective, uncontrollable and barely damped models', () => {
    const [real, damping] = discrete ? [0.5, 1 - 1e-9] : [-1, -1e-9];
    const pair = (re: number, b: number, c: number) =>
      DenseMatrix.from([
        [re, b],
        [c, re],
      ]);
    const cases = [
      [rotated(jordan(8, real)), random(8, 1)],
      [blockDiagonal(make(5), make(6)), vstack(random(5, 2), zeros(6, 2))],
      [blockDiagonal(make(4), make(4)), vstack(random(4, 1), random(4, 1))],
      [pair(damping, 1e-5, -1e-5), random(2, 2)],
      [
        add(blockDiagonal(diagonal([real]), pair(real, 1e-14, -1e-14)), jordan(3, 0).set(1, 2, 0)),
        random(3, 1),
      ],
      [jordan(5, discrete ? 0 : -1), random(5, 2)],
    ];
    for (const [A, B] of cases) expectGramian(A, B, gram(factor(A, B)), discrete);
  });

  it('drop the columns of a factor that vanish', () => {
    const poles = Array.from({ length: 200 }, (_, i) => (discrete ? i / 400 : -1 - i / 100));
    const [A, B] = [diagonal(poles), random(200, 1)];
    const Z = factor(A, B);
    expect(Z.columns).toBeLessThan(120);
    expectGramian(A, B, gram(Z), discrete);
  });

  it('do not depend on a scaling over 16 decades', () => {
    const d = grades(10, 16);
    const inverse = d.map((value) => 1 / value);
    const Z = factor(scaleColumns(scaleRows(make(10), d), inverse), scaleRows(random(10, 2), d));
    expectClose(gram(scaleRows(Z, inverse)), gram(factor(make(10), random(10, 2))), 1e-12);
  });

  it('name the eigenvalues that make them singular', () => {
    const A = rotated(diagonal(discrete ? [2, 0.5, 0.1] : [2, -2, -5]));
    expect(() => symmetric(A, identity(3))).toThrow(
      failure('singular', discrete ? /0\.5.*multiply to 1/ : /-2.*sum to 0/),
    );
    expect(() => factor(A, identity(3))).toThrow(failure('unstable', /but 2 is outside/));
  });
});

describe('the resolvent', () => {
  it.each([0, 1, 2, 9, 70])('agrees with a complex LU at size %i', (n) => {
    const points = [Complex.of(0), Complex.of(0.3, 2), Complex.of(0, -40)];
    for (const A of shapes(stable(n))) {
      for (const [B, C] of [
        [random(n, 2), random(3, n)],
        [random(n, 3), random(1, n)],
      ]) {
        resolventProducts(A, B, C, points).forEach((G, k) => {
          const X = complexSolve(
            new ComplexMatrix(addIdentity(scale(A, -1), points[k].re), scale(identity(n), points[k].im)),
            B,
          );
          const expectSame = (actual: ComplexMatrix, expected: ComplexMatrix) =>
            expectClose(vstack(actual.re, actual.im), vstack(expected.re, expected.im), 1e-12);
          expectSame(
            G,
            X.map((part) => C.mmul(part)),
          );
          expectSame(
            shiftedSolve(A, points[k], new ComplexMatrix(zeros(n, B.columns), B)),
            X.times(Complex.of(0, 1)),
          );
        });
      }
    }
  });

  it('refuses an eigenvalue', () => {
    expect(() =>
      shiftedSolve(
        [
          [0, 1],
          [-1, 0],
        ],
        Complex.of(0, 1),
        identity(2),
      ),
    ).toThrow(failure('singular', /0\+1j/));
  });
});

describe('Riccati equations', () => {
  const problem = (n: number) => {
    const [C, D] = [random(n + 2, n), random(n + 2, 2)];
    return {
      A: addIdentity(contractive(n), 0.1),
      B: random(n, 2),
      Q: transposeTimes(C, C),
      R: transposeTimes(D, D),
      S: transposeTimes(C, D),
    };
  };

  it.each([0, 1, 2, 5, 8])('have a stabilising continuous solution at size %i', (n) => {
    const { A, B, Q, R, S } = problem(n);
    const { X, gain } = continuousRiccati({ A, B, Q, R, S });
    const cross = add(X.mmul(B), S);
    expectClose(gain, solve(R, cross.transpose()), 1e-11);
    expectClose(add(add(transposeTimes(A, X), X.mmul(A)), Q), cross.mmul(gain), 1e-11);
    expect(eigenvalues(subtract(A, B.mmul(gain))).every(({ re }) => re < 0)).toBe(true);
  });

  it.each([0, 1, 2, 5, 40])(
    'have a stabilising discrete solution at size %i, also for singular A and R',
    (n) => {
      for (const { A, B, Q, R, S } of [
        problem(n),
        { ...problem(n + 2), A: jordan(n + 2, 0), R: zeros(2, 2), S: zeros(n + 2, 2) },
      ]) {
        const { X, gain } = discreteRiccati({ A, B, Q, R, S });
        const cross = add(multiply(A.transpose(), X, B), S);
        expectClose(add(R, multiply(B.transpose(), X, B)).mmul(gain), cross.transpose(), 1e-11);
        expectClose(add(multiply(A.transpose(), X, A), Q), add(X, cross.mmul(gain)), 1e-12);
        expect(eigenvalues(subtract(A, B.mmul(gain))).every((pole) => Complex.abs(pole) < 1)).toBe(true);
      }
    },
  );

  it('match closed forms, with an indefinite R and with a zero solution', () => {
    expect(continuousRiccati({ A: [[-2]], B: [[1]], Q: [[3]], R: [[-1]] }).X.get(0, 0)).toBeCloseTo(1, 14);
    expect(discreteRiccati({ A: [[1]], B: [[1]], Q: [[1]], R: [[1]] }).X.get(0, 0)).toBeCloseTo(
      (1 + Math.sqrt(5)) / 2,
      14,
    );
    const free = { B: random(4, 1), Q: zeros(4, 4), R: [[1]] };
    expect(frobeniusNorm(continuousRiccati({ A: stable(4), ...free }).X)).toBeLessThan(1e-14);
    expect(frobeniusNorm(discreteRiccati({ A: contractive(4), ...free }).X)).toBeLessThan(1e-14);
  });

  it('say when there is no stabilising solution', () => {
    const unreachable = { A: diagonal([2, -0.5]), B: [[0], [1]], Q: identity(2), R: [[1]] };
    expect(() => continuousRiccati(unreachable)).toThrow(failure('no-solution'));
    expect(() => discreteRiccati(unreachable)).toThrow(failure('no-solution'));
    expect(() =>
      continuousRiccati({
        A: stable(6),
        B: random(6, 2),
        Q: scale(identity(6), 50),
        R: scale(identity(2), -1),
      }),
    ).toThrow(failure('no-solution'));
  });
});
