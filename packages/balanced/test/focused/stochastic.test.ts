import {
  add,
  continuousRiccati,
  eigenvalues,
  identity,
  lyapunov,
  scale,
  singularValues,
  timesTranspose,
} from '@mor/linalg';
import {
  difference,
  frequencyResponse,
  inverseSystem,
  peakGain,
  series,
  stateSpace,
  transmissionZeros,
  isStable,
} from '@mor/lti';
import { expect, test } from 'vitest';
import { stochasticAnalysis, stochasticTruncation, timeLimitedTruncation } from '../../src/index.js';
import { outerInverse } from '../../src/internal.js';
import {
  badlyScaled,
  expectClose,
  expectRefusal,
  expectSameMatrix,
  expectSameResponse,
  randomModel,
  seeds,
} from './support.js';

const square = (seed: number, sampleTime = 0) =>
  randomModel(seed, 7, 1 + (seed % 2), 1 + (seed % 2), sampleTime);

test.each(seeds(6))('the outer inverse is stable and makes the model all-pass (seed %d)', (seed) => {
  const system = square(seed);
  const W = outerInverse(system);
  expect(isStable(W)).toBe(true);
  for (const value of frequencyResponse(series(system, W), [0, 0.7, 5]))
    for (const size of singularValues(value)) expectClose(size, 1, 1e-8);
});

test.each(seeds(6))(
  'the singular values are those of the Riccati equation, 1 for each unstable zero (seed %d)',
  (seed) => {
    const system = square(seed);
    const { A, B, C, D } = system;
    const P = lyapunov(A, timesTranspose(B, B));
    const input = add(timesTranspose(P, C), timesTranspose(B, D));
    const R = scale(timesTranspose(D, D), -1);
    const { X } = continuousRiccati({ A, B: input, Q: scale(A, 0), R, S: scale(C.transpose(), -1) });
    const expected = eigenvalues(P.mmul(X))
      .map(({ re }) => Math.sqrt(re))
      .sort((a, b) => b - a);
    const got = stochasticAnalysis(system).singularValues;
    for (const k of seeds(5)) expectClose(got[k], expected[k], 1e-6);
    expect(got.filter((value) => value > 1 - 1e-9).length).toBe(
      transmissionZeros(system).filter(({ re }) => re > 0).length,
    );
  },
);

test.each([0, 0.1])('the result is stable and within its relative bound at sample time %d', (sampleTime) => {
  let checked = 0;
  for (const seed of seeds(12)) {
    const system = square(seed, sampleTime);
    const analysis = stochasticAnalysis(system);
    for (const order of [2, 4, 6]) {
      for (const technique of ['truncate', 'residualize'] as const) {
        const { model, stable, relativeErrorBound, errorBound } = analysis.reduce({ order, technique });
        expect(errorBound).toBeNull();
        expect(relativeErrorBound === null).toBe(analysis.singularValues[order] > 1 - 1e-8);
        if (relativeErrorBound === null) continue;
        expect(stable).toBe(true);
        const relative = series(difference(system, model), inverseSystem(system));
        expect(peakGain(relative).gain).toBeLessThanOrEqual(relativeErrorBound * (1 + 1e-6));
        checked++;
      }
    }
  }
  expect(checked).toBeGreaterThan(40);
});

test('a large D makes the relative error an absolute one', () => {
  const system = { ...square(1), D: scale(identity(2), 1e7) };
  const options = { window: [0.2, 2], order: 3 } as const;
  const [relative, absolute] = [stochasticTruncation, timeLimitedTruncation].map(
    (method) => method(system, options).model,
  );
  expectSameResponse(stateSpace({ ...relative, D: 0 }), stateSpace({ ...absolute, D: 0 }), 1e-5);
});

test('the result depends on no coordinates, and a long window changes nothing', () => {
  const system = square(3);
  const { model } = stochasticTruncation(system, { order: 5 });
  expectSameResponse(stochasticTruncation(badlyScaled(system, 'mixed'), { order: 5 }).model, model, 1e-8);
  expectSameResponse(stochasticTruncation(system, { order: 5, window: [0, 500] }).model, model, 1e-7);
});

test('a singular D is regularised, said so, and put back', () => {
  const system = stateSpace({ ...square(2), D: 0 });
  const result = stochasticTruncation(system, { order: 5, regularization: 1e-3 });
  expect(result).toMatchObject({ regularization: 1e-3, relativeErrorBound: null });
  expect(result.warnings[0]).toMatch(/D is singular.*0.001/);
  expectSameMatrix(result.model.D, system.D, 0);
  const explicit = stochasticTruncation(stateSpace({ ...system, D: 1e-3 }), { order: 5 }).model;
  expectSameResponse(result.model, stateSpace({ ...explicit, D: 0 }), 1e-7);
});

test('what has no relative error is refused by name', () => {
  expectRefusal(
    () => stochasticTruncation(randomModel(1, 4, 1, 2, 0), { order: 2 }),
    'dimension-mismatch',
    /as many inputs/,
  );
  expectRefusal(
    () => stochasticTruncation(square(1, 1), { order: 2, window: [0, 5] }),
    'unsupported',
    /continuous/,
  );
  const blocking = stateSpace({
    A: [
      [-1, 0],
      [0, -2],
    ],
    B: [[1], [1]],
    C: [[-0.5, -1]],
    D: 1,
  });
  expectRefusal(() => stochasticTruncation(blocking, { order: 1 }), 'no-solution', /imaginary axis/);
});
