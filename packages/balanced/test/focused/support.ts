import { addIdentity, Complex, orthonormalBasis, scale, seededRandom, spectralNorm } from '@mor/linalg';
import {
  type DenseStateSpace,
  type Focus,
  modelError,
  poles,
  project,
  type StateSpace,
  stateSpace,
} from '@mor/lti';
import { expect } from 'vitest';
import type { BalancedResult } from '../../src/index.js';

export {
  badlyScaled,
  expectClose,
  expectRefusal,
  expectSameMatrix,
  expectSameResponse,
} from '../../../lti/test/support.js';

/** A stable model with D ≠ 0, whose slowest pole is near the boundary. */
export function randomModel(
  seed: number,
  states: number,
  inputs: number,
  outputs: number,
  sampleTime: number,
): DenseStateSpace {
  const random = seededRandom(seed);
  const [A, B, C, D] = [
    [states, states],
    [states, inputs],
    [outputs, states],
    [outputs, inputs],
  ].map(([rows, columns]) => random.matrix(rows, columns));
  const spectrum = poles(stateSpace({ A, B, C }));
  const stable =
    sampleTime > 0
      ? scale(A, (0.6 + 0.3 * random.uniform()) / Math.max(...spectrum.map(Complex.abs)))
      : addIdentity(A, -spectrum[0].re - 0.2 - random.uniform());
  return stateSpace({ A: stable, B, C, D, sampleTime });
}

/** A model of six states and a weight for each side. The shapes vary with the seed. */
export function randomProblem(seed: number, sampleTime: number) {
  const [inputs, outputs] = [1 + (seed % 2), 1 + (seed % 3)];
  return {
    system: randomModel(seed, 6, inputs, outputs, sampleTime),
    inputWeight: randomModel(seed + 100, 2, inputs, inputs, sampleTime),
    outputWeight: randomModel(seed + 200, 3, outputs, 1 + (seed % 4), sampleTime),
  };
}

/** The model in other coordinates. */
export function transformed(system: StateSpace, change: 'orthogonal' | 'general'): DenseStateSpace {
  const M = seededRandom(7).matrix(system.states, system.states);
  return project(
    system,
    change === 'orthogonal' ? orthonormalBasis(M) : addIdentity(M, 1.2 * spectralNorm(M)),
  );
}

export function peakError(system: StateSpace, model: StateSpace, focus: Focus = {}): number {
  return modelError(system, model, { ...focus, norm: 'hinf' }).absolute;
}

export function expectWithinBound(
  system: StateSpace,
  { model, errorBound }: BalancedResult,
  focus: Focus = {},
): void {
  expect(errorBound).not.toBeNull();
  expect(peakError(system, model, focus)).toBeLessThanOrEqual((errorBound ?? 0) * (1 + 1e-6) + 1e-10);
}

export const seeds = (count: number): number[] => Array.from({ length: count }, (_, seed) => seed);
