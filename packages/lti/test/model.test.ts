import {
  addIdentity,
  Complex,
  ComplexMatrix,
  complexSolve,
  identity,
  seededRandom,
  SparseMatrix,
  sparseIdentity,
  timesTranspose,
  zeros,
} from '@mor/linalg';
import { describe, expect, test } from 'vitest';
import {
  denseStateLimit,
  difference,
  dual,
  evaluate,
  feedback,
  h2Norm,
  errorMeter,
  inverseSystem,
  parallel,
  poles,
  project,
  reusable,
  schurForm,
  series,
  standardForm,
  stateSpace,
  staticGain,
  transferFunction,
  zeroPoleGain,
} from '../src/index.js';
import {
  directValue,
  expectClose,
  expectRefusal,
  expectSameMatrix,
  expectSameResponse,
  randomModel,
} from './support.js';

const s = Complex.of(0.3, 1.1);
const one = { A: [[-1]], B: [[1]], C: [[1]] };

describe('stateSpace', () => {
  test('names the matrix that is wrong', () => {
    expectRefusal(() => stateSpace({ ...one, A: [[1, 2]] }), 'dimension-mismatch', /A must be square/);
    expectRefusal(
      () => stateSpace({ A: identity(2), B: [[1, 1]], C: [[1, 1]] }),
      'dimension-mismatch',
      /B transposed/,
    );
    expectRefusal(() => stateSpace({ ...one, D: [[1, 2]] }), 'dimension-mismatch', /D is 1 x 2/);
    expectRefusal(() => stateSpace({ ...one, E: identity(2) }), 'dimension-mismatch', /E is 2 x 2/);
    expectRefusal(() => stateSpace({ ...one, C: [[NaN]] }), 'not-finite', /C holds NaN/);
    expectRefusal(
      () => stateSpace({ ...one, A: SparseMatrix.from([[Infinity]]) }),
      'not-finite',
      /A holds Infinity/,
    );
    expectRefusal(() => stateSpace({ ...one, sampleTime: -1 }), 'invalid-argument', /sample time/);
    expectRefusal(() => stateSpace({ A: [[1]] } as never), 'invalid-argument', /B is missing/);
    expectRefusal(() => poles({ model: stateSpace(one) } as never), 'invalid-argument', /pass its `model`/);
  });
});

describe('standardForm', () => {
  const model = randomModel(1);
  const M = seededRandom(2).matrix(8, 8);
  const definite = addIdentity(timesTranspose(M, M), 1);

  test.each([M, definite])('removes E and keeps the response', (E) => {
    const system = stateSpace({ ...model, E });
    for (const keepCoordinates of [false, true]) {
      const standard = standardForm(system, { keepCoordinates });
      expect(standard.E).toBeUndefined();
      expectSameResponse(standard, system);
    }
  });

  test('keeps a symmetric pencil symmetric', () => {
    const A = addIdentity(timesTranspose(model.A, model.A), 1).neg();
    expect(standardForm(stateSpace({ ...model, A, E: definite })).A.isSymmetric()).toBe(true);
  });

  test('refuses a singular E, also one that rounding makes definite', () => {
    const thin = M.sliceColumns(0, 7);
    for (const E of [identity(8).set(3, 3, 0), timesTranspose(thin, thin)])
      expectRefusal(() => standardForm(stateSpace({ ...model, E })), 'singular', /E is singular.*algebraic/);
  });

  test('refuses a model above the limit before allocating', () => {
    const n = 100_000;
    const large = stateSpace({ A: sparseIdentity(n), B: zeros(n, 1), C: zeros(1, n) });
    expectRefusal(
      () => standardForm(large),
      'too-large',
      new RegExp(`${denseStateLimit} states.*balancedTruncation`),
    );
  });
});

