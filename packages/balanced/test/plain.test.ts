import {
  addIdentity,
  DenseMatrix,
  diagonal,
  eigenvalues,
  identity,
  lyapunov,
  maxNorm,
  scale,
  scaleColumns,
  scaleRows,
  seededRandom,
  spectralNorm,
  stein,
  subtract,
  timesTranspose,
  transposeTimes,
} from '@mor/linalg';
import {
  dcGain,
  type DenseStateSpace,
  difference,
  hinfNorm,
  massSpringDamper,
  modelError,
  parallel,
  penzlModel,
  poles,
  project,
  type Progress,
  series,
  type StateSpace,
  stateSpace,
  staticGain,
  zeroPoleGain,
} from '@mor/lti';
import { describe, expect, test } from 'vitest';
import {
  balancedAnalysis,
  balancedResidualization,
  balancedTruncation,
  hankelNormApproximation,
  hankelSingularValues,
} from '../src/index.js';

const techniques = ['truncate', 'residualize', 'hankel'] as const;

function randomModel(
  seed: number,
  states: number,
  inputs: number,
  outputs: number,
  sampleTime = 0,
): DenseStateSpace {
  const random = seededRandom(seed);
  const M = random.matrix(states, states);
  const A = scale(M, 0.98 / spectralNorm(M));
  const [B, C, D] = [
    random.matrix(states, inputs),
    random.matrix(outputs, states),
    random.matrix(outputs, inputs),
  ];
  return stateSpace({ A: sampleTime > 0 ? A : addIdentity(A, -1), B, C, D, sampleTime });
}

const mixed = (system: StateSpace): DenseStateSpace =>
  project(system, seededRandom(9).matrix(system.states, system.states));
const refusal = (code: string, message: RegExp): Error =>
  expect.objectContaining({ code, message: expect.stringMatching(message) });

describe.each([0, 0.1])('at sample time %d', (sampleTime) => {
  test('the singular values are the roots of the eigenvalues of P Q', () => {
    const system = randomModel(1, 6, 2, 3, sampleTime);
    const { A, B, C } = system;
    const solver = sampleTime > 0 ? stein : lyapunov;
    const product = solver(A, timesTranspose(B, B)).mmul(solver(A.transpose(), transposeTimes(C, C)));
    const expected = eigenvalues(product)
      .map(({ re }) => Math.sqrt(re))
      .sort((a, b) => b - a);
    hankelSingularValues(system).forEach((value, k) => expect(value / expected[k]).toBeCloseTo(1, 7));
  });

  test.each(techniques)('%s is stable and within its bounds at every order and shape', (technique) => {
    for (let seed = 0; seed < 9; seed++) {
      const system = randomModel(seed, 7, 1 + (seed % 3), 1 + Math.floor(seed / 3), sampleTime);
      const analysis = balancedAnalysis(system);
      for (const order of [1, 2, 4, 6, 7]) {
        const { model, stable, errorBound, singularValues } = analysis.reduce({ order, technique });
        expect([model.states, model.sampleTime, stable]).toEqual([order, sampleTime, true]);
        const { absolute } = modelError(system, model);
        const rounding = 1e-11 * singularValues[0];
        expect(absolute).toBeLessThanOrEqual((errorBound ?? 0) + rounding);
        expect(absolute).toBeGreaterThanOrEqual((singularValues[order] ?? 0) - rounding);
        expect(
          Math.abs((errorBound ?? 0) - (analysis.errorBound(order, technique) ?? 0)),
        ).toBeLessThanOrEqual(rounding);
      }
    }
  });

  test('each technique keeps what it promises', () => {
    const system = randomModel(2, 9, 2, 3, sampleTime);
    expect(balancedTruncation(system, { order: 3 }).model.D).toEqual(system.D);
    expect(
      maxNorm(subtract(dcGain(balancedResidualization(system, { order: 3 }).model), dcGain(system))),
    ).toBeLessThan(1e-12);
    const { model, singularValues } = hankelNormApproximation(system, { order: 3 });
    expect(hankelSingularValues(difference(system, model))[0] / singularValues[3]).toBeCloseTo(1, 9);
  });

  test.each(techniques)('%s keeps unstable poles and counts them', (technique) => {
    const unstable = stateSpace({
      ...randomModel(4, 2, 2, 3, sampleTime),
      A: diagonal([3, Number(sampleTime > 0)]),
    });
    const system = mixed(parallel(randomModel(3, 8, 2, 3, sampleTime), unstable));
    for (const order of [2, 5]) {
      const { model, stable, warnings, errorBound } = balancedTruncation(system, { order, technique });
      expect([model.states, stable]).toEqual([order, false]);
      expect(poles(model)[0].re).toBeCloseTo(3, 10);
      expect(warnings.join()).toMatch(/Kept 2 unstable/);
      expect(modelError(system, model).absolute).toBeLessThanOrEqual(errorBound ?? 0);
    }
    expect(() => balancedTruncation(system, { order: 1 })).toThrow(refusal('invalid-order', /at least 2/));
  });
});

