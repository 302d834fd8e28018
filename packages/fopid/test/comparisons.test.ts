import { grunwaldCoefficients } from '@mor/fractional';
import { Complex, convolve, seriesReciprocal } from '@mor/linalg';
import { fourierReduction } from '@mor/balanced';
import { frequencyResponse } from '@mor/lti';
import { describe, expect, it } from 'vitest';
import {
  designFopid,
  eulerPse,
  fopidMethods,
  modifiedOustaloup,
  oustaloup,
  tustinCfe,
  tustinCfePolynomials,
} from '../src/index.js';
import { deviation, motorGains, pulse, run } from './support.js';

describe('comparison methods', () => {
  it.each(fopidMethods)('%s is stable, says whether it integrates, and meets a tolerance', (method) => {
    const design = designFopid({ ...motorGains, method, length: 1000, band: [3, 20], tolerance: 0.1 });
    const integrates = ['firbt', 'firbt-tv', 'oustaloup'].includes(method);
    expect(design).toMatchObject({ method, stable: true, order: design.model.states });
    expect(design.error.relative).toBeLessThanOrEqual(0.1);
    expect(Math.sign(design.integratorGain)).toBe(Number(integrates));
    expect(/no integrator/.test(design.warnings.join())).toBe(!integrates);
  });

  it('realises the continued fraction that its polynomials state', () => {
    const { numerator, denominator } = tustinCfePolynomials(0.4, 5);
    const expected = convolve(numerator, seriesReciprocal(denominator, 60), 60);
    expect(
      deviation(run(tustinCfe({ kd: 1, mu: 0.4, sampleTime: 2, order: 5 }), pulse(60)), expected),
    ).toBeLessThan(1e-13);
  });

  it.each([0.5, 50])("discretises Oustaloup's product up to %f rad/s, complex poles included", (high) => {
    const [a, low, h, frequency] = [0.6, 0.01, 0.1, 0.2];
    const { model } = modifiedOustaloup({ kd: 1, mu: a, sampleTime: h, order: 5, filterBand: [low, high] });
    const s = Complex.of((1 - Math.cos(frequency * h)) / h, Math.sin(frequency * h) / h);
    const polynomial = (...entries: number[]): Complex =>
      entries.reduce((sum, entry) => Complex.add(Complex.multiply(sum, s), Complex.of(entry)), Complex.of(0));
    const corner = (position: number): Complex => polynomial(1, low * (high / low) ** (position / 3));
    const expected = [0.5, 1.5, 2.5].reduce(
      (product, i) => Complex.multiply(product, Complex.divide(corner(i - a / 2), corner(i + a / 2))),
      Complex.scale(
        Complex.divide(polynomial(9, 10 * high, 0), polynomial(9 * (1 - a), 10 * high, 9 * a)),
        (0.9 * high) ** a,
      ),
    );
    expect(
      Complex.abs(Complex.subtract(frequencyResponse(model, [frequency])[0].get(0, 0), expected)),
    ).toBeLessThan(1e-12);
  });

  it("tunes Oustaloup's band to beat the obvious one", () => {
    const tuned = oustaloup({ ...motorGains, order: 11 });
    expect(tuned.order).toBe(11);
    expect(tuned.error.relative).toBeLessThan(
      oustaloup({ ...motorGains, order: 11, filterBand: tuned.error.band }).error.relative / 2,
    );
  });

  it('truncates Euler-PSE as its whole impulse response would', () => {
    const [lambda, length, order] = [0.8, 50, 5];
    const impulseResponse = seriesReciprocal(grunwaldCoefficients(lambda, length), 200 * length);
    const designs = [
      eulerPse({ ki: 1, lambda, sampleTime: 1, length, order }),
      fourierReduction({ impulseResponse, sampleTime: 1 }, { order }),
    ];
    const [got, expected] = designs.map(({ model }) => frequencyResponse(model, [0, 0.01, 1]));
    got.forEach((value, i) => expect(Complex.abs(value.minus(expected[i]).get(0, 0))).toBeLessThan(1e-8));
  });

  it('refuses what a method cannot do', () => {
    for (const method of ['oustaloup', 'tustin-cfe', 'euler-pse'] as const) {
      expect(() => designFopid({ ...motorGains, lambda: 1.2, method })).toThrow(/needs lambda .* Use firbt/);
    }
    expect(() => modifiedOustaloup({ ...motorGains, order: 4 })).toThrow(/at least 6 states/);
    expect(() => designFopid({ ...motorGains, method: 'oustaloup', taper: 'half-cosine' })).toThrow(
      /taper belongs to firbt/,
    );
    expect(() => designFopid({ ...motorGains, method: 'crone' as 'firbt' })).toThrow(/must be one of firbt/);
  });
});
