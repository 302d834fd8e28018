import {
  add,
  lyapunov,
  stein,
  subtract,
  addIdentity,
  Complex,
  frobeniusNorm,
  scale,
  seededRandom,
  spectralNorm,
  timesTranspose,
} from '@mor/linalg';
import { describe, expect, test } from 'vitest';
import {
  butterworth,
  type DenseStateSpace,
  difference,
  errorMeter,
  firFilter,
  type Focus,
  h2Norm,
  hinfNorm,
  impulseResponse,
  modelError,
  parallel,
  peakGain,
  penzlModel,
  project,
  series,
  type StateSpace,
  stateSpace,
  staticGain,
  systemNorm,
  transferFunction,
  zeroPoleGain,
} from '../src/index.js';
import {
  bandGramianFactor,
  bandOperator,
  gaussLegendre,
  transition,
  windowGramianFactor,
} from '../src/internal.js';
import { directResponse, expectClose, expectRefusal, expectSameMatrix, randomModel } from './support.js';

const strictlyProper = (system: DenseStateSpace): DenseStateSpace => stateSpace({ ...system, D: 0 });
const lag = zeroPoleGain({ poles: [-2] });
const resonance = (frequency: number, damping: number): DenseStateSpace =>
  transferFunction({
    numerator: [frequency ** 2],
    denominator: [1, 2 * damping * frequency, frequency ** 2],
  });

describe('H2', () => {
  test('closed forms in every focus', () => {
    expectClose(h2Norm(lag), 1 / 2, 1e-14);
    expectClose(h2Norm(lag, { band: [1, 3] }) ** 2, (Math.atan(1.5) - Math.atan(0.5)) / (2 * Math.PI), 1e-10);
    expectClose(
      h2Norm(lag, { band: [1, Infinity] }) ** 2,
      (Math.PI / 2 - Math.atan(0.5)) / (2 * Math.PI),
      1e-10,
    );
    expectClose(h2Norm(lag, { window: [0.5, 1] }) ** 2, (Math.exp(-2) - Math.exp(-4)) / 4, 1e-13);
    expectClose(h2Norm(lag, { window: [1, Infinity] }) ** 2, Math.exp(-4) / 4, 1e-13);
    expectClose(h2Norm(resonance(3, 1e-7), { band: [0, 1e4] }) ** 2, 3 / 4e-7, 1e-7);
  });

  test('a discrete norm includes D, and a continuous one with D is infinite', () => {
    const filter = firFilter([1, 2, 3, 4], { sampleTime: 0.1 });
    expectClose(h2Norm(filter) ** 2, 30, 1e-13);
    expectClose(h2Norm(filter, { window: [0, 0.2] }) ** 2, 14, 1e-13);
    expectClose(h2Norm(filter, { window: [0.1, 0.3] }) ** 2, 25, 1e-13);
    expect(h2Norm(randomModel(1))).toBe(Infinity);
  });

  test('an unstable model is finite only in a window or a clear band', () => {
    const growing = zeroPoleGain({ poles: [2] });
    expect([h2Norm(growing), hinfNorm(growing), h2Norm(growing, { window: [1, Infinity] })]).toEqual([
      Infinity,
      Infinity,
      Infinity,
    ]);
    expectClose(h2Norm(growing, { window: [0, 3] }) ** 2, Math.expm1(12) / 4, 1e-12);
    expectClose(h2Norm(growing, { band: [1, 3] }), h2Norm(lag, { band: [1, 3] }), 1e-10);
    const integrator = zeroPoleGain({ poles: [0] });
    expect(h2Norm(integrator, { band: [0, 1] })).toBe(Infinity);
    expectClose(h2Norm(integrator, { band: [1, 2] }) ** 2, 1 / (2 * Math.PI), 1e-10);
    expectClose(hinfNorm(integrator, { window: [0, 5] }), 5, 1e-7);
  });

  test.each([0, 0.5])(
    'squares add over adjacent bands, with or without a window (sample time %d)',
    (sampleTime) => {
      const system = sampleTime > 0 ? randomModel(2, { sampleTime }) : strictlyProper(randomModel(2));
      for (const window of [undefined, [0.5, 3] as const]) {
        const parts = [
          h2Norm(system, { window, band: [0, 2] }),
          h2Norm(system, { window, band: [2, Infinity] }),
        ];
        expectClose(Math.hypot(...parts), h2Norm(system, { window }), window && !sampleTime ? 1e-4 : 1e-10);
      }
    },
  );

  test('a long FIR filter, whose poles say nothing of its ripple', () => {
    const filter = firFilter(seededRandom(1).matrix(120, 1).data);
    expectClose(
      Math.hypot(h2Norm(filter, { band: [0, 1] }), h2Norm(filter, { band: [1, Math.PI] })),
      h2Norm(filter),
      1e-9,
    );
  });
});

