import { Complex, eigenvalues, type Random, seededRandom } from '@mor/linalg';
import { describe, expect, test } from 'vitest';
import {
  dcGain,
  type DenseStateSpace,
  feedback,
  isStable,
  transferFunction,
  zeroPoleGain,
} from '../src/index.js';
import { fromRoots, randomRoots, times } from './roots.js';
import { directValue, expectClose, expectRefusal } from './support.js';

type Table = number[][][];

function horner(p: number[], s: Complex): Complex {
  return p.reduce((sum, c) => Complex.add(Complex.multiply(sum, s), Complex.of(c)), Complex.of(0));
}

function plus(a: number[], b: number[]): number[] {
  const length = Math.max(a.length, b.length);
  return Array.from({ length }, (_, k) => (a[k - length + a.length] ?? 0) + (b[k - length + b.length] ?? 0));
}

/** Realises a table, and compares each entry with its polynomials, relative to that entry's peak. */
function realized(numerator: Table, denominator: Table, sampleTime = 0, decades = 4): DenseStateSpace {
  const model = transferFunction({ numerator, denominator, sampleTime });
  const points = Array.from({ length: 9 }, (_, k) =>
    sampleTime > 0 ? Complex.polar(1, 0.2 + 0.35 * k) : Complex.of(0, 1.07 * 10 ** (decades * (k / 8 - 0.5))),
  );
  const values = points.map((s) => directValue(model, s));
  numerator.forEach((row, i) =>
    row.forEach((top, j) => {
      const expected = points.map((s) => Complex.divide(horner(top, s), horner(denominator[i][j], s)));
      const errors = expected.map((value, k) => Complex.abs(Complex.subtract(values[k].get(i, j), value)));
      if (top.some(Boolean))
        expect(Math.max(...errors)).toBeLessThan(1e-9 * Math.max(...expected.map(Complex.abs)));
    }),
  );
  return model;
}

const over = (numerator: Table, denominator: number[]): Table =>
  numerator.map((row) => row.map(() => denominator));

describe('a single ratio', () => {
  test('s / (s² + s) has the DC gain 1', () => {
    const model = transferFunction({ numerator: [1, 0], denominator: [1, 1, 0] });
    expect([model.states, dcGain(model).get(0, 0)]).toEqual([1, 1]);
  });

  test.each([
    ['a stiff ratio', [0.4, 2500000, 1.9], [3.4e-14, 3.7e-7, 1.4, 2500000, 1.9], 0],
    [
      'a narrow low-pass',
      [6e-12, 2.4e-11, 3.6e-11, 2.4e-11, 6e-12],
      [1, -3.9917906244144725, 5.975405553386735, -3.975439152644421, 0.9918242237691689],
      1,
    ],
    [
      'a narrow high-pass, whose zeros at 1 are poles to rounding',
      fromRoots([1, 1, 1, 1, 1, 1, 1, 1]),
      fromRoots([0.99, 0.988, 0.986, 0.984, 0.982, 0.98, 0.978, 0.976]),
      1,
    ],
    ['a zero 1e-11 from an unstable pole', [1, -1 - 1e-11], [1, 1, -2], 0],
    ['a dipole that differs only in its damping', [1, 2e-14, 1], times([1, 1e-11, 1], [1, 1]), 0],
  ])('%s keeps its coefficients as entries', (_, numerator, denominator, sampleTime) => {
    const { A, B, C, D } = transferFunction({ numerator, denominator, sampleTime });
    const a = denominator.map((value) => value / denominator[0]);
    const b = plus(
      a.map(() => 0),
      numerator,
    ).map((value) => value / denominator[0]);
    expect(A.to2DArray()[0]).toEqual(a.slice(1).map((value) => -value));
    expect([...B.data]).toEqual(a.slice(1).map((_, k) => Number(k === 0)));
    expect([...C.data, D.get(0, 0)]).toEqual([
      ...b.slice(1).map((value, k) => value - b[0] * a[k + 1]),
      b[0],
    ]);
  });

  test.each([2, 12])('common roots, simple or multiple, cancel over %i decades', (decades) => {
    for (let seed = 0; seed < 30; seed++) {
      const random = seededRandom(seed);
      const draw = (count: number): Complex[] => randomRoots(random, count, -decades / 2, decades / 2);
      const [shared, own] = [draw(1 + (seed % 3)), draw(2 + (seed % 4))];
      const common = seed % 2 ? [...shared, ...shared] : shared;
      const numerator = times([3.7], fromRoots([...common, ...draw(1)]));
      const model = realized([[numerator]], [[times([0.3], fromRoots([...common, ...own]))]], 0, decades);
      expect(model.states, `seed ${seed}`).toBe(own.length);
    }
  });

  test('a pole at exactly 1 stays there when another cancels', () => {
    const third = Math.round(2 ** 24 / 3) / 2 ** 24;
    const denominator = times([3], fromRoots([1, third, 0.75 + 2 ** -20]));
    expect(denominator.reduce((sum, value) => sum + value)).toBe(0);
    const { A, states } = realized([[fromRoots([third * (1 + 2e-15)])]], [[denominator]], 1);
    expect([states, A.get(0, 0) - 1 + A.get(0, 1)]).toEqual([2, 0]);
  });

  test('zeroPoleGain cancels equal roots, and only those', () => {
    const pair = [Complex.of(1, 2), Complex.of(1, -2)];
    const model = zeroPoleGain({ zeros: [0, ...pair], poles: [...pair, 0, -4], gain: 2 });
    expect(model.states).toBe(1);
    expectClose(dcGain(model).get(0, 0), 0.5, 1e-15);
    expect(zeroPoleGain({ zeros: [1, 2 + 1e-15], poles: [1, 1, 2] }).states).toBe(2);
  });
});

