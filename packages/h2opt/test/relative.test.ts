import { timeLimitedTruncation } from '@mor/balanced';
import { identity, scale, singularValues } from '@mor/linalg';
import { type DenseStateSpace, frequencyResponse, isStable, series, stateSpace } from '@mor/lti';
import { describe, expect, it } from 'vitest';
import { inverseWeight, irka, relativeH2Error, relativeH2Gradient, relativeIrka } from '../src/index.js';
import {
  exactly,
  expectClose,
  expectRefusal,
  expectSameResponse,
  expectSlope,
  h2Error,
  randomModel,
  seeds,
} from './support.js';

const square = (seed: number, size: number, states: number, d: number): DenseStateSpace => ({
  ...randomModel(seed, { states, inputs: size, outputs: size }),
  D: scale(identity(size), d),
});
const window = [0, 1] as const;

describe('the weight', () => {
  it.each(seeds)('is stable and turns the model into an all-pass (%i)', (seed) => {
    for (const [size, weight] of [
      [2, 'outer'],
      [1, 'outer'],
      [1, 'printed'],
    ] as const) {
      const model = square(seed, size, 3, 0.2);
      const W = inverseWeight(model, { weight });
      expect(isStable(W)).toBe(true);
      for (const gain of singularValues(frequencyResponse(series(model, W), [0.7])[0]))
        expectClose(gain, 1, 1e-9);
    }
  });

  it('is the inverse for a minimum-phase model', () => {
    const model = square(1, 2, 3, 20);
    expectSameResponse(inverseWeight(model), inverseWeight(model, { weight: 'inverse' }), 1e-12);
  });
});

describe('the relative error', () => {
  const [system, model] = [square(1, 2, 6, 1.5), square(2, 2, 3, 1.5)];

  it('adds over windows, and vanishes for the model itself', () => {
    const squared = (from: number, to: number): number =>
      relativeH2Error(system, model, { window: [from, to] }).value ** 2;
    expectClose(squared(0, 0.4) + squared(0.4, 1), squared(0, 1), 1e-10);
    expect(relativeH2Error(system, system, { window }).value).toBeLessThan(1e-12);
  });

  it.each(seeds)('orders the weights: printed, outer, inverse (%i)', (seed) => {
    const [full, reduced] = [square(seed, 1, 6, 0.3), square(seed + 9, 1, 2, 0.3)];
    const [printed, outer, inverse] = (['printed', 'outer', 'inverse'] as const).map(
      (weight) => relativeH2Error(full, reduced, { window, weight }).value,
    );
    expect(printed).toBeLessThan(outer);
    expect(outer).toBeLessThanOrEqual(inverse * (1 + 1e-12));
  });

  it('tends to the additive error for a large D', () => {
    const [full, reduced] = [square(1, 2, 6, 1e6), square(2, 2, 3, 1e6)];
    expectClose(
      1e6 * relativeH2Error(full, reduced, { window }).value,
      h2Error(full, reduced, { window }),
      1e-5,
    );
    const options = { order: 3, window, keep: 'last', ...exactly } as const;
    expectClose(
      h2Error(full, relativeIrka(full, options).model, { window }),
      h2Error(full, irka(full, options).model, { window }),
      1e-4,
    );
  });

  it('has a gradient that agrees with finite differences', () => {
    const options = { window: [0.2, 1], weight: 'inverse' } as const;
    const gradient = relativeH2Gradient(system, model, options);
    for (const name of ['A', 'B', 'C'] as const)
      expectSlope(
        gradient[name],
        model[name],
        (moved) => relativeH2Error(system, { ...model, [name]: moved }, options).value ** 2,
      );
  });
});

describe('relativeIrka', () => {
  it.each(seeds)('is never worse than its start (%i)', (seed) => {
    const system = square(seed, 2, 6, 1);
    const [start, result] = [timeLimitedTruncation, relativeIrka].map(
      (reduce) => reduce(system, { order: 2, window }).model,
    );
    expect(relativeH2Error(system, result, { window }).value).toBeLessThanOrEqual(
      relativeH2Error(system, start, { window }).value * (1 + 1e-10),
    );
  });

  it('steps from a model whose zero meets a pole of the full one', () => {
    const system = stateSpace({
      A: [
        [-1, 0, 0],
        [0, -3, 0],
        [0, 0, -6],
      ],
      B: [[1], [1], [1]],
      C: [[1, 1, 2]],
      D: 1,
    });
    const step = (residue: number): DenseStateSpace => {
      const start = stateSpace({ A: [[-2]], B: [[1]], C: [[residue]], D: 1 });
      return relativeIrka(system, { window, start, keep: 'last', poleTolerance: 0, maxIterations: 1 }).model;
    };
    expectSameResponse(step(1), step(1.0001), 1e-4);
  });

  it('reports the ε that stood for a singular D, and returns the true D', () => {
    const result = relativeIrka(square(1, 2, 6, 0), { order: 2, window, regularization: 0.01 });
    expect(result.regularization).toBe(0.01);
    expect(result.warnings.join()).toMatch(/replaced by 0.01 I/);
    expect(result.model.D.norm()).toBe(0);
    expectRefusal(
      () => relativeIrka(randomModel(1), { order: 2, window }),
      'dimension-mismatch',
      /as many inputs as outputs/,
    );
  });
});
