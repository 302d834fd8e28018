import {
  addIdentity,
  diagonal,
  eigenvalues,
  identity,
  scale,
  scaleColumns,
  scaleRows,
  seededRandom,
  spectralNorm,
} from '@mor/linalg';
import {
  type DenseStateSpace,
  discretize,
  modelError,
  stateSpace,
  transferFunction,
  zeroPoleGain,
} from '@mor/lti';
import { describe, expect, test } from 'vitest';
import { balancedTruncation, frequencyLimitedTruncation, weightedTruncation } from '../src/index.js';

const lag = zeroPoleGain({ poles: [-1] });
const lags = stateSpace({ A: scale(identity(2), -1), B: identity(2), C: identity(2) });

/** A stable model with two inputs, whose states span sixteen decades. */
function badlyScaled(seed: number): DenseStateSpace {
  const random = seededRandom(seed);
  const M = random.matrix(6, 6);
  const units = Array.from({ length: 6 }, () => 10 ** (16 * random.uniform() - 8));
  const inverse = units.map((unit) => 1 / unit);
  return stateSpace({
    A: scaleRows(scaleColumns(addIdentity(M, -1.05 * spectralNorm(M)), units), inverse),
    B: scaleColumns(scaleRows(random.matrix(6, 2), inverse), [1, 10 ** -(seed % 8)]),
    C: scaleColumns(random.matrix(2, 6), units),
  });
}

describe('a repair that promises a bound has one', () => {
  test('where a state is scaled by 1e8', () => {
    const system = stateSpace({
      A: [
        [-1, 1e8, 0],
        [0, -2, 1e-8],
        [1, 0, -5],
      ],
      B: [
        [1, 0],
        [0, 1e-8],
        [1, 1],
      ],
      C: [[1, 1e8, 1]],
    });
    const { model, errorBound } = weightedTruncation(system, {
      order: 2,
      variant: 'wang',
      inputWeight: lags,
    });
    expect(errorBound).toBeGreaterThanOrEqual(modelError(system, model, { inputWeight: lags }).absolute);
  });

  test('where the weight hides an input', () => {
    const system = stateSpace({
      A: diagonal([-1, -2, -3]),
      B: [
        [1, 0],
        [1, 0],
        [0, 1],
      ],
      C: [[1, 1, 1]],
    });
    const inputWeight = stateSpace({ A: [[-1]], B: [[1]], C: [[1], [0]] });
    const { model, errorBound } = weightedTruncation(system, { order: 1, variant: 'wang', inputWeight });
    expect(errorBound).toBeGreaterThanOrEqual(modelError(system, model, { inputWeight }).absolute);
  });

  test.each(['truncate', 'residualize', 'hankel'] as const)('in any scaling, with %s', (technique) => {
    for (let seed = 0; seed < 8; seed++) {
      const system = badlyScaled(seed);
      const weights = { inputWeight: lags, outputWeight: lags };
      const weighted = weightedTruncation(system, { order: 3, technique, variant: 'wang', ...weights });
      expect(weighted.errorBound).toBeGreaterThanOrEqual(
        modelError(system, weighted.model, weights).absolute,
      );
      for (const repair of ['absolute', 'norm'] as const) {
        const limited = frequencyLimitedTruncation(system, { order: 3, technique, repair, band: [0.5, 2] });
        expect(limited.errorBound).toBeGreaterThanOrEqual(modelError(system, limited.model).absolute);
      }
    }
  });
});

describe('a cut between equal singular values is strictly stable', () => {
  const pade = (denominator: number[]): DenseStateSpace =>
    transferFunction({ numerator: denominator.map((value, k) => (k % 2 ? -value : value)), denominator });
  const delays = [pade([1, 6, 12]), pade([1, 20, 180, 840, 1680]), pade([1, 30, 420, 3360, 15120, 30240])];
  const orders = (system: DenseStateSpace): number[] =>
    Array.from({ length: system.states - 1 }, (_, k) => k + 1);
  const depth = ({ A, sampleTime }: DenseStateSpace): number =>
    Math.min(...eigenvalues(A).map(({ re, im }) => (sampleTime > 0 ? 1 - Math.hypot(re, im) : -re)));

  test('for Enns with one weight', () => {
    for (const system of delays) {
      for (const order of orders(system)) {
        for (const weight of [{ inputWeight: lag }, { outputWeight: lag }]) {
          const { model, stable } = weightedTruncation(system, { order, ...weight });
          expect([stable, model.states <= order]).toEqual([true, true]);
          expect(depth(model)).toBeGreaterThan(1e-8);
        }
      }
    }
  });

  test.each(['truncate', 'residualize'] as const)('for the plain Gramians, with %s', (technique) => {
    // Balanced as it stands, with a first state that is an integrator when alone.
    const lossless = stateSpace({
      A: [
        [0, 1],
        [-1, -0.5],
      ],
      B: [[0], [1]],
      C: [[0, -1]],
      D: [[1]],
    });
    for (const system of [
      lossless,
      ...delays,
      ...delays.map((delay) => discretize(delay, { sampleTime: 0.1, method: 'tustin' })),
    ]) {
      for (const order of orders(system)) {
        const { model, errorBound, warnings } = balancedTruncation(system, { order, technique });
        expect(depth(model)).toBeGreaterThan(1e-8);
        expect([model.states, warnings.join()]).toEqual([order, expect.stringMatching(/coincide/)]);
        expect(modelError(system, model).absolute).toBeLessThanOrEqual((errorBound ?? 0) * (1 + 1e-9));
      }
    }
  });
});
