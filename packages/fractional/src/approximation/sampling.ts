import type { MatrixSequence } from '@mor/linalg';
import type { Band, RunOptions } from '@mor/lti';
import { discretizeFractional, type FractionalStateSpace } from '../model/fractional-state-space.js';
import { fractionalImpulseResponse } from '../model/simulate.js';
import { requireStable } from '../stability/verdict.js';
import { tustinPeriod, tustinTaps } from './tustin.js';

/** A model as an FIR filter. */
export interface Sampling {
  readonly sampleTime: number;
  /** Where a frequency of the model, in rad/s, lies for the filter, in rad/sample. */
  angleOf(omega: number): number;
  /** With `faded`, the second half of the taps falls smoothly to 0. Those of Tustin's rule always do. */
  taps(faded: boolean): MatrixSequence;
}

/**
 * A discrete model is taken as it is. A continuous one is sampled at the given `sampleTime` or, without one, mapped
 * by Tustin's rule. An FIR filter is stable whatever it came from, so the model is tested first.
 */
export function samplingOf(
  system: FractionalStateSpace,
  options: { readonly length: number; readonly sampleTime?: number; readonly band?: Band } & RunOptions,
): Sampling {
  requireStable(system, 'The model', 'An FIR approximation would hide that, so there is none.');
  const { length, onProgress, signal } = options;
  const run = { length, onProgress, signal };
  const tapsOf = (model: FractionalStateSpace) => (faded: boolean) => {
    const taps = fractionalImpulseResponse(model, run);
    return faded ? fadeOut(taps) : taps;
  };
  const sampleTime = options.sampleTime ?? (system.sampleTime || tustinPeriod(system, length, options.band));
  if (system.sampleTime > 0 && sampleTime === system.sampleTime) {
    return {
      sampleTime,
      angleOf: (omega) => omega * sampleTime,
      taps: tapsOf(system),
    };
  }
  const angleOf = (omega: number): number => 2 * Math.atan((omega * sampleTime) / 2);
  if (options.sampleTime === undefined)
    return { sampleTime, angleOf, taps: () => fadeOut(tustinTaps(system, sampleTime, run)) };
  const sampled = discretizeFractional(system, sampleTime);
  requireStable(
    sampled,
    `Sampled every ${sampleTime} s, the model`,
    'Use a shorter sample time, or give none.',
  );
  return { sampleTime, angleOf, taps: tapsOf(sampled) };
}

/**
 * An abrupt end adds many nearly equal singular values. Where a weight hides the slow dynamics they are among the
 * leading ones, and Lanczos iteration cannot tell them apart. So does a jump in any derivative, which
 * Planck's window does not have.
 */
function fadeOut({ rows, columns, data }: MatrixSequence): MatrixSequence {
  const size = rows * columns;
  const window = (k: number): number => {
    const t = (2 * k * size) / data.length - 1;
    return t <= 0 ? 1 : 1 / (1 + Math.exp(1 / (1 - t) - 1 / t));
  };
  return { rows, columns, data: data.map((tap, at) => tap * window(Math.floor(at / size))) };
}
