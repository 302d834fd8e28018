// What a reader of a result must know of the unstable poles, of the model and of its reduction.
import { Complex } from '@mor/linalg';
import { type ModelError, peakGain, stability, type StateSpace } from '@mor/lti';
import { quickVerdict } from '@mor/lti/internal';
import type { ReducerOptions } from '../options.js';

type Options = ReducerOptions<StateSpace>;

/** Warnings on stability that the verdict on the reduced model does not show. */
export function stabilityRemarks(system: StateSpace, reduced: StateSpace, options: Options): string[] {
  const [full, own] = [quickVerdict(system, options), stability(reduced)];
  if (options.window && own.unstablePoles.length < full.unstablePoles.length) {
    const listed = full.unstablePoles.slice(0, 4).map((pole) => Complex.format(pole, 4));
    return [
      `The model has unstable or marginal poles (${listed.join(', ')}${full.unstablePoles.length > 4 ? ', ...' : ''}), ` +
        `and the result has ${own.stable ? 'none' : 'fewer'}: within a window they are reduced like any other. Do not use it after the window.`,
    ];
  }
  if (full.reason) return [`The stability of the model is undecided. ${full.reason}`];
  return own.reason ? [`The stability of the reduced model is undecided. ${own.reason}`] : [];
}

/** A warning if the relative error is not that of the whole model, with the figure for the whole where there is one. */
export function referenceRemarks(system: StateSpace, error: ModelError, options: Options): string[] {
  if (!error.ofStablePart) return [];
  const peak = error.norm === 'hinf' && !options.window ? peakGain(system, options).gain : Infinity;
  const whole = ` Against the peak gain of the whole model it is ${Number((error.absolute / peak).toPrecision(3))}.`;
  return [`The relative error refers to the stable part of the model alone.${peak < Infinity ? whole : ''}`];
}
