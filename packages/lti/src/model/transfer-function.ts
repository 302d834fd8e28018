import { blockDiagonal, Complex, DenseMatrix, identity, MorError } from '@mor/linalg';
import { series } from './interconnect.js';
import { type DenseStateSpace, stateSpace, staticGain } from './state-space.js';

/** Coefficients, highest power of s or z first. */
export type Polynomial = ArrayLike<number>;

/** One ratio of polynomials, or a table of them with a row for each output and a column for each input. */
export interface TransferFunctionInput {
  readonly numerator: Polynomial | readonly (readonly Polynomial[])[];
  /** One polynomial serves all the entries of a table. */
  readonly denominator: Polynomial | readonly (readonly Polynomial[])[];
  readonly sampleTime?: number;
}

/** `gain · Π(s − zero) / Π(s − pole)`. Complex roots come with their conjugates. */
export interface ZeroPoleGainInput {
  readonly zeros?: readonly (number | Complex)[];
  readonly poles: readonly (number | Complex)[];
  /** Default: 1. */
  readonly gain?: number;
  readonly sampleTime?: number;
}

/**
 * A proper transfer function in controller form. Each entry of a table gets its own states, so the model need
 * not be minimal.
 */
export function transferFunction({
  numerator,
  denominator,
  sampleTime,
}: TransferFunctionInput): DenseStateSpace {
  const numerators = isTable(numerator) ? numerator : [[numerator]];
  const denominators = isTable(denominator)
    ? denominator
    : numerators.map((row) => row.map(() => denominator));
  const [outputs, inputs] = [numerators.length, numerators[0].length];
  if (
    denominators.length !== outputs ||
    [...numerators, ...denominators].some((row) => row.length !== inputs)
  ) {
    throw new MorError(
      'dimension-mismatch',
      `The numerators and denominators must both fill a ${outputs} x ${inputs} table.`,
    );
  }
  const entries = numerators.flatMap((row, i) =>
    row.map((top, j) => controllerForm(top, denominators[i][j])),
  );
  const stacked = (name: 'A' | 'B' | 'C'): DenseMatrix =>
    blockDiagonal(...entries.map((entry) => entry[name]));
  return stateSpace({
    A: stacked('A'),
    B: stacked('B').mmul(DenseMatrix.generate(entries.length, inputs, (k, j) => Number(k % inputs === j))),
    C: DenseMatrix.generate(outputs, entries.length, (i, k) => Number(Math.floor(k / inputs) === i)).mmul(
      stacked('C'),
    ),
    D: DenseMatrix.generate(outputs, inputs, (i, j) => entries[i * inputs + j].D.get(0, 0)),
    sampleTime,
  });
}

/**
 * A model from its zeros, poles and gain, as a chain of first- and second-order sections. No polynomial of high
 * degree is formed, so the poles are kept to rounding.
 */
export function zeroPoleGain({
  zeros = [],
  poles,
  gain = 1,
  sampleTime,
}: ZeroPoleGainInput): DenseStateSpace {
  const [tops, bottoms] = [rootGroups(zeros, 'zeros'), rootGroups(poles, 'poles')];
  requireProper(zeros.length, poles.length);
  if (!Number.isFinite(gain))
    throw new MorError('not-finite', `The gain must be a finite number, but is ${gain}.`);
  const sections = bottoms.map((bottom, k) => section(tops[k] ?? [], bottom, sampleTime));
  return series(staticGain(gain, sampleTime), ...sections);
}

function isTable(value: TransferFunctionInput['numerator']): value is readonly (readonly Polynomial[])[] {
  return Array.isArray(value) && Array.isArray(value[0]);
}

