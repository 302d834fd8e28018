import {
  add,
  addIdentity,
  type ComplexMatrix,
  type DenseMatrix,
  frobeniusNorm,
  innerProduct,
  MorError,
  scale,
  scaleColumns,
  scaleRows,
  seededRandom,
  spectralNorm,
} from '@mor/linalg';
import {
  type DenseStateSpace,
  type Focus,
  frequencyResponse,
  modelError,
  type StateSpace,
  stateSpace,
} from '@mor/lti';
import { expect } from 'vitest';

/** A stable model with D ≠ 0, by default not square. */
export function randomModel(
  seed: number,
  { states = 8, inputs = 2, outputs = 3, sampleTime = 0 } = {},
): DenseStateSpace {
  const random = seededRandom(seed);
  const M = random.matrix(states, states);
  const unit = scale(M, 0.95 / spectralNorm(M));
  const A = sampleTime > 0 ? unit : addIdentity(scale(unit, 3), -2.9);
  const [B, C, D] = [
    random.matrix(states, inputs),
    random.matrix(outputs, states),
    random.matrix(outputs, inputs),
  ];
  return stateSpace({ A, B, C, D, sampleTime });
}

export const withoutFeedthrough = (system: StateSpace): StateSpace => stateSpace({ ...system, D: 0 });

export const h2Error = (system: StateSpace, model: StateSpace, focus: Focus = {}): number =>
  modelError(system, model, { ...focus, norm: 'h2' }).absolute;

/** The diagonal of a change of coordinates that spans 16 decades, and its inverse. */
export function wildScales(states: number): [number[], number[]] {
  const random = seededRandom(states);
  const scales = Array.from({ length: states }, () => 10 ** (16 * random.uniform() - 8));
  return [scales, scales.map((factor) => 1 / factor)];
}

export function badlyScaled(system: DenseStateSpace): DenseStateSpace {
  const [scales, inverse] = wildScales(system.states);
  const { A, B, C } = system;
  return {
    ...system,
    A: scaleRows(scaleColumns(A, scales), inverse),
    B: scaleRows(B, inverse),
    C: scaleColumns(C, scales),
  };
}

export function expectClose(got: number, expected: number, tolerance: number): void {
  expect(Math.abs(got - expected), `${got} against ${expected}`).toBeLessThanOrEqual(
    tolerance * Math.abs(expected),
  );
}

export function expectSameResponse(got: StateSpace, expected: StateSpace, tolerance: number): void {
  const response = (system: StateSpace): ComplexMatrix[] => frequencyResponse(system, [0.1, 0.9, 2.5]);
  const wanted = response(expected);
  response(got).forEach((value, k) =>
    expect(spectralNorm(value.minus(wanted[k]))).toBeLessThanOrEqual(tolerance * spectralNorm(wanted[k])),
  );
}

/** Checks a gradient against a central difference in a random direction. */
export function expectSlope(
  gradient: DenseMatrix,
  at: DenseMatrix,
  cost: (moved: DenseMatrix) => number,
): void {
  const direction = seededRandom(7).matrix(at.rows, at.columns);
  const step = 1e-5;
  const difference = (cost(add(at, direction, step)) - cost(add(at, direction, -step))) / (2 * step);
  const size = frobeniusNorm(gradient) * frobeniusNorm(direction);
  expect(size).toBeGreaterThan(0);
  expect(Math.abs(difference - innerProduct(gradient, direction))).toBeLessThan(1e-6 * size);
}

export function expectRefusal(call: () => unknown, code: MorError['code'], message: RegExp): void {
  expect(call).toThrow(MorError);
  expect(call).toThrow(expect.objectContaining({ code, message: expect.stringMatching(message) }));
}

export const seeds = [1, 2, 3, 4];
export const exactly = { poleTolerance: 1e-11, maxIterations: 500 };