describe('H∞', () => {
  test('finds peaks at zero, at infinity, at Nyquist and of very light damping', () => {
    expect(peakGain(lag)).toMatchObject({ gain: 0.5, frequency: 0, exact: true });
    expect(peakGain(zeroPoleGain({ zeros: [-1], poles: [-2], gain: 3 }))).toMatchObject({
      gain: 3,
      frequency: Infinity,
    });
    expectClose(hinfNorm(firFilter([1, -2, 3])), 6, 1e-13);
    expectClose(hinfNorm(parallel(lag, resonance(1e3, 1e-8))), 5e7, 1e-7);
    expectClose(hinfNorm(resonance(1, 0.3)), 1 / (0.6 * Math.sqrt(0.91)), 1e-12);
    expectClose(hinfNorm(lag, { band: [2, 5] }), Math.sqrt(1 / 8), 1e-13);
    expect(hinfNorm(staticGain([[3, 4]]))).toBe(5);
  });

  test('the level sets find a peak that the samples pass over', () => {
    // Five sharp peaks have the highest samples; the broad one between two lattice points is higher still.
    const broad = resonance(1.07 * 10 ** (1 / 24), 0.25);
    const height = hinfNorm(broad);
    const sharp = [2, 3, 4, 5, 6].map((k) =>
      transferFunction({
        numerator: [0.9999 * height * 2e-3 * 10 ** k, 0],
        denominator: [1, 2e-3 * 10 ** k, 100 ** k],
      }),
    );
    const system = parallel(broad, ...sharp);
    const estimate = modelError(system, staticGain(0), { estimate: true });
    expect(estimate.exact).toBe(false);
    expect(estimate.absolute).toBeLessThan(0.99995 * height);
    expectClose(hinfNorm(system), spectralNorm(directResponse(system, peakGain(broad).frequency)), 1e-8);
  });

  test('is reached at its frequency, and never below a sample', () => {
    for (let seed = 0; seed < 30; seed++) {
      const system = randomModel(seed, { states: 1 + (seed % 9), sampleTime: seed % 2 });
      const { gain, frequency, exact } = peakGain(system);
      expect(exact).toBe(true);
      expectClose(
        spectralNorm(frequency < Infinity ? directResponse(system, frequency) : system.D),
        gain,
        1e-11,
      );
      for (let k = 0; k <= 100; k++)
        expect(spectralNorm(directResponse(system, (k * Math.PI) / 100))).toBeLessThanOrEqual(
          gain * (1 + 1e-12),
        );
    }
  });
});

