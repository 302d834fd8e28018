import { grunwaldCoefficients } from '@mor/fractional';
import { Complex, DenseMatrix, seededRandom, symmetricEigen, transposeTimes } from '@mor/linalg';
import { frequencyResponse, poles, stateSpace } from '@mor/lti';
import type { Progress } from '@mor/lti';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  designFopid,
  exactFopid,
  firbt,
  type FirbtOptions,
  firTruncationError,
  inspectFirbt,
} from '../src/index.js';
import { anyGains, deviation, motorGains, pulse, run } from './support.js';

const relative = (got: Complex, expected: Complex): number =>
  Complex.abs(Complex.subtract(got, expected)) / Complex.abs(expected);
const wrongSign = { kp: 0.005, ki: 0.005, kd: 0.005, lambda: 0.5, mu: 0.5, sampleTime: 0.01, length: 1000 };

describe('firbt', () => {
  it('equals the dense decomposition of the Hankel matrix, behind the integrators', () => {
    const [length, order] = [150, 6];
    fc.assert(
      fc.property(anyGains, (gains) => {
        const { kp, ki, kd, lambda, mu, sampleTime: h } = gains;
        const m = Math.ceil(lambda);
        const derivative = grunwaldCoefficients(m + mu, length);
        const taps = grunwaldCoefficients(m - lambda, length).map(
          (c, j) => ki * h ** (lambda - m) * c + kd * h ** (-m - mu) * derivative[j],
        );
        const { values, vectors } = symmetricEigen(
          DenseMatrix.generate(length, length, (i, j) => taps[i + j + 1] ?? 0),
        );
        const kept = [...values.keys()]
          .sort((i, j) => Math.abs(values[j]) - Math.abs(values[i]))
          .slice(0, order);
        const V = vectors.pick(null, kept);
        const [A, B, C] = [
          transposeTimes(V.slice(1, length), V.slice(0, length - 1)),
          V.slice(0, 1).transpose(),
          DenseMatrix.from([taps.subarray(1)]).mmul(V),
        ];
        const filter = stateSpace({ A, B, C, D: taps[0], sampleTime: h });

        const figures = inspectFirbt({ ...gains, length, order });
        expect(
          deviation(
            figures.hankelSingularValues,
            Float64Array.from(kept, (i) => Math.abs(values[i])),
          ),
        ).toBeLessThan(1e-9);
        expect(1 - figures.stabilityMargin).toBeLessThanOrEqual(Math.cos(Math.PI / (length + 1)));
        for (const theta of [0.05, 0.5, 3]) {
          const q = Complex.of((1 - Math.cos(theta)) / h, Math.sin(theta) / h);
          const expected = Complex.add(
            Complex.of(kp),
            Complex.multiply(Complex.pow(q, -m), frequencyResponse(filter, [theta / h])[0].get(0, 0)),
          );
          expect(relative(figures.response(theta / h), expected)).toBeLessThan(1e-8);
        }
      }),
      { seed: 1, numRuns: 20 },
    );
  });

  it.each([0.8, 1.4, 2.3])(
    'keeps the integrators and the first sample for λ = %f, in model and runtime alike',
    (lambda) => {
      const gains = { ...motorGains, lambda };
      const design = firbt({ ...gains, length: 500, order: 8, timeVarying: lambda > 2 });
      const { model } = design;
      expect(poles(model).filter(({ re, im }) => re === 1 && im === 0)).toHaveLength(Math.ceil(lambda));
      expect([model.states, model.sampleTime]).toEqual([(lambda > 2 ? 16 : 8) + Math.ceil(lambda), 0.01]);
      expect(model.D.get(0, 0) / exactFopid(gains).impulseResponse(1)[0]).toBeCloseTo(1, 14);
      let state = model.B;
      const markov = pulse(200).map((_, k) => {
        if (k > 1) state = model.A.mmul(state);
        return (k === 0 ? model.D : model.C.mmul(state)).get(0, 0);
      });
      expect(deviation(run(design, pulse(200)), markov)).toBeLessThan(1e-12);
    },
  );

  it('reproduces the first L + 1 samples at order L', () => {
    const design = firbt({ ...motorGains, length: 40, order: 40 });
    expect(deviation(run(design, pulse(41)), exactFopid(motorGains).impulseResponse(41))).toBeLessThan(1e-10);
  });

  it('is the same with time-varying gains for a PI and for a PD', () => {
    for (const gains of [
      { ...motorGains, kd: 0 },
      { ...motorGains, ki: 0 },
    ]) {
      const [fixed, varying] = [false, true].map((timeVarying) =>
        firbt({ ...gains, length: 2000, order: 7, timeVarying }),
      );
      expect(fixed.order).toBe(gains.ki ? 8 : 7);
      expect(deviation(run(varying, pulse(3000)), run(fixed, pulse(3000)))).toBeLessThan(1e-9);
    }
  });

  it.each([
    [{ kp: 2 }, 0],
    [{ kp: 2, ki: 3 }, 1],
    [{ kp: 2, ki: 3, kd: 0.1 }, 3],
    [{ ki: -3, kd: 0.1, lambda: 2, mu: 2 }, 6],
  ])('is exact for the whole orders of %o', (gains, order) => {
    const design = firbt({ ...gains, sampleTime: 0.1, order: 10 });
    const errors = seededRandom(1).matrix(200, 1).data;
    expect(design.order).toBe(order);
    expect(design.warnings.join()).toMatch(/exact at order/);
    expect(deviation(run(design, errors), exactFopid(design.parameters).simulate(errors))).toBeLessThan(1e-9);
  });

  it('refuses an integrator of the wrong sign, and its advice holds', () => {
    expect(inspectFirbt({ ...wrongSign, order: 3 }).integratorGain).toBeLessThan(0);
    let message = '';
    try {
      firbt({ ...wrongSign, order: 3 });
    } catch (error) {
      message = (error as Error).message;
    }
    const [, fixed, varying] =
      /wrong sign.* Use order (\d+), or order (\d+) with time-varying/.exec(message) ?? [];
    expect(firbt({ ...wrongSign, order: Number(fixed) }).integratorGain).toBeGreaterThan(0);
    expect(firbt({ ...wrongSign, order: Number(varying), timeVarying: true }).integratorGain).toBeGreaterThan(
      0,
    );
  });

  it("warns of an integrator's gain that is far off", () => {
    expect(
      firbt({ kp: 1, ki: 1, kd: 1, lambda: 1.2, mu: 0.8, sampleTime: 0.01, order: 6 }).warnings.join(),
    ).toMatch(/gain 2.\d+ is far from/);
  });

  it('meets a tolerance with the right sign, at any frequency of the band', () => {
    fc.assert(
      fc.property(anyGains, fc.constantFrom(1, -1), (gains, sign) => {
        const parameters = { ...gains, kp: sign * gains.kp, ki: sign * gains.ki, kd: sign * gains.kd };
        const { model, error, integratorGain } = firbt({ ...parameters, length: 600, tolerance: 0.05 });
        expect(Math.sign(integratorGain)).toBe(sign);
        const [low, high] = error.band;
        const grid = Array.from({ length: 500 }, (_, i) => low * (high / low) ** (i / 499));
        const worst = Math.max(
          ...frequencyResponse(model, grid).map((value, i) =>
            relative(value.get(0, 0), exactFopid(parameters).response(grid[i])),
          ),
        );
        expect(error.relative).toBeLessThanOrEqual(0.05);
        expect(worst).toBeLessThanOrEqual(1.001 * error.relative);
      }),
      { seed: 2, numRuns: 15 },
    );
  });

  it('takes the least order for a tolerance, tapers if it must, and names the best if none serves', () => {
    const options = { ...motorGains, length: 2000 };
    const { firOrder } = firbt({ ...options, tolerance: 0.02 });
    expect(inspectFirbt({ ...options, order: firOrder - 1 }).error.relative).toBeGreaterThan(0.02);
    expect(firbt({ ...options, tolerance: 5e-4 }).taper).toBe('half-cosine');
    expect(() => firbt({ ...options, length: 200, tolerance: 1e-9 })).toThrow(/the best is \S+ at order \d+/);
  });

  it('does not try a longer filter for a tolerance that is far out of reach', () => {
    const orders: number[] = [];
    const onProgress = ({ stage, iteration = 0 }: Progress): void => {
      if (stage === 'choosing the order') orders.push(iteration);
    };
    expect(() => firbt({ ...motorGains, kd: 0, tolerance: 1e-12, taper: 'none', onProgress })).toThrow(
      /the best is/,
    );
    expect(orders.filter((order) => order === 10)).toHaveLength(1);
  });

  it('passes over an integrator of the right sign but the wrong size', () => {
    const options = {
      kp: 1,
      ki: 1,
      kd: 1,
      lambda: 1.5,
      mu: 1.5,
      sampleTime: 1e-5,
      tolerance: 0.01,
    };
    expect(firbt({ ...options, timeVarying: false }).warnings.join()).toMatch(/is far from/);
    const { method, warnings } = firbt(options);
    expect(method).toBe('firbt-tv');
    expect(warnings.join()).toMatch(/sound integrator/);
  });

  it('never exceeds the bound on the error of the length', () => {
    fc.assert(
      fc.property(anyGains, (gains) => {
        const { peak, bound } = firTruncationError({ ...gains, length: 60 });
        expect(peak).toBeLessThanOrEqual(bound * (1 + 1e-6));
        expect(peak).toBeGreaterThan(0);
      }),
      { seed: 3, numRuns: 30 },
    );
  });

  it.each<[RegExp, Partial<FirbtOptions>]>([
    [/lambda must lie above 0/, { lambda: -0.5 }],
    [/mu must lie above 0 and below 3/, { mu: 7 }],
    [/sample time must be a positive/, { sampleTime: 0 }],
    [/gain ki must be a finite number/, { ki: NaN }],
    [/All gains are zero/, { kp: 0, ki: 0, kd: 0 }],
    [/exceeds the limit of 2000000/, { length: 1e8 }],
    [/order 30 exceeds the length 20/, { length: 20, order: 30 }],
    [/order must be a whole number/, { order: 2.5 }],
    [/not both/, { order: 4, tolerance: 0.1 }],
    [/past the Nyquist/, { band: [1, 1000] }],
    [/must start above 0/, { band: [0, 10] }],
    [/Aborted/, { signal: AbortSignal.abort() }],
  ])('refuses with %s', (message, change) => {
    expect(() => designFopid({ ...motorGains, ...change })).toThrow(message);
  });
});
