import {
  addIdentity,
  blockDiagonal,
  Complex,
  eigenvalues,
  polynomialRoots,
  scale,
  seededRandom,
  spectralNorm,
  zeros,
} from '@mor/linalg';
import { describe, expect, it } from 'vitest';
import * as fractional from '../src/index.js';
import { badlyScaled, expectRefusal, randomStable, withPole } from './support.js';

const { fractionalStability, fractionalStateSpace, stabilityRadius } = fractional;

function trials(
  seed: number,
  count: number,
): { alpha: number; pole: Complex; memory: number; normalized: boolean }[] {
  const random = seededRandom(seed);
  return Array.from({ length: count }, () => ({
    alpha: 0.02 + 1.96 * random.uniform(),
    pole: Complex.polar(2.5 * random.uniform() ** 2, Math.PI * random.uniform() ** 0.4),
    memory: Math.ceil(20 * random.uniform()),
    normalized: random.uniform() < 0.5,
  }));
}

describe('full memory', () => {
  it('has a contour that lies at the radius of its own direction', () => {
    for (const alpha of [0.2, 1, 1.6]) {
      expect(stabilityRadius(alpha, Math.PI)).toBeCloseTo(2 ** alpha, 14);
      for (const w of fractional.stabilityContour(alpha, { angles: [0.01, 1, 3, 4, 6] }))
        expect(stabilityRadius(alpha, Complex.arg(w))).toBeCloseTo(Complex.abs(w), 12);
    }
  });

  it('has the margin 1 − |λ + 1| at order 1, with any memory', () => {
    for (const { pole, memory, normalized } of trials(1, 40)) {
      const margin = 1 - Math.hypot(pole.re + 1, pole.im);
      expect(fractionalStability(withPole(pole, 1)).fPoles[0].margin).toBeCloseTo(margin, 10);
      expect(
        fractionalStability(withPole(pole, 1), { memory, normalized }).fPoles[0].margin / margin,
      ).toBeCloseTo(1, 1);
    }
  });

  it('finds one root outside the circle for each unstable f-pole', () => {
    for (const { alpha, pole } of trials(2, 300)) {
      const system = withPole(pole, alpha);
      const roots = fractional.unstableRoots(system);
      expect(roots).toHaveLength(fractionalStability(system).unstableCount);
      for (const z of roots.filter(({ im }) => im > 1e-6)) {
        const w = Complex.multiply(z, Complex.pow(Complex.divide(Complex.of(z.re - 1, z.im), z), alpha));
        expect(Complex.abs(z)).toBeGreaterThan(1);
        expect(Complex.abs(Complex.subtract(w, pole))).toBeLessThan(1e-9);
      }
    }
  });

  it('agrees with the polynomial u + λ u² − λ of order 1/2, where z = 1/(1 − u²)', () => {
    for (const lambda of [-3, -1.5, -1.4, -0.1, 0.01, 2]) {
      const system = fractionalStateSpace({ A: [[lambda]], B: [[1]], C: [[1]], alpha: 0.5 });
      const roots = polynomialRoots([lambda, 1, -lambda])
        .filter(({ re }) => re > 0)
        .map(({ re }) => 1 / (1 - re * re));
      expect(fractional.unstableRoots(system).map(({ re }) => re)).toEqual(
        roots.filter((z) => Math.abs(z) > 1).map((z) => expect.closeTo(z, 10)),
      );
    }
  });

  it('changes its verdict at the ends of the stable range of orders', () => {
    for (const { alpha, pole } of trials(3, 100)) {
      const [low, high] = fractional.stableOrderRange(withPole(pole, 1)) ?? [0, 0];
      for (const order of [alpha, low - 1e-4, low + 1e-4, high - 1e-4, high + 1e-4].filter(
        (value) => value > 0 && value < 2,
      ))
        expect(fractionalStability(withPole(pole, order)).stable).toBe(order > low && order < high);
    }
  });

  it('changes its verdict at the largest stable sample time', () => {
    for (const alpha of [0.4, 1, 1.5]) {
      const continuous = { ...randomStable(4, alpha), sampleTime: 0 };
      const limit = fractional.maxStableSampleTime(continuous);
      const verdicts = [0.999, 1.001].map(
        (factor) => fractionalStability(fractional.discretizeFractional(continuous, factor * limit)).verdict,
      );
      expect(verdicts).toEqual(['stable', 'unstable']);
    }
  });

  it('does not mistake fast sampling or slow dynamics for a marginal f-pole', () => {
    const slow = fractionalStateSpace({ A: [[-1e-11]], B: [[1]], C: [[1]], alpha: 1.8, sampleTime: 0 });
    expect(
      [slow, fractional.discretizeFractional(slow, 1)].map((model) => fractionalStability(model).verdict),
    ).toEqual(['stable', 'stable']);
  });

  it('names the critical f-pole, whatever the scaling', () => {
    const system = randomStable(5, 0.7);
    expect(fractionalStability(badlyScaled(system)).summary).toBe(fractionalStability(system).summary);
    expect(fractionalStability(withPole(Complex.of(0.25), 0.5)).summary).toMatch(
      /^unstable with full memory.*is 0\.25, with margin -0\.\d+$/,
    );
  });
});