function controllerForm(numerator: Polynomial, denominator: Polynomial): DenseStateSpace {
  const [top, bottom] = [trimmed(numerator, 'numerator'), trimmed(denominator, 'denominator')];
  if (bottom.length === 0) throw new MorError('invalid-argument', 'The denominator is zero.');
  const degree = bottom.length - 1;
  requireProper(top.length - 1, degree);
  const a = bottom.map((value) => value / bottom[0]);
  const b = a.map((_, k) => (top[k - bottom.length + top.length] ?? 0) / bottom[0]);
  return stateSpace({
    A: DenseMatrix.generate(degree, degree, (i, j) => (i === 0 ? -a[j + 1] : Number(i === j + 1))),
    B: identity(degree, 1),
    C: DenseMatrix.generate(1, degree, (_, j) => b[j + 1] - b[0] * a[j + 1]),
    D: [[b[0]]],
  });
}

/** Up to two zeros over one or two poles, with the poles as entries of A. */
function section(zeros: Complex[], poles: Complex[], sampleTime?: number): DenseStateSpace {
  const [p, q] = poles;
  const atPole = zeros.reduce(
    (product, zero) => Complex.multiply(product, Complex.subtract(p, zero)),
    Complex.of(1),
  );
  const D = [[Number(zeros.length === poles.length)]];
  if (poles.length === 1) return stateSpace({ A: [[p.re]], B: [[1]], C: [[atPole.re]], D, sampleTime });
  // The remainder of the numerator is slope · (s − Re p) + its real part at p.
  const slope = zeros.length === 2 ? p.re - zeros[0].re + (q.re - zeros[1].re) : zeros.length;
  const coupling = Math.max(Complex.abs(p), Complex.abs(q)) || 1;
  const A = [
    [p.re, coupling],
    [-(p.im / coupling) * p.im, q.re],
  ];
  return stateSpace({ A, B: [[0], [1]], C: [[atPole.re / coupling, slope]], D, sampleTime });
}

/** Conjugate pairs and pairs of real roots by size, then the odd real root. */
function rootGroups(roots: readonly (number | Complex)[], name: string): Complex[][] {
  const values = Array.isArray(roots)
    ? roots.map((root) => (typeof root === 'number' ? Complex.of(root) : root))
    : null;
  if (!values?.every((root) => Number.isFinite(root?.re) && Number.isFinite(root.im))) {
    throw new MorError(
      'invalid-argument',
      `The ${name} must be a list of finite numbers or { re, im } pairs.`,
    );
  }
  values.sort((a, b) => Complex.abs(a) - Complex.abs(b));
  const isReal = (root: Complex): boolean => Math.abs(root.im) <= 1e-14 * Math.abs(root.re);
  const real = values.filter(isReal).map(({ re }) => Complex.of(re));
  const complex = values.filter((root) => !isReal(root));
  const groups: Complex[][] = [];
  for (let root; (root = complex.shift());) {
    const mirror = Complex.conjugate(root);
    const partner = complex.findIndex(
      (other) => Complex.abs(Complex.subtract(other, mirror)) <= 1e-9 * Complex.abs(mirror),
    );
    if (partner < 0) {
      throw new MorError(
        'invalid-argument',
        `The ${name} include ${Complex.format(root)} but not its conjugate; a real model needs both.`,
      );
    }
    complex.splice(partner, 1);
    groups.push([root, mirror]);
  }
  while (real.length > 0) groups.push(real.splice(0, 2));
  return groups.sort((a, b) => b.length - a.length || Complex.abs(a[0]) - Complex.abs(b[0]));
}

function trimmed(polynomial: Polynomial, name: string): number[] {
  const values = typeof polynomial === 'object' && polynomial !== null ? Array.from(polynomial) : [];
  if (values.length === 0 || !values.every(Number.isFinite)) {
    throw new MorError(
      'invalid-argument',
      `The ${name} must be a list of finite coefficients, such as [1, 2] for s + 2.`,
    );
  }
  const first = values.findIndex((value) => value !== 0);
  return first < 0 ? [] : values.slice(first);
}

function requireProper(zeros: number, poles: number): void {
  if (zeros <= poles) return;
  throw new MorError(
    'invalid-argument',
    `The transfer function is improper (degree ${zeros} over ${poles}) and has no state-space form. Add fast poles to roll it off.`,
  );
}
