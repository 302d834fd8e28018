import { readModel } from '@mor/io/node';
import { Complex, type DenseMatrix, subtract } from '@mor/linalg';
import {
  type DenseStateSpace,
  type Focus,
  frequencyResponse,
  modelError,
  poles,
  type StateSpace,
  stateSpace,
} from '@mor/lti';
import { type Aligned, unordered } from './compare.js';
import type { Input } from './input.js';

/** The model `A`, `B`, `C` and, if present, `D` of an input. */
export function matricesOf(input: Input, sampleTime: number = 0): DenseStateSpace {
  const [A, B, C] = ['A', 'B', 'C'].map((key) => input.matrix(key));
  return stateSpace({ A, B, C, D: input.optional('D', input.matrix), sampleTime });
}

/** The model of a case: the file `model`, the object `system`, or the matrices of the input itself. */
export async function systemOf(input: Input, sampleTime: number = 0): Promise<StateSpace> {
  if (input.has('model')) return readModel(input.path('model'), { onWarning: () => {} });
  return matricesOf(input.has('system') ? input.object('system') : input, sampleTime);
}

/** The sample time that `time` stands for: 1 for `discrete`, else 0. */
export function sampleTimeOf(input: Input): number {
  return input.lookup('time', { continuous: 0, discrete: 1 }, 'continuous');
}

/** The objects `inputWeight` and `outputWeight`, where present. */
export function weightsOf(input: Input, sampleTime: number = 0): Pick<Focus, 'inputWeight' | 'outputWeight'> {
  const weight = (key: string): StateSpace | undefined =>
    input.has(key) ? matricesOf(input.object(key), sampleTime) : undefined;
  return { inputWeight: weight('inputWeight'), outputWeight: weight('outputWeight') };
}

/** The poles, to be compared as a set. */
export function poleSet(system: StateSpace): Aligned {
  return unordered(poles(system));
}

export function spectralRadius(system: StateSpace): number {
  return Math.max(...poles(system).map(Complex.abs));
}

/** `‖G − Gr‖∞` within a focus. */
export function peakError(system: StateSpace, model: StateSpace, focus: Focus = {}): number {
  return modelError(system, model, { ...focus, norm: 'hinf' }).absolute;
}

/** A discrete response as `{ omega, re, im }`, with omega in rad/sample. */
export function splitResponse(
  system: StateSpace,
  omega: number[],
): { omega: number[]; re: DenseMatrix[]; im: DenseMatrix[] } {
  const values = frequencyResponse(
    system,
    omega.map((angle) => angle / system.sampleTime),
  );
  return { omega, re: values.map(({ re }) => re), im: values.map(({ im }) => im) };
}

/** The transfer function of a single-channel model, highest power first, from `det(zI − A + B C)` and `det(zI − A)`. */
export function coefficientsOf(system: DenseStateSpace): { numerator: number[]; denominator: number[] } {
  const denominator = monic(poles(system));
  const closed = monic(poles({ ...system, A: subtract(system.A, system.B.mmul(system.C)) }));
  return {
    numerator: closed.map((value, k) => value + (system.D.get(0, 0) - 1) * denominator[k]),
    denominator,
  };
}

function monic(roots: Complex[]): number[] {
  const zero = Complex.of(0);
  const timesFactor = (factors: Complex[], root: Complex): Complex[] =>
    [...factors, zero].map((value, k) =>
      Complex.subtract(value, Complex.multiply(root, factors[k - 1] ?? zero)),
    );
  return roots.reduce(timesFactor, [Complex.of(1)]).map(({ re }) => re);
}
