import { MorError } from '../errors.js';
import { CYCLIC, MAX_POINTS, reverseBits, transform } from './butterflies.js';

/** A list of complex numbers. */
export interface ComplexArray {
  readonly re: Float64Array;
  readonly im: Float64Array;
}

/** The least power of two, from 2 up, that holds `length` samples. */
export function fftSize(length: number): number {
  if (length <= MAX_POINTS) return 2 ** (32 - Math.clz32(Math.max(length, 2) - 1));
  throw new MorError('too-large', `A transform of ${length} samples exceeds the limit of ${MAX_POINTS}.`);
}

/** X_k = Σ x_n exp(−2πj kn/N), for a length N that is a power of two. The imaginary part defaults to zero. */
export function fft(re: ArrayLike<number>, im?: ArrayLike<number>): ComplexArray {
  // Exchanging the two parts turns the sign of the exponent.
  const [first, second] = sumPositivePowers(im ?? new Float64Array(re.length), re, 1);
  return { re: second, im: first };
}

/** x_n = (1/N) Σ X_k exp(2πj kn/N), for a length N that is a power of two. */
export function inverseFft(re: ArrayLike<number>, im: ArrayLike<number>): ComplexArray {
  const [first, second] = sumPositivePowers(re, im, 1 / re.length);
  return { re: first, im: second };
}

function sumPositivePowers(re: ArrayLike<number>, im: ArrayLike<number>, factor: number): Float64Array[] {
  const size = re.length;
  if (im.length !== size) {
    throw new MorError(
      'dimension-mismatch',
      `The real and imaginary parts differ in length: ${size} and ${im.length}.`,
    );
  }
  if (size !== 1 && size !== fftSize(size)) {
    throw new MorError(
      'invalid-argument',
      `The FFT needs a power of two of samples, not ${size}. Pad with zeros to ${fftSize(size)}.`,
    );
  }
  const work = new Float64Array(2 * size);
  work.set(re);
  work.set(im, size);
  transform(work, CYCLIC, false);
  const parts = [new Float64Array(size), new Float64Array(size)];
  const bits = 31 - Math.clz32(size);
  for (let leaf = 0; leaf < size; leaf++) {
    const k = reverseBits(leaf, bits);
    parts[0][k] = factor * work[leaf];
    parts[1][k] = factor * work[size + leaf];
  }
  return parts;
}