test.each([1e-6, 1e-10])(
  'a pole at −%d is stable, counts among the singular values and is kept exactly',
  (rate) => {
    const system = parallel(randomModel(5, 6, 1, 1), zeroPoleGain({ poles: [-rate] }));
    for (const technique of techniques) {
      const { model, stable, warnings, singularValues, errorBound } = balancedTruncation(system, {
        order: 3,
        technique,
      });
      expect([model.states, stable]).toEqual([3, true]);
      expect(singularValues[0] * 2 * rate).toBeCloseTo(1, 4);
      expect(warnings.join()).toMatch(/Kept 1 slow pole/);
      expect(modelError(system, model).absolute).toBeLessThanOrEqual(errorBound ?? 0);
    }
  },
);

test('the boundary keeps further poles, and a stiff model needs none kept', () => {
  const system = parallel(randomModel(5, 6, 1, 1), zeroPoleGain({ poles: [-1e-3] }));
  expect([0, 1e-2].map((boundary) => balancedAnalysis(system, { boundary }).keptStates)).toEqual([0, 1]);
  const stiff = parallel(randomModel(5, 3, 1, 1), zeroPoleGain({ poles: [-1e9] }));
  expect(balancedTruncation(stiff, { order: 1 })).toMatchObject({ stable: true, warnings: [] });
});

test.each([1e-150, 1e160])('a gain of %d changes nothing else', (gain) => {
  const system = massSpringDamper({ masses: 6 });
  const scaled = stateSpace({ ...system, C: scale(system.C, gain) });
  for (const technique of techniques) {
    const [got, expected] = [scaled, system].map((G) =>
      modelError(G, balancedTruncation(G, { order: 4, technique }).model),
    );
    expect(got.relative / expected.relative).toBeCloseTo(1, 8);
  }
});

test.each(techniques)('%s returns the minimal model for an order above it', (technique) => {
  const minimal = randomModel(6, 3, 1, 2);
  const hidden = stateSpace({ ...randomModel(7, 4, 1, 2), B: new DenseMatrix(4, 1), D: 0 });
  for (const system of [
    parallel(minimal, hidden),
    mixed(parallel(minimal, hidden)),
    parallel(minimal, minimal),
  ]) {
    const { model, warnings } = balancedTruncation(system, { order: 5, technique });
    expect(model.states).toBe(3);
    expect(warnings.join()).toMatch(/order is 3, not 5.*minimal/);
    expect(modelError(system, model).relative).toBeLessThan(1e-11);
  }
  expect(balancedTruncation(difference(minimal, minimal), { order: 2, technique }).model.states).toBe(0);
});

