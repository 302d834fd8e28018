import { MorError } from '../errors.js';
import { fftSize } from './fft.js';
import { addSpectralProduct, loadSpectrum, storeSequence } from './spectrum.js';

/** Up to this many taps the plain sum is faster than three transforms. */
const DIRECT_TAPS = 32;

/**
 * The first `length` terms of c_k = Σ a_j b_(k−j), by default all of them. Long sequences go through the
 * FFT, in O(N log N); the error of each term is then a few ε ‖a‖₂ ‖b‖₂, however small the term is.
 */
export function convolve(a: ArrayLike<number>, b: ArrayLike<number>, length?: number): Float64Array {
  const result = new Float64Array(length ?? (a.length && b.length && a.length + b.length - 1));
  const [short, long] = (a.length < b.length ? [a, b] : [b, a]).map((values) => head(values, result.length));
  if (short.length <= DIRECT_TAPS) {
    for (let j = 0; j < short.length; j++) {
      for (let i = Math.min(long.length, result.length - j) - 1; i >= 0; i--)
        result[i + j] += short[j] * long[i];
    }
    return result;
  }
  const terms = short.length + long.length - 1;
  const size = fftSize(terms);
  const [left, right] = [short, long].map((values) => loadSpectrum(new Float64Array(size), values));
  const product = new Float64Array(size);
  addSpectralProduct(product, left, 1, right, 1);
  storeSequence(product, result.subarray(0, terms));
  return result;
}

/** The first `length` coefficients of the power series 1 / (a_0 + a_1 x + …), by Newton's iteration. */
export function seriesReciprocal(a: ArrayLike<number>, length: number): Float64Array {
  if (!a[0]) throw new MorError('singular', 'A power series without a constant term has no reciprocal.');
  const result = new Float64Array(length).fill(1 / a[0], 0, 1);
  for (let known = 1; known < length; known *= 2) {
    const count = Math.min(known, length - known);
    const residual = convolve(a, result.subarray(0, known), known + count).subarray(known);
    const correction = convolve(residual, result, count);
    for (let i = 0; i < count; i++) result[known + i] = -correction[i];
  }
  return result;
}

function head(values: ArrayLike<number>, length: number): Float64Array {
  return (values instanceof Float64Array ? values : Float64Array.from(values)).subarray(0, length);
}
