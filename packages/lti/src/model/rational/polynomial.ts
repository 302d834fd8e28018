import { Complex } from '@mor/linalg';

/** Coefficients, highest power first, with no leading zero. The zero polynomial has none. */
export type Coefficients = readonly number[];

/** One entry of a transfer matrix. */
export interface Ratio {
  readonly numerator: Coefficients;
  readonly denominator: Coefficients;
}

/** Ratios with a row for each output and a column for each input. */
export type RatioTable = readonly (readonly Ratio[])[];

/** 2²⁷ + 1 splits a double into halves whose products are exact (Dekker, 1971). */
const splitter = 134217729;

/** `p(s)` by Horner's rule with its rounding carried along, which is as accurate as twice the precision. */
export function valueAt(p: Coefficients, s: Complex): Complex {
  let [value, error] = [Complex.of(0), Complex.of(0)];
  for (const coefficient of p) {
    const [re, reError] = productSum(value.re, s.re, -value.im, s.im, coefficient);
    const [im, imError] = productSum(value.re, s.im, value.im, s.re, 0);
    value = Complex.of(re, im);
    error = Complex.add(Complex.multiply(error, s), Complex.of(reError, imError));
  }
  return Complex.add(value, error);
}

/** `Σ |pₖ| |s|ᵏ`: a relative change η of the coefficients moves `p(s)` by at most η times this. */
export function sizeAt(p: Coefficients, s: Complex): number {
  const modulus = Complex.abs(s);
  return p.reduce((sum, coefficient) => sum * modulus + Math.abs(coefficient), 0);
}

/** The value of a ratio, and its change for each unit of relative change in the coefficients. */
export function ratioAt(
  { numerator, denominator }: Ratio,
  s: Complex,
): { value: Complex; sensitivity: number } {
  const bottom = valueAt(denominator, s);
  const value = Complex.divide(valueAt(numerator, s), bottom);
  const terms = sizeAt(numerator, s) + Complex.abs(value) * sizeAt(denominator, s);
  return { value, sensitivity: terms / Complex.abs(bottom) };
}

/** The derivative of that order. */
export function derivative(p: Coefficients, order: number = 1): Coefficients {
  if (order === 0) return p;
  const first = p.slice(0, -1).map((value, k) => value * (p.length - 1 - k));
  return derivative(first, order - 1);
}

/** `a b`, term by term: a convolution by FFT would lose the small coefficients. */
export function product(a: Coefficients, b: Coefficients): Coefficients {
  const result = new Array<number>(a.length && b.length && a.length + b.length - 1).fill(0);
  a.forEach((x, i) => b.forEach((y, j) => (result[i + j] += x * y)));
  return result;
}

/**
 * p without a root, and without its conjugate. The division runs from both ends and leaves the remainder in the
 * largest term, which is stable whatever the size of the root (Peters and Wilkinson, 1971).
 */
export function withoutRoot(p: Coefficients, root: Complex): Coefficients {
  const modulus = Complex.abs(root);
  if (modulus === 0) return p.slice(0, -1);
  const factor = root.im === 0 ? [1, -root.re] : [1, -2 * root.re, root.re ** 2 + root.im ** 2];
  const degree = factor.length - 1;
  const terms = p.map((value, k) => Math.log(Math.abs(value)) - k * Math.log(modulus));
  const last = p.findLastIndex((value) => value !== 0) - degree;
  const largest = Math.max(...terms);
  // The largest term of the quotient shows in two terms of p, a factor's degree apart.
  const pairs = terms
    .slice(0, last + 1)
    .map((term, k) => Math.exp(term - largest) + Math.exp(terms[k + degree] - largest));
  const meeting = pairs.indexOf(Math.max(...pairs)) + 1;
  const q = new Array<number>(p.length - degree).fill(0);
  const remainder = (k: number): number => factor.reduce((rest, f, i) => rest - f * (q[k - i] ?? 0), p[k]);
  for (let k = 0; k < meeting; k++) q[k] = remainder(k);
  for (let k = last; k >= meeting; k--) q[k] = remainder(k + degree) / factor[degree];
  return q;
}

/** `a b + c d + e` as computed, and what rounding took from it. */
function productSum(a: number, b: number, c: number, d: number, e: number): [number, number] {
  const [first, second] = [a * b, c * d];
  const partial = first + second;
  const errors = productError(a, b) + productError(c, d) + sumError(first, second) + sumError(partial, e);
  return [partial + e, errors];
}

function sumError(a: number, b: number): number {
  const share = a + b - a;
  return a - (a + b - share) + (b - share);
}

function productError(a: number, b: number): number {
  const [aHigh, bHigh] = [upperHalf(a), upperHalf(b)];
  const [aLow, bLow] = [a - aHigh, b - bHigh];
  return aHigh * bHigh - a * b + aHigh * bLow + aLow * bHigh + aLow * bLow;
}

function upperHalf(value: number): number {
  const scaled = splitter * value;
  return scaled - (scaled - value);
}
