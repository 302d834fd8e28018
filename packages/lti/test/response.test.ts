import {
  Complex,
  DenseMatrix,
  identity,
  scale,
  seededRandom,
  spectralNorm,
  symmetricEigenvalues,
  add,
} from '@mor/linalg';
import { describe, expect, test } from 'vitest';
import {
  butterworth,
  dcGain,
  discretize,
  firFilter,
  forcedResponse,
  frequencyGrid,
  frequencyResponse,
  heat2d,
  impulseResponse,
  isStable,
  massSpringDamper,
  penzlModel,
  poles,
  project,
  rlcLadder,
  stateSpace,
  stepResponse,
  toContinuous,
  transferFunction,
  zeroPoleGain,
} from '../src/index.js';
import {
  badlyScaled,
  directResponse,
  directValue,
  expectClose,
  expectRefusal,
  expectSameMatrix,
  expectSameResponse,
  randomModel,
} from './support.js';

const lag = transferFunction({ numerator: [1], denominator: [1, 2] });
const integrator = zeroPoleGain({ poles: [0] });

describe('frequency response', () => {
  test.each([0, 0.25])('matches a direct solve (sample time %d)', (sampleTime) => {
    const system = stateSpace({ ...randomModel(1, { sampleTime }), E: seededRandom(1).matrix(8, 8) });
    const frequencies = [0, 0.5, 3, 12];
    frequencyResponse(system, frequencies).forEach((value, k) =>
      expectSameMatrix(value, directResponse(system, frequencies[k])),
    );
    expectSameMatrix(dcGain(system), directResponse(system, 0));
  });

  test('an integrator has no DC gain', () => {
    for (const roots of [[0], [0, -1, -2], [0, 0, -1], [0, 0, 0, -1]]) {
      const hidden = project(
        zeroPoleGain({ poles: roots }),
        seededRandom(1).matrix(roots.length, roots.length),
      );
      expectRefusal(() => dcGain(hidden), 'singular', /integrator/);
    }
    expectClose(dcGain(zeroPoleGain({ poles: [1e-6, -1, -2] })).get(0, 0), -5e5, 1e-9);
  });

  test('the grid holds the resonances and ends at the Nyquist frequency', () => {
    expect(Array.from(frequencyGrid(penzlModel({ realPoles: 5 })), Math.fround)).toEqual(
      expect.arrayContaining([100, 200, 400]),
    );
    expect(frequencyGrid(discretize(lag, { sampleTime: 0.1 })).at(-1)).toBe(Math.PI / 0.1);
  });
});

describe('time responses', () => {
  test('match the closed forms on an uneven grid', () => {
    const times = [0.1, 0.15, 1, 4];
    stepResponse(lag, { times }).values.forEach((y, k) =>
      expectClose(y.get(0, 0), (1 - Math.exp(-2 * times[k])) / 2, 1e-13),
    );
    impulseResponse(lag, { times }).values.forEach((y, k) =>
      expectClose(y.get(0, 0), Math.exp(-2 * times[k]), 1e-13),
    );
    stepResponse(integrator, { times }).values.forEach((y, k) => expectClose(y.get(0, 0), times[k], 1e-13));
    const { outputs } = forcedResponse(lag, {
      times: [0, ...times],
      input: [0, ...times],
      hold: 'linear',
      initialState: [3],
    });
    times.forEach((t, k) =>
      expectClose(outputs.get(k + 1, 0), t / 2 - 1 / 4 + 3.25 * Math.exp(-2 * t), 1e-13),
    );
  });

  test('the default duration lets the step settle', () => {
    const system = randomModel(2);
    expectSameMatrix(stepResponse(system).values[500], dcGain(system), 1e-2);
  });

  test('an FIR filter convolves, from the first sample on', () => {
    const filter = firFilter([1, 2, 3], { sampleTime: 0.1 });
    expect(impulseResponse(filter, { duration: 0.3 }).values.map((y) => y.get(0, 0))).toEqual([1, 2, 3, 0]);
    expect(forcedResponse(filter, { input: [1, 1, 0, 0] }).outputs.to1DArray()).toEqual([1, 3, 5, 3]);
  });

  test('the initial state is that of the model with E', () => {
    const plain = randomModel(3);
    const E = add(
      identity(8),
      DenseMatrix.generate(8, 8, () => 1),
    );
    const options = {
      times: [0, 0.5, 1],
      input: seededRandom(1).matrix(3, 2),
      initialState: seededRandom(2).matrix(8, 1).data,
    };
    const withMass = stateSpace({ ...plain, E, A: E.mmul(plain.A), B: E.mmul(plain.B) });
    expectSameMatrix(forcedResponse(withMass, options).outputs, forcedResponse(plain, options).outputs);
  });

  test('refusals', () => {
    expectRefusal(() => stepResponse(lag, { times: [1, 0] }), 'invalid-argument', /ascending/);
    expectRefusal(() => stepResponse(firFilter([1, 2]), { times: [0.5] }), 'invalid-argument', /multiple/);
    expectRefusal(() => forcedResponse(lag, { input: [1, 2] }), 'invalid-argument', /times/);
    expectRefusal(
      () => stepResponse(zeroPoleGain({ poles: [1] }), { duration: 1000 }),
      'overflow',
      /shorter/,
    );
  });
});

