// Spectra of real sequences, for products only. The product of two spectra of size N is that of the
// convolution modulo x^N + 1; conjugating one of them reverses its time.
import { RIGHT_ANGLE, transform } from './butterflies.js';

/** Overwrites `spectrum` with that of every `stride`-th value from `first` on, padded with zeros. */
export function loadSpectrum(
  spectrum: Float64Array,
  values: ArrayLike<number>,
  first: number = 0,
  stride: number = 1,
): Float64Array {
  let count = 0;
  if (stride === 1) {
    spectrum.set(values);
    count = values.length;
  } else for (let i = first; i < values.length; i += stride) spectrum[count++] = values[i];
  transform(spectrum.fill(0, count), RIGHT_ANGLE, false);
  return spectrum;
}

/** Writes the sequence of `spectrum`, which is destroyed, to every `stride`-th place from `first` on. */
export function storeSequence(
  spectrum: Float64Array,
  values: Float64Array,
  first: number = 0,
  stride: number = 1,
): Float64Array {
  transform(spectrum, RIGHT_ANGLE, true);
  const factor = 2 / spectrum.length;
  for (let i = first, k = 0; i < values.length; i += stride) values[i] = factor * spectrum[k++];
  return values;
}

/** sum += a b, entry by entry. A sign of −1 conjugates its factor. */
export function addSpectralProduct(
  sum: Float64Array,
  a: Float64Array,
  signA: number,
  b: Float64Array,
  signB: number,
): void {
  const half = sum.length >> 1;
  for (let re = 0, im = half; re < half; re++, im++) {
    const aIm = signA * a[im];
    const bIm = signB * b[im];
    sum[re] += a[re] * b[re] - aIm * bIm;
    sum[im] += a[re] * bIm + aIm * b[re];
  }
}
