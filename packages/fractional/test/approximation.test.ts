import { firAnalysis } from '@mor/balanced/internal';
import {
  add,
  columnVector,
  Complex,
  convolve,
  DenseMatrix,
  eigenvalues,
  frobeniusNorm,
  identity,
  multiply,
  pseudoInverse,
  scale,
  seededRandom,
  singularValues,
  subtract,
  svd,
} from '@mor/linalg';
import { type DenseStateSpace, frequencyResponse, project, series, stateSpace } from '@mor/lti';
import { describe, expect, it } from 'vitest';
import * as fractional from '../src/index.js';
import {
  ANGLES,
  badlyScaled,
  expectRefusal,
  randomStable,
  relativeDistance,
  responseDistance,
} from './support.js';

const { crossGramianReduction, fractionalError, fractionalStateSpace, rationalApproximation } = fractional;
const system = fractionalStateSpace({ ...randomStable(1, 0.6, 2, [1, 1]), alpha: [0.6, 0.5, 0.6, 0.7] });
const taps = fractional.fractionalImpulseResponse(system, { length: 120 }).data;
const inputWeight = [0.2, 0.5, 0.4, 0.1];
const PROJECTIONS = ['galerkin', 'petrov-galerkin', 'schur', 'galerkin-left'] as const;
const distance = (first: DenseStateSpace, second: DenseStateSpace): number =>
  responseDistance(frequencyResponse(first, ANGLES), frequencyResponse(second, ANGLES));

function shiftForm(g: ArrayLike<number>): DenseStateSpace {
  const n = g.length - 1;
  const A = DenseMatrix.generate(n, n, (i, j) => Number(i === j + 1));
  return stateSpace({ A, B: identity(n, 1), C: [Array.from(g).slice(1)], D: g[0], sampleTime: 1 });
}

describe('the cross Gramian', () => {
  it.each([
    [9, 3],
    [3, 7],
    [1, 1],
    [5, 1],
  ])('solves its equation for L = %d and m = %d', (L, m) => {
    const [g, w] = [L, m].map((length) => seededRandom(length + m).matrix(length + 1, 1).data);
    const chain = series(shiftForm(w), shiftForm(g));
    const order = Array.from({ length: L + m }, (_, i) => (i + m) % (L + m));
    const [A, B, C] = [chain.A.pick(order, order), chain.B.pick(order), chain.C.pick(null, order)];
    const X = fractional.augmentedCrossGramian(g, w);
    expect(frobeniusNorm(add(subtract(multiply(A, X, A), X), B.mmul(C)))).toBeLessThan(1e-12);
    const product = convolve(g, w);
    const hankel = DenseMatrix.generate(L + m, L + m, (i, j) => product[i + j + 1] ?? 0);
    const moduli = eigenvalues(X)
      .map(Complex.abs)
      .sort((a, b) => b - a);
    expect(relativeDistance(columnVector(moduli), columnVector(singularValues(hankel)))).toBeLessThan(1e-7);
  });

  it('gives the model of the dense route without forming a matrix', () => {
    const whole = fractional.augmentedCrossGramian(taps, inputWeight);
    const correction = multiply(
      whole.slice(0, 120, 120),
      pseudoInverse(whole.slice(120, 123, 120)),
      whole.slice(120, 123, 0, 120),
    );
    const { left, right } = svd(add(whole.slice(0, 120, 0, 120), correction, -0.6));
    const [galerkin, petrov] = (['galerkin', 'petrov-galerkin'] as const).map(
      (projection) => crossGramianReduction(taps, { order: 3, inputWeight, gamma: 0.6, projection }).model,
    );
    expect(distance(galerkin, project(shiftForm(taps), right(3)))).toBeLessThan(1e-8);
    expect(distance(petrov, project(shiftForm(taps), right(3), left(3)))).toBeLessThan(1e-8);
  });

  it('is balanced truncation without a weight', () => {
    const plain = firAnalysis({ rows: 1, columns: 1, data: taps }, { maxOrder: 4, sampleTime: 1 }).truncate(
      4,
    );
    expect(distance(crossGramianReduction(taps, { order: 4, gamma: 1 }).model, plain)).toBeLessThan(1e-8);
  });

  it.each(PROJECTIONS)('returns the feedthrough of a filter with no dynamics (%s)', (projection) => {
    const { model, warnings } = crossGramianReduction([2, 0, 0, 0], {
      order: 2,
      inputWeight,
      gamma: 0.5,
      projection,
    });
    expect([model.states, model.D.get(0, 0), warnings.length]).toEqual([0, 2, 1]);
  });

  it.each(PROJECTIONS)(
    'is continuous at γ = 0, ignores the scale of the weight and keeps D (%s)',
    (projection) => {
      const reduce = (gamma: number, factor = 1): DenseStateSpace =>
        crossGramianReduction(taps, {
          order: 3,
          inputWeight: inputWeight.map((tap) => factor * tap),
          gamma,
          projection,
        }).model;
      expect(distance(reduce(1e-14), reduce(0))).toBeLessThan(1e-8);
      expect(distance(reduce(0.5, 1e6), reduce(0.5))).toBeLessThan(1e-8);
      expect(reduce(0.5).D.get(0, 0)).toBe(taps[0]);
    },
  );

  it('is stable with the Galerkin projection, and names the order that a complex pair needs', () => {
    const random = seededRandom(2);
    const refusals: string[] = [];
    for (let trial = 0; trial < 30; trial++) {
      const [g, w] = [random.matrix(13, 1).data, random.matrix(4, 1).data];
      const options = { order: 2, inputWeight: w, gamma: 1 };
      expect(crossGramianReduction(g, options).spectralRadius).toBeLessThanOrEqual(Math.cos(Math.PI / 13));
      try {
        crossGramianReduction(g, { ...options, projection: 'schur' });
      } catch (error) {
        refusals.push(String(error));
      }
    }
    expect(refusals.length).toBeGreaterThan(0);
    for (const refusal of refusals)
      expect(refusal).toMatch(/no real Schur projection exists\. Use the order 3/);
  });
});