describe('interconnections', () => {
  const [G, H, K] = [
    randomModel(3),
    randomModel(4, { states: 3 }),
    randomModel(5, { inputs: 3, outputs: 2 }),
  ];
  const [g, h, k] = [G, H, K].map((system) => directValue(system, s));

  test('match the algebra of their transfer functions', () => {
    expectSameMatrix(directValue(series(G, K, H), s), h.mmul(k).mmul(g));
    expectSameMatrix(directValue(parallel(G, H), s), g.plus(h));
    expectSameMatrix(directValue(difference(G, H), s), g.minus(h));
    expectSameMatrix(directValue(dual(G), s), g.transpose());
    for (const sign of [1, -1] as const) {
      const loop = new ComplexMatrix(identity(3)).plus(g.mmul(k), -sign);
      expectSameMatrix(directValue(feedback(G, K, { sign }), s), complexSolve(loop, g));
    }
    const square = series(G, K);
    expectSameMatrix(directValue(series(square, inverseSystem(square)), s), identity(2));
    expectSameResponse(project(G, seededRandom(1).matrix(8, 8), seededRandom(2).matrix(8, 8)), G);
  });

  test('refuse what does not fit', () => {
    expectRefusal(() => series(G, H), 'dimension-mismatch', /expected 3, got 2/);
    expectRefusal(
      () => parallel(G, randomModel(1, { sampleTime: 1 })),
      'sample-time-mismatch',
      /continuous.*discrete/,
    );
    expectRefusal(() => feedback(staticGain(-1)), 'singular', /algebraic loop/);
    expect(series(staticGain(identity(2)), randomModel(1, { sampleTime: 0.5 })).sampleTime).toBe(0.5);
  });
});

describe('transfer functions', () => {
  const value = (coefficients: number[]): Complex =>
    coefficients.reduce((sum, c) => Complex.add(Complex.multiply(sum, s), Complex.of(c)), Complex.of(0));

  test('a table of ratios', () => {
    const numerator = [
      [[0, 2, 1], [3]],
      [[1, 0, 1], [0]],
    ];
    const denominator = [
      [[2, 1, 3], [2]],
      [
        [1, 4, 5],
        [1, 1],
      ],
    ];
    const [got] = evaluate(transferFunction({ numerator, denominator }), [s]);
    for (const i of [0, 1]) {
      for (const j of [0, 1]) {
        const expected = Complex.divide(value(numerator[i][j]), value(denominator[i][j]));
        expect(Complex.abs(Complex.subtract(got.get(i, j), expected))).toBeLessThan(1e-14);
      }
    }
  });

  test('every mix of real and complex zeros and poles', () => {
    const pair = (re: number, im: number): Complex[] => [Complex.of(re, im), Complex.of(re, -im)];
    const sets = [
      [],
      [Complex.of(2)],
      pair(-1, 3),
      [Complex.of(-4), Complex.of(0)],
      [Complex.of(-5), ...pair(0.5, 2)],
    ];
    const product = (roots: Complex[]): Complex =>
      roots.reduce((total, root) => Complex.multiply(total, Complex.subtract(s, root)), Complex.of(1));
    for (const zeros of sets) {
      for (const roots of sets.filter(({ length }) => length >= zeros.length)) {
        const got = directValue(zeroPoleGain({ zeros, poles: roots, gain: 3 }), s).get(0, 0);
        const expected = Complex.scale(Complex.divide(product(zeros), product(roots)), 3);
        expect(Complex.abs(Complex.subtract(got, expected))).toBeLessThan(1e-13 * Complex.abs(expected));
      }
    }
  });

  test('refusals', () => {
    expectRefusal(
      () => transferFunction({ numerator: [1, 0], denominator: [1] }),
      'invalid-argument',
      /improper/,
    );
    expectRefusal(() => transferFunction({ numerator: [1], denominator: [0] }), 'invalid-argument', /zero/);
    expectRefusal(() => zeroPoleGain({ poles: [Complex.of(-1, 1)] }), 'invalid-argument', /conjugate/);
  });
});

describe('reusable', () => {
  test('notices a changed entry', () => {
    const system = reusable(stateSpace(one));
    const meter = errorMeter(system, { norm: 'h2' });
    expectClose(meter.measure(staticGain(0)).absolute, Math.sqrt(1 / 2), 1e-14);
    system.A.set(0, 0, -8);
    expectClose(h2Norm(system), 1 / 4, 1e-14);
    expectClose(meter.measure(staticGain(0)).absolute, 1 / 4, 1e-14);
  });

  test('hands out nothing that it keeps', () => {
    const system = reusable(randomModel(6));
    schurForm(system).A.mul(2);
    expectSameResponse(schurForm(system), system);
  });
});
