import { Complex, DenseMatrix, diagonal, qr, seededRandom } from '@mor/linalg';
import { describe, expect, test } from 'vitest';
import {
  dcGain,
  directResponse,
  frequencyResponse,
  h2Norm,
  modelError,
  peakGain,
  poles,
  project,
  reusable,
  stateSpace,
  stepResponse,
  systemNorm,
  transferFunction,
} from '../src/index.js';
import {
  beamFrequencies,
  beamResponse,
  cantilever,
  narrowFilter,
  narrowFilterResponse,
} from './hard-models.js';
import {
  expectClose,
  expectRefusal,
  expectSameMatrix,
  directResponse as plainSolve,
  randomModel,
} from './support.js';

const gap = (a: Complex, b: Complex): number => Complex.abs(Complex.subtract(a, b));

describe('the direct response', () => {
  test('of a direct-form filter is within its own estimate of the exact one', () => {
    const frequencies = [0, 10, 30, 31.4, 100, 3000];
    const { values, errors } = directResponse(stateSpace(narrowFilter), frequencies);
    frequencies.forEach((frequency, k) => {
      const exact = narrowFilterResponse(frequency);
      expect(gap(values[k].get(0, 0), exact)).toBeLessThan(errors[k] + 4e-16 * Complex.abs(exact));
      expect(errors[k]).toBeLessThan(1e-14);
    });
    expectClose(dcGain(stateSpace(narrowFilter)).get(0, 0), narrowFilterResponse(0).re, 1e-14);
  });

  test.each([
    { inputs: 2, outputs: 3 },
    { inputs: 3, outputs: 1, sampleTime: 0.5 },
  ])('of a model with %o is that of a plain solve', (shape) => {
    const system = stateSpace({ ...randomModel(1, shape), E: seededRandom(2).matrix(8, 8) });
    expectSameMatrix(directResponse(system, [1.3]).values[0], plainSolve(system, 1.3), 1e-12);
  });

  test('is refused at a pole', () => {
    const integrator = transferFunction({ numerator: [1], denominator: [1, 1, 0] });
    expectRefusal(() => directResponse(integrator, [1, 0]), 'singular', /s = 0: .*a pole there/);
  });
});

describe('a cantilever', () => {
  const beta = 1e-3;
  const [w] = beamFrequencies;
  const slowest = Complex.of((-beta * w * w) / 2, w * Math.sqrt(1 - ((beta * w) / 2) ** 2));

  test('has its slow poles and its response on the dense path', () => {
    const system = reusable(stateSpace(cantilever(60, beta)));
    expect(gap(poles(system)[0], slowest)).toBeLessThan(1e-7 * w);
    const exact = beamResponse(beta, w);
    expect(gap(frequencyResponse(system, [w])[0].get(0, 0), exact)).toBeLessThan(1e-6 * Complex.abs(exact));
  });

  test.each([20, 150, 1000])(
    'of %d elements has the peak and the step response of the continuous beam',
    (elements) => {
      const system = reusable(stateSpace(cantilever(elements, beta)));
      const { gain, frequency } = peakGain(system);
      expectClose(frequency, w, 1e-3);
      expectClose(gain, Complex.abs(beamResponse(beta, frequency)), 1e-4);
      expectClose(stepResponse(system, { times: [20] }).values[0].get(0, 0), 1 / (3 * 175), 1e-4);
    },
  );
});

describe('a polynomial form', () => {
  test('has its true peak and energy', () => {
    const system = reusable(stateSpace(narrowFilter));
    const { gain, frequency, exact } = peakGain(system);
    expect(exact).toBe(true);
    expectClose(gain, Complex.abs(narrowFilterResponse(frequency)), 1e-10);
    // The trapezoidal rule converges geometrically on a periodic function.
    const count = 8000;
    const gains = Array.from({ length: count }, (_, k) =>
      Complex.abs(narrowFilterResponse((2000 * Math.PI * k) / count)),
    );
    expect(gain).toBeGreaterThanOrEqual(Math.max(...gains));
    expectClose(h2Norm(system), Math.hypot(...gains) / Math.sqrt(count), 1e-9);
  });

  test('is simulated in long strides as it is step by step', () => {
    const numerator = [1, 4, 6, 4, 1].map((value) => value * 6.063149717621949e-12);
    const denominator = [1, -3.9917906244144725, 5.975405553386735, -3.975439152644421, 0.9918242237691689];
    const { values, exact } = stepResponse(transferFunction({ numerator, denominator, sampleTime: 1 }), {
      duration: 20_000,
      samples: 101,
    });
    expect(exact).toBe(true);
    // The sum of the denominator is exact in this order.
    const [a, b, c, d, e] = denominator;
    expectClose(values[100].get(0, 0), (16 * numerator[0]) / (a + b + c + d + e), 1e-9);
  });
});

test('a rigid body beside two lags has the energy of t + e^(−t) + e^(−10t) in a window', () => {
  const A = diagonal([0, 0, -1, -10]).set(0, 1, 1);
  const system = stateSpace({ A, B: [[0], [1], [1], [1]], C: [[1, 0, 1, 1]] });
  const decay = (rate: number): number => (1 - Math.exp(-2 * rate)) / rate;
  const ramp = (rate: number): number => (decay(rate) - 2 * Math.exp(-2 * rate)) / rate;
  const energy = 8 / 3 + 2 * (ramp(1) + ramp(10) + decay(11)) + decay(2) + decay(20);
  expect(systemNorm(system, { window: [0, 2] })).toEqual({
    value: expect.closeTo(Math.sqrt(energy), 12),
    exact: true,
  });
});

describe('an error that the Schur form cannot resolve', () => {
  test('is measured by direct solves', () => {
    // The rotation rounds each pole by about ε, which changes the peak of the slowest by 1e-7.
    const rates = [1e-9, 3e-9, 1e-8, 0.1, 0.5];
    const B = rates.map((rate) => [rate]);
    const modal = stateSpace({
      A: diagonal(rates.map((rate) => 1 - rate)),
      B,
      C: [[1, -1, 1, 1, 1]],
      sampleTime: 1,
    });
    const mixed = project(modal, qr(seededRandom(1).matrix(5, 5)).q());
    const frequencies = [0, ...Array.from({ length: 200 }, (_, k) => 10 ** (k / 40 - 11))];
    const [first, second] = [modal, mixed].map((system) => directResponse(system, frequencies).values);
    const truth = Math.max(...first.map((value, k) => gap(value.get(0, 0), second[k].get(0, 0))));
    expect(truth).toBeGreaterThan(1e-9);
    const { absolute, exact } = modelError(modal, mixed);
    expect(exact).toBe(false);
    expectClose(absolute, truth, 1e-2);
  });

  test('is never called exact, and its uncertainty covers the truth', () => {
    // The gain of this flow is 1e12 times its early response, which the Schur form therefore loses.
    const band = (...entries: number[]) => DenseMatrix.generate(90, 90, (i, j) => entries[j - i + 1] ?? 0);
    const random = seededRandom(1);
    const [B, C] = [random.matrix(90, 2), random.matrix(3, 90)];
    const system = stateSpace({ A: band(0.5, 0.45, 0.42), E: band(0.1, 1, 0.2), B, C, sampleTime: 1 });
    const truth = h2Norm(system, { window: [0, 30], solver: 'sparse' });
    const { value, exact, uncertainty = 0 } = systemNorm(system, { window: [0, 30], solver: 'dense' });
    expect(exact).toBe(false);
    expect(Math.abs(value - truth)).toBeLessThan(uncertainty);
  });
});
