import type { Taps } from '@mor/balanced';
import { packTaps } from '@mor/balanced/internal';
import { ComplexMatrix, type MatrixSequence, zeros } from '@mor/linalg';
import { type Band, butterworth, isStateSpace, type StateSpace } from '@mor/lti';
import { normalizedBand } from '@mor/lti/internal';
import type { FractionalWeight } from '../measure/focus.js';
import { asFractional } from '../model/connect.js';
import { type FractionalStateSpace, isFractional } from '../model/fractional-state-space.js';
import { fractionalImpulseResponse } from '../model/simulate.js';
import { tustinTaps } from './tustin.js';

/** The taps w₀, w₁, … of an FIR filter, as numbers or as matrices, or a stable model whose impulse response gives them. */
export type ApproximationWeight = Taps | StateSpace | FractionalStateSpace;

/** The taps of a weight; of a model, at most `length` + 1. Scalar taps are repeated for each of the `channels`. */
export function weightTaps(
  weight: ApproximationWeight,
  channels: number,
  sampleTime: number,
  length: number,
): MatrixSequence {
  if (!isModel(weight)) return packTaps(weight, 'A weight', channels);
  const continuous = weight.sampleTime === 0 && weight.states > 0;
  const { rows, columns, data } = continuous
    ? tustinTaps(asFractional(weight, 0, 'A weight'), sampleTime, { length })
    : fractionalImpulseResponse(asFractional(weight, sampleTime, 'A weight'), { length });
  const floor = 1e-14 * data.reduce((largest, tap) => Math.max(largest, Math.abs(tap)), 0);
  const taps =
    Math.max(0, Math.floor(data.findLastIndex((tap) => Math.abs(tap) > floor) / (rows * columns))) + 1;
  return { rows, columns, data: data.subarray(0, taps * rows * columns) };
}

/** The weight in a form that an error can be measured with. `angleOf` maps rad/s to rad/sample. */
export function measurableWeight(
  weight: ApproximationWeight,
  channels: number,
  angleOf: (omega: number) => number,
): FractionalWeight {
  if (isModel(weight)) return weight;
  const { rows, columns, data } = packTaps(weight, 'A weight', channels);
  const size = rows * columns;
  return (omega) => {
    const value = new ComplexMatrix(zeros(rows, columns));
    const angle = angleOf(omega);
    data.forEach((tap, at) => {
      const phase = angle * Math.floor(at / size);
      value.re.data[at % size] += tap * Math.cos(phase);
      value.im.data[at % size] -= tap * Math.sin(phase);
    });
    return value;
  };
}

/** A filter that passes the band, or `undefined` if the band holds every frequency. */
export function bandWeight(band: Band, channels: number, sampleTime: number): StateSpace | undefined {
  const [low, high] = normalizedBand(band, sampleTime);
  const common = { order: 4, channels, sampleTime };
  if (high === Math.PI)
    return low === 0 ? undefined : butterworth({ ...common, type: 'highpass', cutoff: band[0] });
  return butterworth(
    low === 0
      ? { ...common, type: 'lowpass', cutoff: band[1] }
      : { ...common, type: 'bandpass', cutoff: band },
  );
}

/** Whether the weight is a model, and not a list of taps. */
export function isModel(weight: ApproximationWeight): weight is StateSpace | FractionalStateSpace {
  return isFractional(weight) || isStateSpace(weight);
}
