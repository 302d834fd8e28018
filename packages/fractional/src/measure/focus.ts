import { ComplexMatrix, type MatrixLike, MorError } from '@mor/linalg';
import { formatShape, requireFinite } from '@mor/linalg/internal';
import type { Band, StateSpace, TimeWindow } from '@mor/lti';
import { normalizedBand, normalizedWindow } from '@mor/lti/internal';
import { asFractional } from '../model/connect.js';
import { type FractionalStateSpace, requireSampled } from '../model/fractional-state-space.js';
import { requireStable } from '../stability/verdict.js';
import { modelSpectrum, sampledSpectrum, type Spectrum } from './spectrum.js';

/** A stable model, fractional of any orders or ordinary, or a function from a frequency in rad/s to a response. */
export type FractionalWeight =
  FractionalStateSpace | StateSpace | ((omega: number) => ComplexMatrix | MatrixLike);

/** Where the accuracy of a reduced fractional model matters. Weights combine with a band or with a window. */
export interface FractionalFocus {
  readonly band?: Band;
  /** It must end, unless it starts at 0. */
  readonly window?: TimeWindow;
  /** V in the error W (G − Gr) V. */
  readonly inputWeight?: FractionalWeight;
  /** W in the error W (G − Gr) V. */
  readonly outputWeight?: FractionalWeight;
}

/** A checked weight. */
export interface Weight extends Spectrum {
  /** Throws if the weight is a function. */
  model(): FractionalStateSpace;
}

/** A checked focus, in samples and rad/sample. */
export interface ResolvedFocus {
  readonly band: readonly [number, number];
  /** The half-open range of k in φ(k). */
  readonly terms?: readonly [number, number];
  readonly input?: Weight;
  readonly output?: Weight;
}

/** Checks a focus against the model. */
export function resolveFocus(system: FractionalStateSpace, focus: FractionalFocus): ResolvedFocus {
  const terms = windowTerms(system, focus.window);
  if (terms && focus.band) {
    throw new MorError(
      'unsupported',
      'A fractional model takes a band or a window, not both. Replace the band by a weight.',
    );
  }
  return {
    band: normalizedBand(focus.band ?? [0, Infinity], system.sampleTime),
    terms,
    input: focus.inputWeight && resolveWeight(system, focus.inputWeight, 'input'),
    output: focus.outputWeight && resolveWeight(system, focus.outputWeight, 'output'),
  };
}

/** The terms of a window; `undefined` if it holds all of time. */
export function windowTerms(system: FractionalStateSpace, window?: TimeWindow): ResolvedFocus['terms'] {
  if (window === undefined) return undefined;
  const terms = normalizedWindow(window, system.sampleTime);
  if (terms[0] === 0 && terms[1] === Infinity) return undefined;
  requireSampled(system, 'A window');
  if (terms[1] < Infinity) return terms;
  throw new MorError(
    'unsupported',
    `The window [${window[0]}, Infinity] s of a fractional model needs a finite end.`,
  );
}

function resolveWeight(
  system: FractionalStateSpace,
  weight: FractionalWeight,
  side: 'input' | 'output',
): Weight {
  const name = `The ${side} weight`;
  const requireFit = (shape: { rows: number; columns: number }): void => {
    const [has, needs] = side === 'input' ? [shape.rows, system.inputs] : [shape.columns, system.outputs];
    if (has === needs) return;
    throw new MorError(
      'dimension-mismatch',
      `${name} is ${formatShape(shape)}, but needs a ${side === 'input' ? 'row' : 'column'} for each of the ${needs} ${side}s of the model.`,
    );
  };
  if (typeof weight !== 'function') {
    const model = asFractional(weight, system.sampleTime, name);
    requireFit(model.D);
    requireStable(model, name, 'Use a stable weight of the same magnitude.');
    return { ...modelSpectrum(model), model: () => model };
  }
  const valueAt = (frequency: number): ComplexMatrix => {
    const omega = frequency / (system.sampleTime || 1);
    const value = ComplexMatrix.from(weight(omega));
    requireFit(value);
    for (const part of [value.re, value.im]) requireFinite(part, `${name} at ${omega} rad/s`);
    return value;
  };
  const model = (): never => {
    throw new MorError(
      'unsupported',
      `${name} is a function of frequency, but a window needs it as a model.`,
    );
  };
  return { ...sampledSpectrum((frequencies) => frequencies.map(valueAt)), model };
}