describe('finite memory', () => {
  it('gets one answer from the winding number, the roots, Schur-Cohn and the block companion', () => {
    const verdicts = trials(6, 200).map(({ alpha, pole, ...options }) => {
      const system = withPole(pole, alpha);
      const { stable, unstableCount } = fractionalStability(system, options);
      const outside = (roots: Complex[]): number => roots.filter((root) => Complex.abs(root) > 1).length;
      expect(outside(fractional.finiteMemoryRoots(system, options))).toBe(unstableCount);
      expect(outside(eigenvalues(fractional.finiteMemoryModel(system, options).A))).toBe(unstableCount);
      expect(fractional.schurCohnTest(system, options)).toBe(stable);
      return stable;
    });
    expect(new Set(verdicts).size).toBe(2);
  });

  it('calls an f-pole at 0 marginal when normalised, and otherwise judges it by the side of the residual', () => {
    const verdict = (alpha: number, normalized: boolean): string =>
      fractionalStability(withPole(Complex.of(0), alpha), { memory: 30, normalized }).verdict;
    expect([verdict(0.5, true), verdict(0.5, false), verdict(1.5, false)]).toEqual([
      'marginal',
      'stable',
      'unstable',
    ]);
  });

  it('takes a memory of 100000', () => {
    expect(fractionalStability(randomStable(7, 0.3), { memory: 1e5, normalized: true }).stable).toBe(true);
  });

  it('never certifies an unstable model by its norm', () => {
    const random = seededRandom(8);
    for (const { alpha, memory, normalized } of trials(9, 60)) {
      const options = { memory, normalized };
      const empty = fractionalStateSpace({ A: zeros(3, 3), B: zeros(3, 1), C: zeros(1, 3), alpha });
      const { norm: shift, threshold } = fractional.normTest(empty, options);
      const M = random.matrix(3, 3);
      const system = { ...empty, A: addIdentity(scale(M, (0.999 * threshold) / spectralNorm(M)), -shift) };
      expect(fractional.normTest(system, options).certified).toBe(true);
      expect(fractionalStability(system, options).stable).toBe(true);
    }
  });
});

describe('an order for each state', () => {
  it.each([0, 1])('counts the unstable roots of decoupled parts at the sample time %d', (sampleTime) => {
    const all = trials(10, 90).map(({ alpha, pole }) => ({ ...withPole(pole, alpha), sampleTime }));
    for (let k = 0; k < all.length; k += 3) {
      const parts = all.slice(k, k + 3);
      const A = blockDiagonal(...parts.map((part) => part.A));
      const alpha = parts.flatMap((part) => [part.alpha, part.alpha] as number[]);
      const whole = fractionalStateSpace({ A, B: zeros(6, 1), C: zeros(1, 6), alpha, sampleTime });
      const expected = parts.reduce((sum, part) => sum + fractionalStability(part).unstableCount, 0);
      expect(fractionalStability(whole).unstableCount).toBe(expected);
    }
  });

  it('agrees with the block companion for coupled states', () => {
    const random = seededRandom(11);
    for (const { memory, normalized } of trials(12, 30)) {
      const A = addIdentity(scale(random.matrix(4, 4), 0.35), -0.7);
      const alpha = Array.from({ length: 4 }, () => 0.2 + 1.4 * random.uniform());
      const system = fractionalStateSpace({ A, B: zeros(4, 1), C: zeros(1, 4), alpha });
      const outside = fractional
        .finiteMemoryRoots(system, { memory, normalized })
        .filter((root) => Complex.abs(root) > 1);
      expect(fractionalStability(badlyScaled(system), { memory, normalized }).unstableCount).toBe(
        outside.length,
      );
    }
  });

  it('calls a root on the circle marginal, and has no f-poles', () => {
    const model = (pole: number) =>
      fractionalStateSpace({
        A: [
          [pole, 1],
          [0, -0.5],
        ],
        B: [[1], [1]],
        C: [[1, 1]],
        alpha: [0.5, 0.8],
      });
    expect([0, -Math.SQRT2].map((pole) => fractionalStability(model(pole)).verdict)).toEqual([
      'marginal',
      'marginal',
    ]);
    expectRefusal(() => fractional.fPoles(model(-1)), 'unsupported', /one order for all states/);
  });
});
