import { MorError } from '@mor/linalg';
import { requirePositive } from '@mor/lti/internal';
import { requireFiniteList } from '../checks.js';
import { memoryCoefficients, type MemoryOptions } from './coefficients.js';
import { History } from './history.js';

/** Options of {@link fractionalDifference} and {@link fractionalSum}. */
export interface DifferenceOptions extends MemoryOptions {
  /** The order; any real number. */
  readonly alpha: number;
  /** The spacing h of the samples. Default: 1. */
  readonly sampleTime?: number;
}

/**
 * The Grünwald-Letnikov difference y[k] = h^(−α) Σⱼ cⱼ(α) x[k − j] of a signal that is zero before its first
 * sample. It tends to the derivative of order α as h → 0. N samples cost O(N log² N).
 */
export function fractionalDifference(signal: ArrayLike<number>, options: DifferenceOptions): Float64Array {
  const { alpha, sampleTime = 1 } = { ...options };
  requireFiniteList(signal, 'The signal');
  requirePositive(sampleTime, 'The sample time');
  const history = new History(memoryCoefficients(alpha, { ...options }, Math.max(0, signal.length - 1)));
  const factor = sampleTime ** -alpha;
  const past = new Float64Array(signal.length);
  const result = new Float64Array(signal.length);
  for (let k = 0; k < signal.length; k++) {
    result[k] = factor * (signal[k] + (k > 0 ? history.sumBefore(past, k) : 0));
    past[k] = signal[k];
  }
  if (result.every(Number.isFinite)) return result;
  throw new MorError(
    'overflow',
    `The difference of order ${alpha} exceeds the range of a double. Scale the signal.`,
  );
}

/** The fractional sum of order α: the difference of order −α, which it undoes if the memory is full. */
export function fractionalSum(signal: ArrayLike<number>, options: DifferenceOptions): Float64Array {
  return fractionalDifference(signal, { ...options, alpha: -options?.alpha });
}
