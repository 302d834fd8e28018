import { Complex, type ComplexMatrix, type DenseMatrix, hstack, resolventProducts, zeros } from '@mor/linalg';
import { transition } from '../gramians/window.js';
import { evaluateDense } from '../model/evaluate.js';
import { cascade } from '../model/interconnect.js';
import { lazy } from '../model/reusable.js';
import { type DenseStateSpace, staticGain } from '../model/state-space.js';
import { magnitudeOf, type Testimony, type Witness } from '../response/witness.js';
import { axisPoint, axisPoles, distanceTo } from '../schur/boundary.js';
import { type Landscape, landscapeOf } from '../schur/probes.js';
import type { SchurRealization } from '../schur/realization.js';
import { scaleStates } from '../schur/scaling.js';

/** A Schur form, with what vouches for it. */
export interface Witnessed {
  readonly realization: SchurRealization;
  /** Absent where the form was not found by any transformation. */
  readonly witness?: Witness;
  /** A part of the witness that was split off the form. */
  readonly apart?: SchurRealization;
}

/** A focus in the form that the measurements use. */
export interface Setting {
  readonly norm: 'h2' | 'hinf';
  readonly discrete: boolean;
  readonly band?: readonly [number, number];
  readonly window?: readonly [number, number];
  readonly inputWeight?: Required<Omit<Witnessed, 'apart'>>;
  readonly outputWeight?: Required<Omit<Witnessed, 'apart'>>;
}

/** A model with its weights attached, ready to be compared with others. */
export interface Subject {
  /** `W G V`, with a quasi-triangular A. */
  readonly model: DenseStateSpace;
  readonly feedthrough: DenseMatrix;
  /** As `axisPoles` gives them. */
  readonly poles: readonly Complex[];
  readonly stable: boolean;
  /** Whether it is not known to be either stable or unstable. */
  readonly undecided: boolean;
  readonly landscape: Landscape;
  /** Of `W G V`. */
  readonly witness?: Witness;
  /** The frequencies of the poles on the axis. */
  readonly resonances: readonly number[];
  /** The transform of the impulse response within the window, at normalised frequencies. Values are remembered. */
  at(frequencies: readonly number[]): ComplexMatrix[];
}

/** Attaches the weights and the window of the setting. */
export function subjectOf(form: Witnessed, setting: Setting): Subject {
  const { discrete, window, inputWeight, outputWeight } = setting;
  const { realization, apart } = form;
  const chain = [inputWeight, form, outputWeight].flatMap((part) => part?.realization ?? []);
  const model =
    chain.length === 1 ? realization.system : scaleStates(chain.map((part) => part.system).reduce(cascade));
  const poles = axisPoles(
    chain.flatMap((part) => part.poles),
    discrete,
  );
  const sides = new Set(realization.verdicts.map(({ side }) => side).filter((side) => side !== 'stable'));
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
    stable: sides.size === 0,
    undecided: sides.size === 1 && sides.has('undecided'),
    resonances: landscapeOf([realization], discrete).marginal.map(({ frequency }) => frequency),
    landscape: landscapeOf(apart ? [...chain, apart] : chain, discrete),
    witness: form.witness && weightedWitness(form.witness, apart, setting),
    at: rememberSamples(sample),
  };
}

/** The constant response D: the distance from it is the norm of what remains. */
export function constantSubject(D: DenseMatrix, { discrete }: Setting): Subject {
  const system = staticGain(D, Number(discrete));
  return subjectOf(
    { realization: { system, poles: [], verdicts: [], margin: 0, accuracy: 0 } },
    { norm: 'h2', discrete },
  );
}

/** The witness of `W (G − apart) V`. */
function weightedWitness(
  witness: Witness,
  apart: SchurRealization | undefined,
  { inputWeight, outputWeight }: Setting,
): Witness {
  const times = (left?: Testimony, right?: Testimony): Testimony | undefined => {
    if (!left || !right) return undefined;
    const carried = (name: 'error' | 'sensitivity'): number =>
      left[name] * magnitudeOf(right.value) + magnitudeOf(left.value) * right[name];
    return {
      value: left.value.mmul(right.value),
      error: carried('error'),
      sensitivity: carried('sensitivity'),
    };
  };
  return {
    at(point) {
      let found = witness.at(point);
      if (found && apart)
        found = { ...found, value: found.value.minus(evaluateDense(apart.system, [point])[0]) };
      if (inputWeight) found = times(found, inputWeight.witness.at(point));
      return outputWeight ? times(outputWeight.witness.at(point), found) : found;
    },
    get cost() {
      return witness.cost + (inputWeight?.witness.cost ?? 0) + (outputWeight?.witness.cost ?? 0);
    },
  };
}

/** A sampler that evaluates each frequency once. */
export function rememberSamples(sample: (frequencies: number[]) => ComplexMatrix[]): Subject['at'] {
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
