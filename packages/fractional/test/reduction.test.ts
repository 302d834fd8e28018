import { balancedTruncation } from '@mor/balanced';
import {
  add,
  addIdentity,
  blockDiagonal,
  columnVector,
  Complex,
  type DenseMatrix,
  hstack,
  identity,
  scale,
  spectralNorm,
  stein,
  timesTranspose,
  vstack,
  zeros,
} from '@mor/linalg';
import { butterworth, frequencyResponse, modelError, reusable, stateSpace, staticGain } from '@mor/lti';
import { describe, expect, it } from 'vitest';
import * as fractional from '../src/index.js';
import { gramianFactors } from '../src/reduction/gramians.js';
import {
  ANGLES,
  badlyScaled,
  expectRefusal,
  modelDistance,
  randomStable,
  relativeDistance,
  responseDistance,
  withPole,
} from './support.js';

const { fractionalAnalysis, fractionalError, fractionalStateSpace, fractionalTruncation } = fractional;
const system = randomStable(1, 0.7);
const weights = {
  inputWeight: randomStable(2, 0.9, 1, [2, 1]),
  outputWeight: randomStable(3, 1.2, 1, [2, 3]),
};
const ordinary = (model: typeof system) => stateSpace({ ...model, A: addIdentity(model.A, 1) });
const square = (Z: DenseMatrix): DenseMatrix => timesTranspose(Z, Z);
const valuesOf = (options: fractional.FractionalAnalysisOptions, model = system): DenseMatrix =>
  columnVector(fractionalAnalysis(model, options).singularValues);
const FOCUSES: fractional.FractionalAnalysisOptions[] = [
  {},
  { band: [0.1, 2] },
  { window: [2, 40] },
  weights,
  { ...weights, window: [0, 30] },
  { ...weights, band: [0, 1] },
];

describe('Gramians', () => {
  it('solve the Stein equation at order 1, where the method is ordinary balanced truncation', () => {
    const integer = randomStable(4, 1);
    const { system: turned, controllability } = gramianFactors(integer);
    expect(
      relativeDistance(square(controllability), stein(addIdentity(turned.A, 1), square(turned.B))),
    ).toBeLessThan(1e-12);
    const reduced = ordinary(fractionalTruncation(integer, { order: 3 }).model);
    const expected = balancedTruncation(ordinary(integer), { order: 3 }).model;
    expect(
      responseDistance(frequencyResponse(reduced, ANGLES), frequencyResponse(expected, ANGLES)),
    ).toBeLessThan(1e-10);
  });

  it.each([
    ['band', 0.3, 3],
    ['window', 7, 90],
  ])('add over adjacent parts of a %s', (key, middle, end) => {
    const [first, second, whole] = [
      [0, middle],
      [middle, end],
      [0, end],
    ].map((interval) => gramianFactors(system, { [key]: interval }));
    for (const side of ['controllability', 'observability'] as const)
      expect(
        relativeDistance(add(square(first[side]), square(second[side])), square(whole[side])),
      ).toBeLessThan(1e-12);
  });

  it('are the plain ones for the whole band and for identity weights', () => {
    const identities = { inputWeight: staticGain(identity(2)), outputWeight: () => identity(3) };
    for (const options of [{ band: [0, Infinity] as const }, { window: [0, Infinity] as const }, identities])
      expect(relativeDistance(valuesOf(options), valuesOf({}))).toBeLessThan(1e-12);
  });

  it('agree between a long window and the integral, with weights of other orders', () => {
    expect(relativeDistance(valuesOf({ ...weights, window: [0, 4000] }), valuesOf(weights))).toBeLessThan(
      1e-6,
    );
  });

  it('take a sharp ordinary filter as a model or as a function of rad/s', () => {
    const timed = { ...system, sampleTime: 0.01 };
    const filter = reusable(
      butterworth({ order: 3, type: 'bandpass', cutoff: [20, 22], sampleTime: 0.01, channels: 2 }),
    );
    const asFunction = valuesOf({ inputWeight: (omega) => frequencyResponse(filter, [omega])[0] }, timed);
    expect(relativeDistance(asFunction, valuesOf({ inputWeight: filter }, timed))).toBeLessThan(1e-9);
  });
});

