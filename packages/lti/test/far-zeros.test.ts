import { blockDiagonal, Complex, diagonal, seededRandom } from '@mor/linalg';
import { describe, expect, test } from 'vitest';
import {
  type DenseStateSpace,
  dual,
  series,
  type StateSpace,
  stateSpace,
  staticGain,
  transferFunction,
  transmissionZeros,
  zeroPoleGain,
} from '../src/index.js';
import { fromRoots, randomRoots } from './roots.js';
import { badlyScaled, directValue, expectSameMatrix } from './support.js';

type Roots = readonly (number | Complex)[];

const forms = {
  transferFunction: (zeros: Roots, poles: Roots) =>
    transferFunction({ numerator: fromRoots(zeros), denominator: fromRoots(poles) }),
  zeroPoleGain: (zeros: Roots, poles: Roots) => zeroPoleGain({ zeros, poles, gain: 2.3 }),
};

function expectZeros(system: StateSpace, expected: Roots, tolerance = 1e-9): void {
  const found = transmissionZeros(system);
  expect(found).toHaveLength(expected.length);
  for (const root of expected) {
    const zero = typeof root === 'number' ? Complex.of(root) : root;
    const gap = Math.min(...found.map((other) => Complex.abs(Complex.subtract(other, zero))));
    expect(gap).toBeLessThan(tolerance * Complex.abs(zero));
  }
}

function sideBySide(first: DenseStateSpace, second: DenseStateSpace): DenseStateSpace {
  const [A, B, C, D] = (['A', 'B', 'C', 'D'] as const).map((name) =>
    blockDiagonal(first[name], second[name]),
  );
  return stateSpace({ A, B, C, D });
}

describe.each(Object.entries(forms))('zeros far from the poles, by %s', (_, build) => {
  test.each([1e-5, 1e4, 1e9])('four of the size %d', (size) => {
    const zeros = [-1, -2, -3, -4].map((zero) => zero * size);
    const system = build(zeros, [-1, -2, -3, -4, -5]);
    for (const form of [system, dual(system), badlyScaled(system, 'mixed')]) expectZeros(form, zeros);
  });

  test('in mixed channels, and in a tall model', () => {
    for (let seed = 0; seed < 20; seed++) {
      const random = seededRandom(seed);
      const zeros = [1 + (seed % 4), 2].map((count) => randomRoots(random, count, 3, 5));
      const [first, second] = zeros.map((list, k) =>
        build(list, randomRoots(random, list.length + ((seed + k) % 3), 0, 1)),
      );
      const mixer = (): DenseStateSpace => staticGain(random.matrix(2, 2));
      expectZeros(series(mixer(), sideBySide(first, second), mixer()), zeros.flat());
      const fork = transferFunction({ numerator: [[[1, 2]], [[3]]], denominator: [1, 3.3, 1] });
      expectZeros(series(first, fork), zeros[0]);
    }
  });
});

test('zeros on both sides of the poles, in a transfer matrix', () => {
  for (let seed = 0; seed < 20; seed++) {
    const random = seededRandom(seed);
    const zeros = [4, 3].map((count) => randomRoots(random, count, -7, 7));
    const [p, q] = [6, 4].map((count) => fromRoots(randomRoots(random, count, 0, 1)));
    const numerator = [
      [fromRoots(zeros[0]), [1]],
      [[0], fromRoots(zeros[1])],
    ];
    expectZeros(
      transferFunction({
        numerator,
        denominator: [
          [p, p],
          [[1], q],
        ],
      }),
      zeros.flat(),
    );
  }
});

test('a tiny feedthrough adds a far zero and leaves the others', () => {
  // 1 / (s + 1) + 1 / (s + 2) + 1 / (s + 3) vanishes at −2 ± 1 / √3.
  const system = stateSpace({ A: diagonal([-1, -2, -3]), B: [[1], [1], [1]], C: [[1, 1, 1]], D: [[1e-15]] });
  expectZeros(system, [-2 + 3 ** -0.5, -2 - 3 ** -0.5, -3e15]);
});

test('small real zeros over complex poles', () => {
  const zeros = [-1e-5, 2e-5, -3e-5, -4e-5];
  const poles = [1, -1].flatMap((sign) => [Complex.of(-1, 3 * sign), Complex.of(-0.01, 2 * sign)]);
  const system = zeroPoleGain({ zeros, poles });
  expectZeros(system, zeros);
  const s = Complex.of(0, 1.5);
  expectSameMatrix(directValue(system, s), directValue(forms.transferFunction(zeros, poles), s));
});