describe('rational approximation', () => {
  it('reaches the error of the FIR step, for any scaling and a non-square model', () => {
    const mimo = randomStable(3, 0.7, 2);
    const { model, firError, stable } = rationalApproximation(badlyScaled(mimo), { order: 24, length: 500 });
    expect([stable, model.outputs, model.inputs, model.D]).toEqual([true, 3, 2, mimo.D]);
    expect(fractionalError(mimo, model).absolute / firError).toBeCloseTo(1, 0);
  });

  it('lengthens the filter until a tolerance is met', () => {
    const short = rationalApproximation(system, { order: 1 });
    const size = fractionalError(system, short.model);
    const tolerance = (0.6 * short.firError * size.relative) / size.absolute;
    const { model, length, error } = rationalApproximation(system, { tolerance, maxOrder: 12 });
    expect(length).toBe(1e5);
    expect(error).toEqual(fractionalError(system, model));
    expect(error?.relative).toBeLessThan(tolerance);
    let samples = 0;
    const onProgress = ({ iteration = 0 }) => void (samples = Math.max(samples, iteration));
    expectRefusal(
      () => rationalApproximation(system, { tolerance: 1e-9, maxOrder: 8, onProgress }),
      'tolerance-not-met',
      /the best is/,
    );
    expect(samples).toBeLessThan(1e5);
    expectRefusal(
      () => rationalApproximation(system, { tolerance, length: 100, maxOrder: 4 }),
      'tolerance-not-met',
      /Raise length/,
    );
  });

  it('is more accurate in a band that it is given', () => {
    const band = [0, 0.02] as const;
    const [plain, limited] = [{}, { band }].map(
      (focus) => rationalApproximation(system, { ...focus, order: 3, length: 3000 }).model,
    );
    expect(fractionalError(system, limited, { band }).absolute).toBeLessThan(
      0.5 * fractionalError(system, plain, { band }).absolute,
    );
  });

  it('measures a weight given by taps as it does the same filter as a model', () => {
    const analysis = fractional.rationalAnalysis(system, { inputWeight, length: 300, maxOrder: 3 });
    const { model } = analysis.reduce({ order: 3 });
    expect(
      distance(
        model,
        rationalApproximation(system, { inputWeight: shiftForm(inputWeight), length: 300, order: 3 }).model,
      ),
    ).toBeLessThan(1e-9);
    expect(analysis.measure(model).absolute).toBeCloseTo(
      fractionalError(system, model, { inputWeight: shiftForm(inputWeight) }).absolute,
      10,
    );
  });

  it('returns a continuous model for a continuous one', () => {
    const continuous = { ...system, sampleTime: 0 };
    const { model, error } = rationalApproximation(continuous, {
      tolerance: 0.02,
      sampleTime: 0.01,
      band: [0.2, 2],
      length: 5000,
      maxOrder: 10,
    });
    expect([model.sampleTime, error?.norm]).toEqual([0, 'h2']);
    expect(
      responseDistance(
        frequencyResponse(model, [1]),
        fractional.fractionalFrequencyResponse(continuous, [1]),
      ),
    ).toBeLessThan(0.05);
    expectRefusal(
      () => rationalApproximation(continuous, { order: 2, inputWeight }),
      'invalid-argument',
      /taps of a weight.*sampleTime/,
    );
    expectRefusal(
      () => rationalApproximation(continuous, { order: 2, sampleTime: 50 }),
      'unstable',
      /Sampled every 50 s.*shorter/,
    );
  });

  it.each([
    [0.7, 1e-4],
    [1.6, 1e6],
    [[0.8, 1.3], 1],
  ])('needs no sample time for a continuous model of order %j at the rate %d', (alpha, rate) => {
    const continuous = fractionalStateSpace({
      A: scale(
        DenseMatrix.from([
          [-1, 0.5],
          [0, -2],
        ]),
        rate,
      ),
      B: scale(
        DenseMatrix.from([
          [0, 1],
          [1, 0],
        ]),
        rate,
      ),
      C: [[1, 0.3]],
      D: [[0.1, 0]],
      alpha,
      sampleTime: 0,
    });
    const { model, stable } = rationalApproximation(continuous, { order: 14, length: 2000 });
    const omega = Array.from({ length: 61 }, (_, k) => 10 ** (k / 2 - 15));
    const exact = fractional.fractionalFrequencyResponse(continuous, [0, ...omega]);
    expect([stable, model.sampleTime]).toEqual([true, 0]);
    expect(responseDistance(frequencyResponse(model, [0, ...omega]), exact)).toBeLessThan(5e-3);
  });

  it.each([0, 1])(
    'decomposes quickly for a band above the slow dynamics, at the sample time %d',
    (sampleTime) => {
      let products = 0;
      const onProgress = ({ stage }: { stage: string }) => void (products += Number(/Hankel/.test(stage)));
      const analysis = fractional.rationalAnalysis(
        { ...system, sampleTime },
        { band: [1, 2], length: 2000, onProgress },
      );
      expect(products).toBeGreaterThan(0);
      expect(products).toBeLessThan(300);
      expect(analysis.measure(analysis.reduce({ order: 6 }).model).relative).toBeLessThan(1e-3);
    },
  );

  it('serves an order above those of its first decomposition', () => {
    const { model } = fractional.rationalAnalysis(system, { length: 300, maxOrder: 2 }).reduce({ order: 5 });
    expect(distance(model, rationalApproximation(system, { length: 300, order: 5 }).model)).toBeLessThan(
      1e-9,
    );
  });

  it('refuses an order that would take hours', () => {
    expectRefusal(() => rationalApproximation(system, { order: 5000 }), 'too-large', /limit of 300/);
  });

  it('refuses a model that grows too slowly for its impulse response to show it', () => {
    const creeping = fractionalStateSpace({
      A: [
        [1e-4, 0],
        [1, -0.5],
      ],
      B: [[1], [0]],
      C: [[0, 1]],
      alpha: [0.5, 0.8],
    });
    expectRefusal(
      () => rationalApproximation(creeping, { order: 3 }),
      'unstable',
      /1 characteristic root is unstable/,
    );
    expectRefusal(
      () => rationalApproximation(randomStable(3, 0.7), { order: 3, gamma: 0.5, length: 50 }),
      'unsupported',
      /'hankel'/,
    );
  });
});
