import { roesser } from '@mor/discrete-2d';
import { fractionalStateSpace } from '@mor/fractional';
import { Complex } from '@mor/linalg';
import { describe, expect, it } from 'vitest';
import { describeModel, modelResponse } from '../src/index.js';

describe('a fractional model', () => {
  const lag = (pole: number, alpha: number = 0.5) =>
    fractionalStateSpace({ A: [[pole]], B: [[1]], C: [[1]], alpha, sampleTime: 0 });

  it('has a response at given frequencies, and in a band', () => {
    // At 2 rad/s the symbol is 1 + j.
    const { values, errors } = modelResponse(lag(-1), { frequencies: [2] });
    expect(Complex.abs(Complex.subtract(values[0].get(0, 0), Complex.of(0.4, -0.2)))).toBeLessThan(errors[0]);
    expect(errors[0]).toBeLessThan(1e-14);
    expect([...modelResponse(lag(-1), { band: [1, 100], count: 3 }).frequencies]).toEqual([1, 10, 100]);
  });

  it('is stable, unstable or undecided', () => {
    expect([-1, 0, 1].map((pole) => describeModel(lag(pole)).verdict)).toEqual([
      'stable',
      'unstable',
      'unstable',
    ]);
    // The determinant is one rounding away from 0.
    const A = [[-1, 1], [1, -1 - 2 ** -50]]; // prettier-ignore
    const model = fractionalStateSpace({ A, B: [[1], [0]], C: [[1, 0]], alpha: 0.5, sampleTime: 0 });
    expect(describeModel(model)).toMatchObject({ verdict: 'undecided', stable: false, exact: false });
  });
});

describe('a Roesser model', () => {
  const ports = { B1: [[1]], B2: [[1]], C1: [[1]], C2: [[1]] };

  it('is undecided if its sweep touches the unit circle', () => {
    // The recursion 1 / (1 − a/z₁ − a/z₂) is stable for a < 1/2.
    const verdict = (a: number) =>
      describeModel(roesser({ A1: [[a]], A2: [[a]], A3: [[a]], A4: [[a]], ...ports })).verdict;
    expect([0.49, 0.5, 0.51].map(verdict)).toEqual(['stable', 'undecided', 'unstable']);
  });

  it('is not called unstable for the rounding of a multiple pole', () => {
    // The companion form of (z − 63/64)⁹, whose coefficients are stored exactly.
    let a = [1];
    for (let k = 0; k < 9; k++) a = [...a, 0].map((each, i, all) => each - (63 / 64) * (all[i - 1] ?? 0));
    const A1 = a.slice(1).map((_, i) => a.slice(1).map((each, j) => (i === 0 ? -each : Number(i === j + 1))));
    const [B1, C1] = [A1.map((_, i) => [Number(i === 0)]), [A1.map((_, j) => Number(j === 8))]];
    expect(describeModel(roesser({ ...ports, A1, A4: [[0.5]], B1, C1 })).verdict).not.toBe('unstable');
  });
});
