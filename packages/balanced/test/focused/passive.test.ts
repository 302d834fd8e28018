import { addIdentity, identity, scale } from '@mor/linalg';
import {
  dcGain,
  type DenseStateSpace,
  discretize,
  frequencyResponse,
  parallel,
  rlcLadder,
  stateSpace,
  staticGain,
  transferFunction,
} from '@mor/lti';
import { describe, expect, test } from 'vitest';
import {
  balancedTruncation,
  type GramianKind,
  type PassiveOptions,
  passivity,
  positiveRealAnalysis,
  positiveRealTruncation,
  weightedTruncation,
} from '../../src/index.js';
import {
  badlyScaled,
  expectClose,
  expectRefusal,
  expectSameMatrix,
  expectSameResponse,
  expectWithinBound,
  peakError,
  randomModel,
  seeds,
  transformed,
} from './support.js';

const kinds: GramianKind[] = ['lyapunov', 'weighted', 'positive-real', 'weighted-positive-real'];

/** A random model with the given passivity margin. */
function passiveModel(seed: number, channels: number, sampleTime: number, margin = 0.05): DenseStateSpace {
  const system = randomModel(seed, 6, channels, channels, sampleTime);
  return { ...system, D: addIdentity(system.D, margin - (passivity(system).margin ?? 0)) };
}

/** A weight so near the identity that its product with a passive model stays passive. */
function mildWeight(seed: number, channels: number, sampleTime: number): DenseStateSpace {
  const weight = randomModel(seed, 2, channels, channels, sampleTime);
  return { ...weight, C: scale(weight.C, 0.002), D: identity(channels) };
}

describe('passivity', () => {
  test.each([0, 0.1])('the margin is attained, and below every sample, at sample time %d', (sampleTime) => {
    for (const seed of seeds(10)) {
      const system = randomModel(seed, 7, 1, 1, sampleTime);
      const { margin, frequency } = passivity(system);
      const grid = seeds(400).map((k) => (sampleTime ? (k * Math.PI) / 39.9 : Math.tan((k * Math.PI) / 800)));
      const least = Math.min(...frequencyResponse(system, grid).map(({ re }) => re.get(0, 0)));
      expect(margin).toBeLessThanOrEqual(least + 1e-10);
      expectClose(
        frequencyResponse(system, [Math.min(frequency ?? 0, 1e12)])[0].re.get(0, 0),
        margin ?? 0,
        1e-8,
      );
    }
  });

  test('a dip of relative width 1e-6 is found', () => {
    const dip = transferFunction({ numerator: [-2.2e-5 * 1.3, 0], denominator: [1, 2.2e-5, 121] });
    const verdict = passivity(parallel(transferFunction({ numerator: [1, 2], denominator: [1, 1] }), dip));
    expect(verdict).toMatchObject({ stable: true, passive: false });
    expectClose(verdict.frequency ?? 0, 11, 1e-5);
    expectClose(verdict.margin ?? 0, 123 / 122 - 1.3, 1e-4);
  });

  test('a model with D = 0 is passive, but not strictly', () => {
    const lag = transferFunction({ numerator: [1, 2], denominator: [1, 4, 3] });
    expect(passivity(lag)).toMatchObject({ passive: true, strict: false, margin: 0 });
    expect(passivity(transferFunction({ numerator: [1], denominator: [1, 4, 3] })).passive).toBe(false);
    expectRefusal(
      () => positiveRealTruncation(lag, { order: 1 }),
      'not-passive',
      /not strictly.*regularization/,
    );
    const result = positiveRealTruncation(lag, { order: 1, regularization: 1e-6 });
    expect([result.passive, result.model.D.get(0, 0)]).toEqual([true, 1e-6]);
    expect(result.warnings).toHaveLength(1);
  });
});

