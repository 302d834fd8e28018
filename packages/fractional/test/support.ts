import {
  blockDiagonal,
  Complex,
  type ComplexMatrix,
  DenseMatrix,
  frobeniusNorm,
  inverse,
  multiply,
  qr,
  scaleColumns,
  scaleRows,
  seededRandom,
  spectralNorm,
  subtract,
  zeros,
} from '@mor/linalg';
import { expect } from 'vitest';
import {
  fractionalFrequencyResponse,
  fractionalStateSpace,
  type FractionalStateSpace,
  stabilityRadius,
} from '../src/index.js';

export const ANGLES = [0, 0.003, 0.1, 1, Math.PI];

/** A model with the f-pole and its conjugate. */
export function withPole({ re, im }: Complex, alpha: number): FractionalStateSpace {
  const A = DenseMatrix.generate(2, 2, (i, j) => (i === j ? re : (j - i) * im));
  return fractionalStateSpace({ A, B: [[1], [0]], C: [[1, 1]], alpha });
}

/** A stable model with 2 · pairs states, three outputs, two inputs and a feedthrough. */
export function randomStable(
  seed: number,
  alpha: number,
  pairs = 3,
  [outputs, inputs] = [3, 2],
): FractionalStateSpace {
  const random = seededRandom(seed);
  const blocks = Array.from({ length: pairs }, () => {
    const direction = Math.PI * (1 - 0.7 * (1 - alpha / 2) * random.uniform());
    return withPole(
      Complex.polar(stabilityRadius(alpha, direction) * (0.15 + 0.7 * random.uniform()), direction),
      alpha,
    ).A;
  });
  const n = 2 * pairs;
  const T = scaleColumns(
    qr(random.matrix(n, n)).q(),
    Array.from({ length: n }, () => 1 + random.uniform()),
  );
  const A = multiply(T, blockDiagonal(...blocks), inverse(T));
  return fractionalStateSpace({
    A,
    B: random.matrix(n, inputs),
    C: random.matrix(outputs, n),
    D: random.matrix(outputs, inputs),
    alpha,
  });
}

/** The same model with its states scaled over 16 decades. */
export function badlyScaled(system: FractionalStateSpace): FractionalStateSpace {
  const factors = Array.from({ length: system.states }, (_, i) => 10 ** ((16 * i) / (system.states - 1) - 8));
  const inverses = factors.map((factor) => 1 / factor);
  const A = scaleColumns(scaleRows(system.A, factors), inverses);
  return fractionalStateSpace({
    ...system,
    A,
    B: scaleRows(system.B, factors),
    C: scaleColumns(system.C, inverses),
  });
}

export const step = (samples: number, inputs = 1): DenseMatrix => zeros(samples, inputs).fill(1);

export function relativeDistance(A: DenseMatrix, B: DenseMatrix): number {
  return frobeniusNorm(subtract(A, B)) / frobeniusNorm(B);
}

export function responseDistance(first: ComplexMatrix[], second: ComplexMatrix[]): number {
  const size = Math.max(...second.map((value) => spectralNorm(value)));
  return Math.max(...first.map((value, k) => spectralNorm(value.minus(second[k])))) / size;
}

export function modelDistance(first: FractionalStateSpace, second: FractionalStateSpace): number {
  return responseDistance(
    fractionalFrequencyResponse(first, ANGLES),
    fractionalFrequencyResponse(second, ANGLES),
  );
}

export function expectRefusal(action: () => unknown, code: string, message: RegExp): void {
  expect(action).toThrow(expect.objectContaining({ code, message: expect.stringMatching(message) }));
}