describe('a transfer matrix', () => {
  test('outputs share their denominator, and so do inputs', () => {
    const [column, row] = [[[[1]], [[1, 0]]], [[[1], [1, 0]]]];
    for (const table of [column, row]) expect(realized(table, over(table, [1, 3, 2, 0])).states).toBe(3);
  });

  test('an unstable plant with two outputs can be stabilised', () => {
    const plant = transferFunction({ numerator: [[[1]], [[1, 0]]], denominator: [1, 0, -1] });
    const controller = transferFunction({ numerator: [[[30], [20]]], denominator: [1, 10] });
    expect([plant.states, controller.states, isStable(feedback(plant, controller))]).toEqual([2, 1, true]);
  });

  test.each([0, 1])('a double integrator at %i that all entries share stays exact', (pole) => {
    const entry = (other: number): number[] => fromRoots([pole, pole, other]);
    // Each entry is gain / (x − pole)² + 1 / (x − lag), and the gains have rank one.
    const lags = [
      [-0.5, -0.25],
      [-0.75, -0.125],
    ];
    const gains = [
      [1, 3],
      [2, 6],
    ];
    const numerator = lags.map((row, i) =>
      row.map((lag, j) => plus(times([gains[i][j]], [1, -lag]), fromRoots([pole, pole]))),
    );
    const model = realized(
      numerator,
      lags.map((row) => row.map(entry)),
      pole,
    );
    expect(model.states).toBe(6);
    expect(eigenvalues(model.A).filter(({ re, im }) => re === pole && im === 0)).toHaveLength(2);
  });

  test('a residue of rank two counts twice, however nearly it has rank one', () => {
    const table = (gap: number): Table => [
      [
        [1, 1],
        [1, 2],
      ],
      [
        [2, 2],
        [4, 2 * gap + 2],
      ],
    ];
    // The determinant is 2 (s + 1)(s − 1 + gap).
    const states = (gap: number): number => realized(table(gap), over(table(gap), [1, 2, -3])).states;
    expect([states(0), states(1e-10)]).toEqual([3, 4]);
  });

  /** A sum of terms of rank one, each in only some rows and columns, in units that span twelve decades. */
  function sumOfModes(random: Random, seed: number, decades: number): [Table, Table, number] {
    const [outputs, inputs] = [2 + (seed % 2), 2 + (Math.floor(seed / 2) % 2)];
    const fill = (p: number[]): Table =>
      Array.from({ length: outputs }, () => new Array<number[]>(inputs).fill(p));
    const [numerator, denominator] = [fill([0]), fill([1])];
    const [rowUnits, columnUnits] = [outputs, inputs].map((length) =>
      Array.from({ length }, () => 10 ** (12 * random.uniform() - 6)),
    );
    const pattern = (units: number[], k: number): number[] =>
      units.map((unit, i) => (i === k % units.length || random.uniform() < 0.6 ? unit * random.normal() : 0));
    let degree = 0;
    for (let k = 0; k < 3; k++) {
      const roots = randomRoots(random, 1 + ((seed + k) % 2), -decades / 2, decades ? decades / 2 : -0.7);
      const bottom = fromRoots(seed % 3 === k ? [...roots, ...roots] : roots);
      const size = Complex.abs(roots[0]);
      const [left, right] = [pattern(rowUnits, k), pattern(columnUnits, k + 1)];
      degree += bottom.length - 1;
      left.forEach((u, i) => {
        const top = bottom.slice(1).map((_, power) => random.normal() * size ** (power + 1));
        right.forEach((v, j) => {
          if (u * v === 0) return;
          numerator[i][j] = plus(
            times(numerator[i][j], bottom),
            times(times(top, [u * v]), denominator[i][j]),
          );
          denominator[i][j] = times(denominator[i][j], bottom);
        });
      });
    }
    return [numerator, denominator, degree];
  }

  test.each([
    ['continuous', 2, 0],
    ['stiff', 8, 0],
    ['discrete', 0, 1],
  ])('has its McMillan degree: %s', (_, decades, sampleTime) => {
    for (let seed = 0; seed < 18; seed++) {
      const [numerator, denominator, degree] = sumOfModes(seededRandom(seed), seed, decades);
      expect(realized(numerator, denominator, sampleTime, decades).states, `seed ${seed}`).toBe(degree);
    }
  });

  test('a table without columns is refused', () => {
    expectRefusal(
      () => transferFunction({ numerator: [[]], denominator: [1] }),
      'dimension-mismatch',
      /table/,
    );
  });
});
