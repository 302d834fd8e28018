import {
  type ComplexMatrix,
  DenseMatrix,
  frobeniusNorm,
  scale,
  seededRandom,
  spectralNorm,
} from '@mor/linalg';
import { expect } from 'vitest';
import { type Pair, roesser, type Roesser, roesserResponse } from '../src/index.js';

export const OMEGA1 = [0, 0.7, Math.PI];
export const OMEGA2 = [0, -1.9, 0.4, 2.5];

/** A stable model with A3 = 0, unless `coupling` is given. */
export function randomModel(
  seed: number,
  [n, m]: Pair = [4, 3],
  [outputs, inputs]: Pair = [1, 1],
  coupling = 0,
): Roesser {
  const { matrix } = seededRandom(seed);
  const sized = (rows: number, columns: number, norm: number): DenseMatrix => {
    const entries = matrix(rows, columns);
    return rows * columns > 0 ? scale(entries, norm / spectralNorm(entries)) : entries;
  };
  return roesser({
    A1: sized(n, n, 0.8),
    A2: sized(n, m, coupling || 2),
    A3: sized(m, n, coupling),
    A4: sized(m, m, 0.8),
    B1: matrix(n, inputs),
    B2: matrix(m, inputs),
    C1: matrix(outputs, n),
    C2: matrix(outputs, m),
    D: matrix(outputs, inputs),
  });
}

export function gaussian(size: number, deviation: number): DenseMatrix {
  const centre = (size - 1) / 2;
  const bell = DenseMatrix.generate(size, size, (i, j) =>
    Math.exp(-((i - centre) ** 2 + (j - centre) ** 2) / (2 * deviation ** 2)),
  );
  return scale(bell, 1 / bell.sum());
}

export function distance(first: ComplexMatrix, second: ComplexMatrix): number {
  return frobeniusNorm(first.minus(second).magnitude()) / frobeniusNorm(second.magnitude());
}

export function modelDistance(first: Roesser, second: Roesser): number {
  return distance(roesserResponse(first, OMEGA1, OMEGA2), roesserResponse(second, OMEGA1, OMEGA2));
}

export function expectRefusal(action: () => unknown, code: string, message: RegExp): void {
  expect(action).toThrow(expect.objectContaining({ code, message: expect.stringMatching(message) }));
}