test('a tolerance gives the least order that guarantees it, or an error', () => {
  const system = massSpringDamper({ masses: 20 });
  const analysis = balancedAnalysis(system);
  for (const tolerance of [1e-1, 1e-4, 1e-8]) {
    const { model } = analysis.reduce({ tolerance });
    expect(modelError(system, model).relative).toBeLessThanOrEqual(tolerance);
    expect(analysis.errorBound(model.states - 1)).toBeGreaterThan(tolerance * analysis.singularValues[0]);
  }
  expect(() => analysis.reduce({ tolerance: 1e-30 })).toThrow(refusal('tolerance-not-met', /The best is/));
});

test('the result holds under E and under 16 decades of scaling, and the input is left alone', () => {
  const system = randomModel(8, 12, 2, 2);
  const factors = Array.from({ length: 12 }, (_, i) => 10 ** ((16 * ((5 * i) % 12)) / 11 - 8));
  const { A, B, C, D } = system;
  const scaled = stateSpace({
    A: scaleColumns(A, factors),
    B,
    C: scaleColumns(C, factors),
    D,
    E: scaleColumns(identity(12), factors),
  });
  const rows = stateSpace({ A: scaleRows(A, factors), B: scaleRows(B, factors), C, D, E: diagonal(factors) });
  for (const technique of techniques) {
    const expected = balancedTruncation(system, { order: 4, technique }).model;
    for (const other of [scaled, rows]) {
      const before = structuredClone(other);
      const { model } = balancedTruncation(other, { order: 4, technique });
      expect(model.E).toBeUndefined();
      expect(modelError(expected, model).relative).toBeLessThan(1e-9);
      model.D.mul(2);
      expect(structuredClone(other)).toEqual(before);
    }
  }
});

test('a tie at the cut is reported', () => {
  const allPass = zeroPoleGain({ zeros: [1, 2], poles: [-1, -2] });
  expect(balancedTruncation(allPass, { order: 1 }).warnings.join()).toMatch(/coincide/);
  const { model, warnings } = hankelNormApproximation(series(allPass, staticGain(2)), { order: 1 });
  expect(model.states).toBe(0);
  expect(warnings.join()).toMatch(/only 0 states/);
});

test('the Hankel-norm bound holds with a long antistable part', () => {
  for (const system of [penzlModel({ realPoles: 60 }), massSpringDamper({ masses: 40, damping: 0.02 })]) {
    const { model, errorBound } = hankelNormApproximation(system, { order: 8 });
    expect(hinfNorm(difference(system, model))).toBeLessThanOrEqual((errorBound ?? 0) * (1 + 1e-8));
  }
});

test('bad requests are refused, and an abort is honoured', () => {
  const system = randomModel(1, 4, 1, 1);
  for (const order of [0, -1, 2.5, NaN, 5])
    expect(() => balancedTruncation(system, { order })).toThrow(refusal('invalid-order', /order/));
  expect(() => balancedTruncation(system, {})).toThrow(refusal('invalid-argument', /order or a tolerance/));
  expect(() => balancedTruncation(system, { order: 2, tolerance: 0.1 })).toThrow(
    refusal('invalid-argument', /not both/),
  );
  expect(() => balancedTruncation(system, { order: 2, technique: 'x' as never })).toThrow(
    refusal('invalid-argument', /one of/),
  );
  const controller = new AbortController();
  const onProgress = ({ stage }: Progress): void => void (stage === 'Gramians' && controller.abort());
  expect(() => balancedTruncation(system, { order: 2, onProgress, signal: controller.signal })).toThrow(
    refusal('aborted', /Gramians/),
  );
});

test('a focus that the method cannot serve is reported', () => {
  const options = { order: 2, band: [0, 1] };
  const system = stateSpace({
    A: [
      [-1, 1],
      [0, -2],
    ],
    B: [[0], [1]],
    C: [[1, 0]],
  });
  expect(balancedTruncation(system, options).warnings).toEqual(['This method ignores the band.']);
});
