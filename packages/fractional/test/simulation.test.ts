import {
  addIdentity,
  columnVector,
  type DenseMatrix,
  inverse,
  multiply,
  scale,
  seededRandom,
  zeros,
} from '@mor/linalg';
import { forcedResponse, frequencyResponse, stateSpace } from '@mor/lti';
import { describe, expect, it } from 'vitest';
import * as fractional from '../src/index.js';
import { ANGLES, expectRefusal, randomStable, relativeDistance, responseDistance, step } from './support.js';

const { fractionalStateSpace, grunwaldCoefficients, simulateFractional } = fractional;
const mixed = fractionalStateSpace({ ...randomStable(1, 0.6, 2), alpha: [0.6, 0.5, 0.6, 0.7] });

/** The recursion term by term. */
function plainStates(
  system: typeof mixed,
  input: DenseMatrix,
  start: number[],
  options: fractional.MemoryOptions,
): DenseMatrix {
  const c = (system.alpha as number[]).map((alpha) =>
    fractional.memoryCoefficients(alpha, options, input.rows),
  );
  const x = zeros(system.states, input.rows).setBlock(0, 0, columnVector(start));
  for (let k = 1; k < input.rows; k++) {
    const next = system.A.mmul(x.sliceColumns(k - 1, k)).add(
      system.B.mmul(input.slice(k - 1, k).transpose()),
    ).data;
    next.forEach((value, i) => {
      for (let j = 1; j <= Math.min(k, c[i].length - 1); j++) value -= c[i][j] * x.get(i, k - j);
      x.set(i, k, value);
    });
  }
  return x.transpose();
}

describe('differences and sums', () => {
  it.each([0.3, 1, 1.7, -0.5])('sums the coefficients of order %d to those of one order less', (alpha) => {
    const total = grunwaldCoefficients(alpha, 200).reduce((sum, value) => sum + value);
    expect(total).toBeCloseTo(grunwaldCoefficients(alpha - 1, 200)[200], 12);
  });

  it('undoes a difference by the sum', () => {
    const signal = seededRandom(2).matrix(3000, 1);
    const options = { alpha: 0.7, sampleTime: 0.01 };
    const back = fractional.fractionalSum(fractional.fractionalDifference(signal.data, options), options);
    expect(relativeDistance(columnVector(back), signal)).toBeLessThan(1e-12);
  });

  it('tends to the half derivative of t, which is 2 √(t/π)', () => {
    const ramp = Float64Array.from({ length: 10001 }, (_, k) => k / 1e4);
    expect(fractional.fractionalDifference(ramp, { alpha: 0.5, sampleTime: 1e-4 })[10000]).toBeCloseTo(
      2 / Math.sqrt(Math.PI),
      4,
    );
  });

  it('gives a constant no difference once a normalised memory is full', () => {
    const constant = step(40).data;
    expect(
      fractional.fractionalDifference(constant, { alpha: 0.5, memory: 30, normalized: true })[39],
    ).toBeCloseTo(0, 14);
    expect(fractional.fractionalDifference(constant, { alpha: 0.5, memory: 30 })[39]).toBeCloseTo(
      fractional.memoryResidual(0.5, { memory: 30 }),
      14,
    );
  });
});

