// The models are companion forms whose coefficients have no rounding error, so their factors give the right values.
import { Complex, DenseMatrix, identity, scale } from '@mor/linalg';
import { describe, expect, it } from 'vitest';
import {
  fractionalDcGain,
  fractionalDirectResponse,
  fractionalError,
  fractionalFrequencyGrid,
  fractionalFrequencyResponse,
  fractionalStability,
  type FractionalStateSpace,
  fractionalStateSpace,
} from '../src/index.js';

/** 1 / Π (w² + b w + c) over the pairs [b, c]. */
function companion(factors: number[][], alpha: number, sampleTime: number = 0): FractionalStateSpace {
  const a = factors.reduce(
    (p, [b, c]) => [...p, 0, 0].map((each, i) => each + b * (p[i - 1] ?? 0) + c * (p[i - 2] ?? 0)),
    [1],
  );
  const n = a.length - 1;
  const A = DenseMatrix.generate(n, n, (i, j) => (i === 0 ? -a[j + 1] : Number(i === j + 1)));
  const C = DenseMatrix.generate(1, n, (_, j) => Number(j === n - 1));
  return fractionalStateSpace({ A, B: identity(n, 1), C, alpha, sampleTime });
}

function factored(factors: number[][], w: Complex): Complex {
  const { add, divide, multiply, of } = Complex;
  return factors.reduce((G, [b, c]) => divide(G, add(multiply(w, add(w, of(b))), of(c))), of(1));
}

const repeated = (count: number, factor: number[]): number[][] => Array.from({ length: count }, () => factor);
const relativeGap = (a: Complex, b: Complex): number => Complex.abs(Complex.subtract(a, b)) / Complex.abs(b);
const withA = (A: number[][], alpha: number | number[], sampleTime: number = 0): FractionalStateSpace =>
  fractionalStateSpace({ A, B: A.map(() => [1]), C: [A.map(() => 1)], alpha, sampleTime });

describe('a narrow resonance of order 1/2', () => {
  // The roots lie 1.7 degrees outside the sector.
  const factors = repeated(7, [-11 / 8, 1]);
  const model = companion(factors, 0.5);
  const truthAt = (omega: number): Complex => factored(factors, Complex.polar(Math.sqrt(omega), Math.PI / 4));
  const frequencies = Array.from({ length: 41 }, (_, k) => 0.8 + k / 100);

  it('has the response of its factors', () => {
    const { values, errors } = fractionalDirectResponse(model, frequencies);
    const quick = fractionalFrequencyResponse(model, frequencies);
    frequencies.forEach((omega, k) => {
      for (const found of [values, quick])
        expect(relativeGap(found[k].get(0, 0), truthAt(omega))).toBeLessThan(1e-12);
      expect(errors[k]).toBeLessThan(1e-12 * Complex.abs(truthAt(omega)));
    });
  });

  it('is stable, and has the norms that mpmath finds from its factors', () => {
    expect(fractionalStability(model)).toMatchObject({ stable: true, exact: true });
    const scaled = { ...model, C: scale(model.C, 1 + 2 ** -20) };
    const figures = { hinf: 7032074907.193036, h2: 781014251.7836767 };
    for (const norm of ['hinf', 'h2'] as const) {
      const nothing = fractionalStateSpace({ ...model, A: [], B: [], C: [], D: [[0]] });
      const { absolute, uncertainty } = fractionalError(model, nothing, { norm });
      expect(absolute / figures[norm]).toBeCloseTo(1, 6);
      expect(uncertainty).toBeUndefined();
      expect(fractionalError(model, scaled, { norm }).absolute / (2 ** -20 * figures[norm])).toBeCloseTo(
        1,
        3,
      );
    }
  });

  it('gives an error of rounding size with its uncertainty', () => {
    const { absolute, uncertainty } = fractionalError(model, { ...model, C: scale(model.C, 1 + 2 ** -52) });
    expect(uncertainty).toBeGreaterThan(absolute / 10);
  });
});

