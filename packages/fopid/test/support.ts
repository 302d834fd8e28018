import { type StateSpace, stateSpace } from '@mor/lti';
import fc from 'fast-check';
import type { FopidDesign, FopidParameters } from '../src/index.js';
import { createController, type LimitOptions } from '../src/runtime.js';

/** The controller and the DC motor of Stanisławski, Rydel and Li (2022). */
export const motorGains: FopidParameters = {
  kp: 0.005,
  ki: 0.021235,
  kd: 0.0014588,
  lambda: 0.8,
  mu: 0.5,
  sampleTime: 0.01,
};
export const motor: StateSpace = stateSpace({ A: [[-1 / 0.875]], B: [[1 / 0.875]], C: [[135.132]] });

const between = (low: number, high: number): fc.Arbitrary<number> =>
  fc.noBias(fc.integer({ min: 0, max: 1000 })).map((i) => low + ((high - low) * i) / 1000);
const decades = (low: number, high: number): fc.Arbitrary<number> =>
  between(low, high).map((exponent) => 10 ** exponent);

export const anyGains: fc.Arbitrary<FopidParameters> = fc.record({
  kp: decades(-1, 1),
  ki: decades(-1, 1),
  kd: decades(-2, 1),
  lambda: between(0.1, 1.9),
  mu: between(0.1, 1.5),
  sampleTime: decades(-3, -1),
});

export function run(
  { coefficients }: FopidDesign,
  errors: Float64Array,
  options?: LimitOptions,
): Float64Array {
  return errors.map(createController(coefficients, options).step);
}

export const pulse = (samples: number): Float64Array => new Float64Array(samples).fill(1, 0, 1);
export const peak = (values: Float64Array): number =>
  values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);

/** The largest difference, over the peak of the expected values. */
export function deviation(got: Float64Array, expected: Float64Array): number {
  return peak(expected.map((value, k) => value - got[k])) / peak(expected);
}
