import {
  addIdentity,
  Complex,
  type ComplexMatrix,
  ComplexMatrix as Planes,
  complexSolve,
  DenseMatrix,
  identity,
  MorError,
  scale,
  scaleColumns,
  scaleRows,
  seededRandom,
  spectralNorm,
} from '@mor/linalg';
import { expect } from 'vitest';
import { type DenseStateSpace, type StateSpace, stateSpace } from '../src/index.js';

/** A stable model with D ≠ 0, by default not square. */
export function randomModel(
  seed: number,
  { states = 8, inputs = 2, outputs = 3, sampleTime = 0 } = {},
): DenseStateSpace {
  const random = seededRandom(seed);
  const M = random.matrix(states, states);
  const unit = scale(M, 0.95 / spectralNorm(M));
  const [B, C, D] = [
    random.matrix(states, inputs),
    random.matrix(outputs, states),
    random.matrix(outputs, inputs),
  ];
  return stateSpace({ A: sampleTime > 0 ? unit : addIdentity(scale(unit, 2), -1.95), B, C, D, sampleTime });
}

/** The model under a diagonal change of coordinates that spans 16 decades. */
export function badlyScaled(system: StateSpace, order: 'rising' | 'falling' | 'mixed'): DenseStateSpace {
  const { states: n } = system;
  const random = seededRandom(n);
  const share = (i: number): number =>
    order === 'mixed' ? random.uniform() : order === 'rising' ? i / (n - 1) : 1 - i / (n - 1);
  const factors = Array.from({ length: n }, (_, i) => 10 ** (16 * share(i) - 8));
  const inverse = factors.map((factor) => 1 / factor);
  const A = scaleRows(scaleColumns(DenseMatrix.from(system.A), factors), inverse);
  return stateSpace({
    ...system,
    E: undefined,
    A,
    B: scaleRows(system.B, inverse),
    C: scaleColumns(system.C, factors),
  });
}

/** The transfer function by one LU, in the coordinates given. */
export function directValue({ A, B, C, D, E, states }: StateSpace, s: Complex): ComplexMatrix {
  const pencil = new Planes(E ?? identity(states)).times(s).minus(DenseMatrix.from(A));
  return complexSolve(pencil, B)
    .map((part) => C.mmul(part))
    .plus(D);
}

/** The same at a frequency in rad/s. */
export function directResponse(system: StateSpace, frequency: number): ComplexMatrix {
  return directValue(
    system,
    system.sampleTime > 0 ? Complex.polar(1, frequency * system.sampleTime) : Complex.of(0, frequency),
  );
}

export function expectClose(got: number, expected: number, tolerance: number): void {
  expect(Math.abs(got - expected), `${got} against ${expected}`).toBeLessThanOrEqual(
    tolerance * Math.abs(expected),
  );
}

export function expectSameMatrix(
  got: ComplexMatrix | DenseMatrix,
  expected: ComplexMatrix | DenseMatrix,
  tolerance = 1e-10,
): void {
  expect(spectralNorm(Planes.from(got).minus(expected))).toBeLessThanOrEqual(
    tolerance * spectralNorm(expected),
  );
}

export function expectSameResponse(got: StateSpace, expected: StateSpace, tolerance = 1e-10): void {
  expect(got.sampleTime).toBe(expected.sampleTime);
  for (const frequency of [0.03, 0.7, 2.9])
    expectSameMatrix(directResponse(got, frequency), directResponse(expected, frequency), tolerance);
}

export function expectRefusal(call: () => unknown, code: MorError['code'], message: RegExp): void {
  expect(call).toThrow(MorError);
  expect(call).toThrow(expect.objectContaining({ code, message: expect.stringMatching(message) }));
}