describe('simulation', () => {
  it.each([{}, { memory: 1 }, { memory: 63 }, { memory: 64 }, { memory: 300, normalized: true }])(
    'equals the plain recursion with %o',
    (options) => {
      const input = seededRandom(3).matrix(1100, 2);
      const initialState = [1, -2, 0.5, 3];
      const { states } = simulateFractional(mixed, input, { ...options, initialState });
      expect(relativeDistance(states, plainStates(mixed, input, initialState, options))).toBeLessThan(1e-13);
    },
  );

  it('is the ordinary model with A + I at order 1, from the first sample on', () => {
    const system = randomStable(4, 1);
    const input = seededRandom(5).matrix(200, 2);
    const ordinary = forcedResponse(stateSpace({ ...system, A: addIdentity(system.A, 1) }), {
      input,
    }).outputs;
    for (const options of [{}, { memory: 5 }, { memory: 5, normalized: true }])
      expect(relativeDistance(simulateFractional(system, input, options).outputs, ordinary)).toBeLessThan(
        1e-13,
      );
  });

  it('follows the power law of the free response for a million samples', () => {
    const system = fractionalStateSpace({ A: [[-0.8]], B: [[1]], C: [[1]], alpha: 0.5 });
    const last = simulateFractional(system, new Float64Array(1e6 + 1), { initialState: [1] }).outputs.get(
      1e6,
      0,
    );
    // x(t) → −A⁻² t^(−α−1) / Γ(−α), and Γ(−1/2) = −2√π.
    expect(last / (1e6 ** -1.5 / (0.64 * 2 * Math.sqrt(Math.PI)))).toBeCloseTo(1, 4);
  });

  it.each([
    [1, 2],
    [3, 1],
  ])(
    'gives the response to a pulse as Markov parameters, with %d outputs and %d inputs',
    (outputs, inputs) => {
      const system = randomStable(6, 0.8, 2, [outputs, inputs]);
      const { data } = fractional.fractionalImpulseResponse(system, { length: 150 });
      const pulse = simulateFractional(system, zeros(151, inputs).set(0, inputs - 1, 1)).outputs;
      pulse.data.forEach((value, at) =>
        expect(data[Math.floor(at / 151) + outputs * (inputs - 1 + inputs * (at % 151))]).toBeCloseTo(
          value,
          12,
        ),
      );
    },
  );

  it('settles at the DC gain of its memory, off by the formula for the steady-state error', () => {
    const system = randomStable(7, 0.7);
    const options = { memory: 12 };
    const settled = simulateFractional(system, step(3000, 2), options).outputs.slice(2999, 3000).transpose();
    expect(
      relativeDistance(settled, fractional.fractionalDcGain(system, options).mmul(step(2))),
    ).toBeLessThan(1e-10);
    const F = fractional.memoryResidual(0.7, options);
    const formula = scale(
      multiply(system.C, inverse(addIdentity(scale(system.A, -1), F)), inverse(system.A), system.B),
      F,
    );
    expect(relativeDistance(fractional.steadyStateError(system, options), formula)).toBeLessThan(1e-11);
    expect(fractional.steadyStateError(system, { memory: 200, normalized: true }).norm()).toBeLessThan(1e-11);
  });
});

describe('frequency response', () => {
  it('is that of the companion model for a finite memory, at any frequency', () => {
    const options = { memory: 9, normalized: true };
    const frequencies = [...ANGLES, -0.4, 5];
    const companion = frequencyResponse(fractional.finiteMemoryModel(mixed, options), frequencies);
    expect(
      responseDistance(fractional.fractionalFrequencyResponse(mixed, frequencies, options), companion),
    ).toBeLessThan(1e-11);
  });

  it('approaches the continuous one in proportion to the sample time', () => {
    const continuous = fractionalStateSpace({ ...mixed, sampleTime: 0 });
    const [coarse, fine] = [1e-3, 1e-4].map((h) =>
      responseDistance(
        fractional.fractionalFrequencyResponse(fractional.discretizeFractional(continuous, h), [2]),
        fractional.fractionalFrequencyResponse(continuous, [2]),
      ),
    );
    expect(coarse / fine).toBeCloseTo(10, 1);
  });
});

it('refuses bad input by name', () => {
  const parts = { A: [[-0.5]], B: [[1]], C: [[1]] };
  expectRefusal(() => fractionalStateSpace({ ...parts, alpha: 2 }), 'invalid-argument', /between 0 and 2/);
  expectRefusal(
    () => fractionalStateSpace({ ...parts, alpha: [0.5, 0.6] }),
    'dimension-mismatch',
    /2 orders for 1 states/,
  );
  expectRefusal(() => simulateFractional(mixed, [1, 2, 3]), 'dimension-mismatch', /a column for each input/);
  expectRefusal(
    () => simulateFractional({ ...mixed, sampleTime: 0 }, step(3, 2)),
    'unsupported',
    /discretizeFractional/,
  );
  expectRefusal(() => simulateFractional(mixed, step(3, 2), { memory: 0 }), 'invalid-argument', /memory/);
  expectRefusal(
    () => simulateFractional(mixed, step(3, 2), { signal: AbortSignal.abort() }),
    'aborted',
    /simulation/,
  );
  expectRefusal(
    () => simulateFractional(fractionalStateSpace({ ...parts, A: [[5]], alpha: 0.5 }), step(999)),
    'overflow',
    /at sample \d+/,
  );
  expectRefusal(
    () => fractional.fractionalDcGain(fractionalStateSpace({ ...parts, A: [[0]], alpha: 0.5 })),
    'singular',
    /infinite/,
  );
  expectRefusal(() => fractional.fractionalDifference([1, NaN], { alpha: 0.5 }), 'not-finite', /index 1/);
});