describe.each([0, 0.1])('positive-real truncation at sample time %d', (sampleTime) => {
  test.each(seeds(6))('keeps passivity wherever it promises to (seed %d)', (seed) => {
    const channels = 1 + (seed % 2);
    const system = passiveModel(seed, channels, sampleTime);
    const [inputWeight, outputWeight] = [20, 40].map((k) =>
      randomModel(seed + k, 2, channels, channels, sampleTime),
    );
    const cases: PassiveOptions[] = [
      { pair: ['lyapunov', 'positive-real'] },
      ...(['enns', 'haider', 'bounded'] as const).flatMap((variant): PassiveOptions[] => [
        { variant },
        { variant, inputWeight },
        { variant, outputWeight },
        { variant, inputWeight, outputWeight, first: seed % 2 ? 'input' : 'output' },
      ]),
    ];
    for (const options of cases) {
      const technique = seed % 3 ? 'truncate' : 'residualize';
      const result = positiveRealTruncation(system, { ...options, technique, order: 1 + (seed % 4) });
      expect(result).toMatchObject({ stable: true, passive: true, warnings: [] });
      if (options.variant === 'bounded' || result.errorBound !== null)
        expectWithinBound(system, result, options);
      if (technique === 'residualize') expectSameMatrix(dcGain(result.model), dcGain(system), 1e-8);
    }
    expect(positiveRealAnalysis(system).singularValues[0]).toBeLessThan(1);
  });

  const system = passiveModel(3, 1, sampleTime, 1);
  const weight = mildWeight(4, 1, sampleTime);
  const weights = { inputWeight: weight, outputWeight: weight };
  const model = (options: PassiveOptions, of = system) =>
    positiveRealTruncation(of, { order: 2, ...options }).model;

  test('the sixteen pairs depend on no coordinates, and are symmetric for one channel', () => {
    for (const first of kinds) {
      for (const second of kinds) {
        const expected = model({ ...weights, pair: [first, second] });
        expectSameResponse(
          model({ ...weights, pair: [second, first] }, transformed(system, 'general')),
          expected,
          1e-8,
        );
      }
    }
    expectSameResponse(model(weights, badlyScaled(system, 'mixed')), model(weights), 1e-8);
  });

  test('the pairs meet the other methods', () => {
    const unit = { inputWeight: staticGain(1), outputWeight: staticGain(1) };
    expectSameResponse(
      model({ ...unit, pair: ['weighted', 'weighted'] }),
      balancedTruncation(system, { order: 2 }).model,
    );
    expectSameResponse(model({ ...unit, variant: 'modified-enns' }), model({}));
    expectSameResponse(
      model({ ...weights, pair: ['weighted', 'weighted'] }),
      weightedTruncation(system, { ...weights, order: 2 }).model,
    );
  });

  test.each([1e-9, 1e9])('the unit of impedance, %d, changes nothing', (unit) => {
    const scaled = { ...system, C: scale(system.C, unit), D: scale(system.D, unit) };
    expectClose(
      positiveRealAnalysis(scaled).singularValues[2],
      positiveRealAnalysis(system).singularValues[2],
      1e-7,
    );
  });

  test("intermediateOrder 'auto' is at least as accurate as the default", () => {
    const focus = {
      inputWeight: randomModel(1, 2, 1, 1, sampleTime),
      outputWeight: randomModel(2, 2, 1, 1, sampleTime),
    };
    const tuned = peakError(system, model({ ...focus, intermediateOrder: 'auto' }), focus);
    expect(tuned).toBeLessThan(peakError(system, model(focus), focus));
  });

  test('bad requests are refused by name', () => {
    expectRefusal(
      () => model({}, passiveModel(3, 1, sampleTime, -0.5)),
      'not-passive',
      /margin is -0.5000 at/,
    );
    expectRefusal(
      () => model({}, { ...system, A: scale(system.A, -3) }),
      'not-passive',
      /stability boundary/,
    );
    expectRefusal(
      () => model({}, randomModel(1, 4, 1, 2, sampleTime)),
      'dimension-mismatch',
      /one output for each input/,
    );
    expectRefusal(() => model({ variant: 'bounded', slack: 1e6 }), 'no-solution', /slack/);
    expectRefusal(() => model({ ...weights, intermediateOrder: 1 }), 'invalid-order', /intermediateOrder/);
    expectRefusal(() => model({ first: 'output' }), 'invalid-argument', /two weights/);
    expectRefusal(() => model({ technique: 'hankel' }), 'unsupported', /passivity/);
    const narrow = randomModel(1, 2, 2, 1, sampleTime);
    expectRefusal(
      () => model({ inputWeight: narrow, variant: 'modified-enns' }),
      'dimension-mismatch',
      /input weight must be square/,
    );
  });
});

test('the singular values survive the bilinear map', () => {
  const system = passiveModel(1, 2, 0);
  const sampled = positiveRealAnalysis(
    discretize(system, { sampleTime: 0.3, method: 'tustin' }),
  ).singularValues;
  positiveRealAnalysis(system).singularValues.forEach((value, k) => expectClose(sampled[k], value, 1e-9));
});

test('a circuit in SI units that is far from minimal stays passive in two stages', () => {
  const circuit = rlcLadder({
    sections: 30,
    resistance: 20,
    inductance: 1e-9,
    capacitance: 1e-12,
    conductance: 1e-2,
  });
  const weight = stateSpace({ A: [[-1e10]], B: [[1e10]], C: [[1]] });
  const weights = { inputWeight: weight, outputWeight: weight };
  for (const target of [{ order: 4 }, { tolerance: 1e-4 }]) {
    const result = positiveRealTruncation(circuit, { ...weights, ...target });
    expect(result.passive).toBe(true);
    expect(peakError(circuit, result.model, weights)).toBeLessThan(1e-2 * dcGain(circuit).get(0, 0));
  }
});