describe('conversion between time domains', () => {
  const system = randomModel(4);

  test('a zero-order hold keeps the step response, however the states are scaled', () => {
    const times = [0, 0.2, 0.4, 3];
    const expected = stepResponse(system, { times }).values;
    const held = discretize(badlyScaled(system, 'mixed'), { sampleTime: 0.2 });
    stepResponse(held, { times }).values.forEach((y, k) => expectSameMatrix(y, expected[k]));
  });

  test('Tustin warps the frequency, except where it is prewarped', () => {
    const options = { sampleTime: 0.5, method: 'tustin' } as const;
    expectSameMatrix(
      directResponse(discretize(system, options), 2),
      directValue(system, Complex.of(0, 4 * Math.tan(0.5))),
    );
    expectSameMatrix(
      directResponse(discretize(system, { ...options, prewarp: 2 }), 2),
      directResponse(system, 2),
    );
  });

  test.each(['zoh', 'tustin'] as const)('%s goes both ways', (method) => {
    for (const model of [system, integrator])
      expectSameResponse(toContinuous(discretize(model, { sampleTime: 0.3, method }), { method }), model);
  });

  test('refusals', () => {
    expectRefusal(() => discretize(firFilter([1, 2]), { sampleTime: 1 }), 'unsupported', /already discrete/);
    expectRefusal(() => toContinuous(firFilter([1, 2])), 'no-solution', /tustin/);
    expectRefusal(
      () => toContinuous(zeroPoleGain({ poles: [-1], sampleTime: 1 }), { method: 'tustin' }),
      'singular',
      /pole at -1/,
    );
  });
});

describe('butterworth', () => {
  test.each([0, 0.1])('has the maximally flat gain (sample time %d)', (sampleTime) => {
    const warp = (frequency: number): number =>
      sampleTime > 0 ? Math.tan((frequency * sampleTime) / 2) : frequency;
    const [low, high] = [warp(2), warp(9)];
    const prototypes = {
      lowpass: (w: number) => w / low,
      highpass: (w: number) => low / w,
      bandpass: (w: number) => (w * w - low * high) / (w * (high - low)),
      bandstop: (w: number) => (w * (high - low)) / (w * w - low * high),
    };
    for (const type of ['lowpass', 'highpass', 'bandpass', 'bandstop'] as const) {
      for (const order of [1, 4, 7]) {
        const filter = butterworth({
          order,
          type,
          sampleTime,
          cutoff: type.startsWith('band') ? [2, 9] : 2,
          channels: 2,
        });
        expect(isStable(filter)).toBe(true);
        for (const frequency of [1, 2, 6, 9])
          expectClose(
            spectralNorm(directResponse(filter, frequency)),
            1 / Math.hypot(1, prototypes[type](warp(frequency)) ** order),
            1e-9,
          );
      }
    }
  });

  test('refusals', () => {
    expectRefusal(() => butterworth({ order: 2, cutoff: 4, sampleTime: 1 }), 'invalid-argument', /Nyquist/);
    expectRefusal(() => butterworth({ order: 2, cutoff: [3, 1] }), 'invalid-argument', /empty/);
    expectRefusal(
      () => butterworth({ order: 2, cutoff: 1, type: 'bandstop' }),
      'invalid-argument',
      /two cutoffs/,
    );
  });
});

describe('examples', () => {
  test('follow their physics', () => {
    expectClose(dcGain(massSpringDamper({ masses: 7, stiffness: 2 })).get(0, 0), 3.5, 1e-12);
    expectClose(poles(heat2d({ gridSize: 6 }))[0].re, -8 * 49 * Math.sin(Math.PI / 14) ** 2, 1e-12);
    expectClose(dcGain(rlcLadder({ sections: 1 })).get(0, 0), 0.2 + 1 / 5.1, 1e-12);
    const { A } = rlcLadder({ sections: 5 });
    expect(
      symmetricEigenvalues(scale(add(DenseMatrix.from(A), DenseMatrix.from(A).transpose()), -1))[0],
    ).toBeGreaterThan(0);
  });
});
