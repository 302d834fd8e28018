import { Complex, type ComplexMatrix, type DenseMatrix, hstack, resolventProducts, zeros } from '@mor/linalg';
import { transition } from '../gramians/window.js';
import { cascade } from '../model/interconnect.js';
import { lazy } from '../model/reusable.js';
import { type DenseStateSpace, staticGain } from '../model/state-space.js';
import { axisPoint, axisPoles, evaluateDense } from '../response/frequency.js';
import { scaleStates } from '../structure/scaling.js';
import { distanceTo } from '../structure/split.js';
import { hasIntegrator, type SchurRealization, unstablePolesOf } from '../structure/schur-form.js';

/** A focus in the form that the measurements use. */
export interface Setting {
  readonly norm: 'h2' | 'hinf';
  readonly discrete: boolean;
  readonly band?: readonly [number, number];
  readonly window?: readonly [number, number];
  readonly inputWeight?: SchurRealization;
  readonly outputWeight?: SchurRealization;
}

/** A model with its weights attached, ready to be compared with others. */
export interface Subject {
  /** `W G V`, with a quasi-triangular A. */
  readonly model: DenseStateSpace;
  readonly feedthrough: DenseMatrix;
  /** As `axisPoles` gives them. */
  readonly poles: readonly Complex[];
  readonly stable: boolean;
  /** The frequencies of the poles on the axis. */
  readonly resonances: readonly number[];
  /** The transform of the impulse response within the window, at normalised frequencies. Values are remembered. */
  at(frequencies: readonly number[]): ComplexMatrix[];
}

/** Attaches the weights and the window of the setting. */
export function subjectOf(realization: SchurRealization, setting: Setting): Subject {
  const { discrete, window, inputWeight, outputWeight } = setting;
  const chain = [inputWeight, realization, outputWeight].filter((part) => part !== undefined);
  const model =
    chain.length === 1 ? realization.system : scaleStates(chain.map((part) => part.system).reduce(cascade));
  const poles = axisPoles(
    chain.flatMap((part) => part.poles),
    discrete,
  );
  const unstable = axisPoles(unstablePolesOf(realization), discrete);
  const resonances = unstable.filter(({ re }) => Math.abs(re) <= realization.margin).map(({ im }) => im);
  if (hasIntegrator(realization)) resonances.unshift(0);
  const sample = window
    ? windowedResponse(model, poles, window, discrete)
    : (frequencies: number[]) =>
        evaluateDense(
          model,
          frequencies.map((frequency) => axisPoint(frequency, discrete)),
        );
  const feedthrough = window && window[0] > 0 ? zeros(model.outputs, model.inputs) : model.D;
  return {
    model,
    feedthrough,
    poles,
    stable: unstable.length === 0,
    resonances,
    at: rememberSamples(sample),
  };
}

/** The constant response D: the distance from it is the norm of what remains. */
export function constantSubject(D: DenseMatrix, { discrete }: Setting): Subject {
  const system = staticGain(D, Number(discrete));
  return subjectOf({ system, poles: [], margin: 0 }, { norm: 'h2', discrete });
}

/** A sampler that evaluates each frequency once. */
function rememberSamples(sample: (frequencies: number[]) => ComplexMatrix[]): Subject['at'] {
  const known = new Map<number, ComplexMatrix>();
  return (frequencies) => {
    if (known.size > 200_000) known.clear();
    const missing = frequencies.filter((frequency) => !known.has(frequency));
    if (missing.length > 0) sample(missing).forEach((value, k) => known.set(missing[k], value));
    return frequencies.flatMap((frequency) => known.get(frequency) ?? []);
  };
}

/** `C (sI − A)⁻¹ (e^{−s t₁} e^{A t₁} − e^{−s t₂} e^{A t₂}) B`, and D if the window starts at 0. */
function windowedResponse(
  { A, B, C, D, inputs }: DenseStateSpace,
  poles: readonly Complex[],
  [start, end]: readonly [number, number],
  discrete: boolean,
): (frequencies: number[]) => ComplexMatrix[] {
  const ends = lazy(() =>
    hstack(transition(A, start, discrete).mmul(B), transition(A, end, discrete).mmul(B)),
  );
  // The formula is 0/0 at a pole on the axis, though the transform is smooth there.
  const gap = 1e-4 / end;
  const clear = (frequency: number): number =>
    distanceTo(poles, Complex.of(0, frequency)) < gap ? frequency + 2 * gap : frequency;
  return (given) => {
    const frequencies = given.map(clear);
    const points = frequencies.map((frequency) => axisPoint(frequency, discrete));
    return resolventProducts(A, ends(), C, points).map((both, k) => {
      const term = (time: number, first: number): ComplexMatrix =>
        both
          .map((part) => part.sliceColumns(first, first + inputs))
          .times(Complex.polar(1, -frequencies[k] * time));
      const value = end < Infinity ? term(start, 0).minus(term(end, inputs)) : term(start, 0);
      return start === 0 ? value.plus(D) : value;
    });
  };
}