describe('truncation', () => {
  it.each(FOCUSES.map((focus) => [Object.keys(focus).join(), focus] as const))(
    'does not depend on scaling, and is exact at full order (%s)',
    (_, focus) => {
      const analysis = fractionalAnalysis(badlyScaled(system), focus);
      const { model, errorBound } = analysis.reduce({ order: 3 });
      expect(modelDistance(model, fractionalTruncation(system, { ...focus, order: 3 }).model)).toBeLessThan(
        1e-8,
      );
      expect([model.alpha, model.D, errorBound]).toEqual([0.7, system.D, null]);
      expect(modelDistance(analysis.reduce({ order: 6 }).model, system)).toBeLessThan(1e-9);
    },
  );

  it('picks the least stable order that meets a tolerance', () => {
    const analysis = fractionalAnalysis(randomStable(5, 0.8, 8, [1, 1]), { band: [0, 0.5] });
    const { model, error, stable } = analysis.reduce({ tolerance: 1e-4 });
    expect([stable, error?.norm]).toEqual([true, 'h2']);
    expect(error?.relative).toBeLessThan(1e-4);
    for (let order = 1; order < model.states; order++) {
      const smaller = analysis.reduce({ order });
      expect(!smaller.stable || analysis.measure(smaller.model).relative > 1e-4).toBe(true);
    }
    expectRefusal(
      () => analysis.reduce({ tolerance: 1e-30 }),
      'tolerance-not-met',
      /the best is .* at order/,
    );
  });

  it('returns the minimal model for an order above it', () => {
    const padded = fractionalStateSpace({
      ...system,
      A: blockDiagonal(system.A, scale(identity(2), -0.5)),
      B: vstack(system.B, zeros(2, 2)),
      C: hstack(system.C, identity(3, 2)),
    });
    const { model, warnings } = fractionalTruncation(padded, { order: 7 });
    expect([model.states, warnings]).toEqual([6, [expect.stringMatching(/the order is 6, not 7/)]]);
    expect(modelDistance(model, system)).toBeLessThan(1e-10);
  });

  it('reports lost stability with a stable order', () => {
    const fragile = fractionalStateSpace({
      A: [
        [0, -1.3],
        [0.2, 0.5],
      ],
      B: [[-1], [-2]],
      C: [[-1, 2]],
      alpha: 0.5,
    });
    const { model, stable, warnings } = fractionalTruncation(fragile, { order: 1 });
    expect([stable, fractionalError(fragile, model).absolute]).toEqual([false, Infinity]);
    expect(warnings[0]).toMatch(/0\.257195.*nearest stable order is 2/);
  });

  it('refuses what it cannot serve', () => {
    const unstable = withPole(Complex.of(0.2, 0.1), 0.7);
    expectRefusal(
      () => fractionalTruncation(unstable, { order: 1 }),
      'unstable',
      /0\.2-0\.1j.*allowUnstable/,
    );
    expectRefusal(() => fractionalError(unstable, unstable), 'unstable', /The full model/);
    expect(fractionalTruncation(unstable, { tolerance: 1e-6, allowUnstable: true }).warnings[0]).toMatch(
      /full model is not stable/,
    );
    expectRefusal(
      () => fractionalTruncation({ ...system, alpha: [0.5, 0.6, 0.5, 0.5, 0.5, 0.5] }, { order: 1 }),
      'unsupported',
      /rationalApproximation/,
    );
    expectRefusal(() => fractionalTruncation(system, { order: 7 }), 'invalid-order', /6 states/);
    expectRefusal(
      () => fractionalTruncation(system, { order: 1, band: [0, 1], window: [0, 9] }),
      'unsupported',
      /not both/,
    );
    expectRefusal(
      () => fractionalTruncation(system, { order: 1, outputWeight: weights.inputWeight }),
      'dimension-mismatch',
      /3 outputs/,
    );
    expectRefusal(
      () =>
        fractionalTruncation(system, { order: 1, inputWeight: { ...weights.inputWeight, sampleTime: 2 } }),
      'sample-time-mismatch',
      /2 s/,
    );
  });
});

describe('disc truncation', () => {
  it.each([0.3, 0.9, 1.3])('is stable and within its bound at order %d', (alpha) => {
    for (let seed = 1; seed <= 4; seed++) {
      const base = randomStable(seed, 1);
      const full = fractionalStateSpace({
        ...base,
        A: addIdentity(scale(addIdentity(base.A, 1), 0.55), -(2 ** (alpha - 1))),
        alpha,
      });
      const analysis = fractional.fractionalDiscAnalysis(full);
      for (const order of [1, 4]) {
        const { model, stable, errorBound } = analysis.reduce({ order });
        expect(stable).toBe(true);
        expect(analysis.measure(model).absolute).toBeLessThanOrEqual(errorBound ?? 0);
      }
      expect(analysis.reduce({ tolerance: 0.05 }).error?.relative).toBeLessThan(0.05);
    }
  });

  it('refuses a disc that misses an f-pole or leaves the region', () => {
    expectRefusal(
      () => fractional.fractionalDiscTruncation(withPole(Complex.of(0.3, 0.6), 0.4), { order: 1 }),
      'unsupported',
      /outside the disc/,
    );
    expectRefusal(
      () => fractional.fractionalDiscTruncation(system, { order: 1, disc: { centre: -1, radius: 3 } }),
      'invalid-argument',
      /at most/,
    );
  });
});

describe('the measured error', () => {
  it('equals that of ordinary models at order 1', () => {
    const [full, other] = [randomStable(6, 1), randomStable(7, 1, 1)];
    const inputWeight = ordinary(randomStable(8, 1, 1, [2, 2]));
    const focuses = [
      {},
      { norm: 'h2' },
      { band: [0.2, 1] },
      { band: [0.2, 1], norm: 'hinf' },
      { window: [0, 5] },
      { window: [3, 9] },
      { inputWeight },
    ] as const;
    for (const focus of focuses) {
      const [got, expected] = [
        fractionalError(full, ordinary(other), focus),
        modelError(ordinary(full), ordinary(other), focus),
      ];
      expect(got).toMatchObject({
        norm: expected.norm,
        absolute: expect.closeTo(expected.absolute, 7),
        relative: expect.closeTo(expected.relative, 8),
      });
    }
  });

  it.each([0.6, 0.9])('finds a very sharp peak beside a state of order %d', (order) => {
    const [w] = fractional.stabilityContour(0.6, { angles: [0.7] });
    const A = blockDiagonal(withPole(Complex.scale(w, 1 - 1e-6), 0.6).A, scale(identity(1), -0.5));
    const sharp = fractionalStateSpace({
      A,
      B: [[1e-4], [0], [1]],
      C: [[1, 1, 1]],
      alpha: [0.6, 0.6, order],
    });
    const angles = Array.from({ length: 2001 }, (_, k) => 0.7 + (k - 1000) * 1e-8);
    const sampled = Math.max(
      ...fractional.fractionalFrequencyResponse(sharp, angles).map((value) => spectralNorm(value)),
    );
    const ratio = fractionalError(sharp, staticGain(0)).absolute / sampled;
    expect(ratio).toBeGreaterThan(1 - 1e-9);
    expect(ratio).toBeLessThan(1.001);
  });
});