describe('modelError', () => {
  const mixed = (system: StateSpace): DenseStateSpace =>
    project(system, addIdentity(scale(seededRandom(3).matrix(system.states, system.states), 0.1), 1));

  describe.each([0, 0.5])('at sample time %d', (sampleTime) => {
    const weights = {
      inputWeight: butterworth({ order: 2, cutoff: [1, 3], channels: 2, sampleTime }),
      outputWeight: randomModel(5, { inputs: 3, outputs: 1, sampleTime }),
    };
    const focuses: Focus[] = [
      {},
      { band: [1, 3] },
      { window: [0.5, 4] },
      { band: [1, 3], window: [0, 4] },
      weights,
      { ...weights, band: [0, 2] },
    ];

    test.each(focuses)('an error of 1e-10 keeps its digits (focus %#)', (focus) => {
      const system = strictlyProper(randomModel(1, { sampleTime }));
      const extra = strictlyProper(randomModel(2, { states: 3, sampleTime }));
      const full = mixed(parallel(system, { ...extra, C: scale(extra.C, 1e-10) }));
      for (const norm of ['h2', 'hinf'] as const) {
        const error = modelError(full, system, { ...focus, norm });
        const [size, expected] = [system, extra].map((part) => systemNorm(part, { ...focus, norm }).value);
        // The change of coordinates has itself moved the full model by some roundings.
        expect(Math.abs(error.absolute - 1e-10 * expected)).toBeLessThan(50 * Number.EPSILON * size);
        expectClose(error.relative, error.absolute / size, 1e-8);
        expect(error.exact).toBe(norm === 'h2' || !focus.window);
      }
    });

    test('weights are a series connection', () => {
      const [full, reduced] = [randomModel(1, { sampleTime }), randomModel(2, { states: 2, sampleTime })];
      const weighted = series(weights.inputWeight, difference(full, reduced), weights.outputWeight);
      for (const norm of ['h2', 'hinf'] as const)
        expectClose(
          modelError(full, reduced, { ...weights, norm }).absolute,
          systemNorm(weighted, { norm }).value,
          1e-10,
        );
    });
  });

  test('shared unstable poles cancel; different ones do not', () => {
    const [stable, other] = [lag, zeroPoleGain({ poles: [-3] })];
    for (const roots of [[1], [0], [0, 0], [Complex.of(0, 2), Complex.of(0, -2)]]) {
      const shared = zeroPoleGain({ poles: roots });
      for (const norm of ['h2', 'hinf'] as const) {
        const error = modelError(mixed(parallel(stable, shared)), parallel(shared, other), { norm });
        expectClose(error.relative, modelError(stable, other, { norm }).relative, 1e-9);
      }
      expect(modelError(parallel(stable, shared), parallel(other, shared, shared)).absolute).toBe(Infinity);
      expect(
        modelError(parallel(stable, shared), parallel(other, series(shared, staticGain(1.001)))).absolute,
      ).toBe(Infinity);
    }
    expect(modelError(lag, zeroPoleGain({ poles: [1] }))).toMatchObject({
      absolute: Infinity,
      relative: Infinity,
    });
  });

  test('a common D does not make the H2 error infinite', () => {
    const [full, reduced] = [lag, staticGain(0)].map((system) => parallel(system, staticGain(5)));
    expectClose(modelError(full, reduced, { norm: 'h2' }).relative, 1, 1e-13);
  });

  test('a large model is measured through a small one, down to any error', () => {
    const system = penzlModel({ realPoles: 190 });
    for (const norm of ['h2', 'hinf'] as const) {
      const meter = errorMeter(system, { norm });
      for (const size of [1e-2, 1e-8]) {
        const error = meter.measure(parallel(system, series(lag, staticGain(size))));
        expectClose(error.absolute, size / 2, 1e-4);
        expect(error.exact).toBe(true);
      }
    }
  });

  test('refusals', () => {
    const filter = firFilter([1, 2]);
    expectRefusal(() => modelError(lag, filter), 'sample-time-mismatch', /continuous.*discrete/);
    expectRefusal(() => modelError(lag, randomModel(1)), 'dimension-mismatch', /2 and 3/);
    expectRefusal(() => h2Norm(lag, { band: [2, 2] }), 'invalid-argument', /empty/);
    expectRefusal(() => h2Norm(filter, { band: [1, 4] }), 'invalid-argument', /Nyquist/);
    expectRefusal(() => h2Norm(filter, { window: [0.1, 0.2] }), 'invalid-argument', /no step/);
    expectRefusal(
      () => h2Norm(lag, { inputWeight: zeroPoleGain({ poles: [1] }) }),
      'unstable',
      /input weight must be stable.*pole 1/,
    );
    expectRefusal(() => h2Norm(lag, { outputWeight: randomModel(1) }), 'dimension-mismatch', /output weight/);
    expectRefusal(() => h2Norm(lag, { inputWeight: filter }), 'sample-time-mismatch', /input weight/);
    expectRefusal(() => h2Norm(zeroPoleGain({ poles: [1] }), { window: [0, 1e4] }), 'overflow', /Shorten/);
  });
});

describe.each([false, true])('limited Gramians (discrete: %s)', (discrete) => {
  const stable = randomModel(7, { sampleTime: Number(discrete) });
  const unstable = { ...stable, A: discrete ? scale(stable.A, 2.5) : scale(stable.A, -1) };

  test.each([stable, unstable])('the equations and the factors agree', ({ A, B }) => {
    const solver = discrete ? stein : lyapunov;
    for (const band of [
      [0, 1],
      [0.4, 2],
      [1, discrete ? Math.PI : Infinity],
    ] as const) {
      const Z = bandGramianFactor(A, B, band, discrete);
      const half = timesTranspose(bandOperator(A, band, discrete).mmul(B), B);
      expectSameMatrix(timesTranspose(Z, Z), solver(A, add(half, half.transpose())), 1e-9);
    }
    for (const window of [
      [0, 1],
      [2, 13],
    ] as const) {
      const Z = windowGramianFactor(A, B, window, discrete);
      const [first, last] = window.map((time) => transition(A, time, discrete).mmul(B));
      expectSameMatrix(
        timesTranspose(Z, Z),
        solver(A, subtract(timesTranspose(first, first), timesTranspose(last, last))),
      );
    }
  });
});

test('the window norm is the integral of the impulse response', () => {
  const system = strictlyProper(randomModel(8));
  const { nodes, weights } = gaussLegendre(30);
  const { values } = impulseResponse(system, { times: nodes.map((node) => 2 + node) });
  const energy = values.reduce((sum, value, k) => sum + weights[k] * frobeniusNorm(value) ** 2, 0);
  expectClose(h2Norm(system, { window: [1, 3] }) ** 2, energy, 1e-12);
});