describe('the direct response', () => {
  it.each([0, 0.25])('is the sum over decoupled states of several orders, at the sample time %d', (h) => {
    const [poles, alpha] = [[-0.5, -0.25, -0.125], [0.4, 1.3, 0.4]]; // prettier-ignore
    const model = withA(DenseMatrix.diag(poles).to2DArray(), alpha, h);
    const grid = fractionalFrequencyGrid(model, { count: 9 });
    fractionalDirectResponse(model, grid).values.forEach((value, k) => {
      const z = Complex.polar(1, grid[k] * h);
      const base = h ? Complex.subtract(Complex.of(1), Complex.conjugate(z)) : Complex.of(0, grid[k]);
      const terms = poles.map((pole, i) => {
        const w = Complex.multiply(z, Complex.exp(Complex.scale(Complex.log(base), alpha[i])));
        return Complex.divide(Complex.of(1), Complex.subtract(w, Complex.of(pole)));
      });
      expect(relativeGap(value.get(0, 0), terms.reduce(Complex.add))).toBeLessThan(1e-11);
    });
  });

  it('knows what the rounding of the symbol costs at a sharp resonance', () => {
    // At ω = 1 the response is 1 / (j b), but the computed symbol is j only to rounding.
    const b = 2 ** -30;
    const { values, errors } = fractionalDirectResponse(companion([[b, 1]], 1), [1]);
    const gap = Complex.abs(Complex.subtract(values[0].get(0, 0), Complex.of(0, -1 / b)));
    expect(gap).toBeLessThan(errors[0]);
    expect(errors[0]).toBeLessThan(1e-5 / b);
  });

  it('gives the DC gain of a nearly singular A', () => {
    // These Fibonacci numbers have the determinant 1, so the gain is an entry of the adjugate.
    const [p, q, r] = [1346269, 832040, 514229];
    const model = fractionalStateSpace({ ...withA([[-p, -q], [-q, -r]], 0.5), B: [[1], [0]], C: [[1, 0]] }); // prettier-ignore
    expect(fractionalDcGain(model).get(0, 0) / r).toBeCloseTo(1, 13);
  });

  it('has a default grid that holds a resonance and spans the corners', () => {
    const grid = Array.from(fractionalFrequencyGrid(companion([[-2.75, 4]], 0.5), { count: 10 }));
    expect([grid[0], grid.at(-1)]).toEqual([expect.closeTo(0.4, 10), expect.closeTo(40, 10)]);
    expect(grid).toContainEqual(expect.closeTo(4, 10));
  });
});

describe('the verdict', () => {
  const triangular = (slow: number): number[][] => [[slow, 1], [0, -1]]; // prettier-ignore

  it.each([0, 1])('judges the slow f-pole of a stiff model by itself, at the sample time %d', (h) => {
    for (const alpha of [0.6, [0.6, 0.9]]) {
      const verdicts = [-1e-13, 1e-13, 0].map((slow) =>
        fractionalStability(withA(triangular(slow), alpha, h)),
      );
      expect(verdicts.map(({ verdict }) => verdict)).toEqual(['stable', 'unstable', 'marginal']);
      expect(verdicts.every(({ exact }) => exact)).toBe(true);
    }
  });

  it('finds a coupled model with f-poles over twelve decades stable', () => {
    const factors = [2 ** -20, 1, 2 ** 20].map((size) => [size, size ** 2]);
    expect(fractionalStability(companion(factors, 1.2))).toMatchObject({ stable: true, exact: true });
    expect(fractionalStability(companion(factors, 1.4))).toMatchObject({ unstableCount: 6, exact: true });
  });

  it('is not shaken by a multiple f-pole far from the boundary', () => {
    for (const count of [1, 2, 5, 8])
      expect(fractionalStability(companion(repeated(count, [2, 1]), 0.7)).stable).toBe(true);
  });

  it('is undecided where rounding scatters a multiple f-pole across the boundary', () => {
    const { stable, exact, summary } = fractionalStability(companion(repeated(12, [-11 / 8, 1]), 0.5));
    expect([stable, exact]).toEqual([false, false]);
    expect(summary).toMatch(/^undecided/);
  });

  it('calls an undamped oscillator marginal', () => {
    expect(fractionalStability(companion([[0, 4]], 1))).toMatchObject({ verdict: 'marginal', exact: true });
  });
});
