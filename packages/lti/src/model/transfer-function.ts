import { Complex, MorError } from '@mor/linalg';
import { series } from './interconnect.js';
import type { Ratio } from './rational/polynomial.js';
import { realizeTable } from './rational/realization.js';
import { type DenseStateSpace, stateSpace, staticGain } from './state-space.js';

/** Two zeros below this share of their poles would lose four digits or more in a second-order section. */
const smallZeroShare = 0.01;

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
 * A minimal realisation of a proper transfer function or a table of them. Roots that coincide to the rounding of
 * the coefficients cancel, unstable ones too, unless that would change the response. A single ratio is in
 * controller form, with the coefficients as entries if nothing cancels.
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
    inputs === 0 ||
    denominators.length !== outputs ||
    [...numerators, ...denominators].some((row) => row.length !== inputs)
  ) {
    throw new MorError(
      'dimension-mismatch',
      `The numerators and denominators must both fill a ${outputs} x ${inputs} table.`,
    );
  }
  const table = numerators.map((row, i) => row.map((top, j) => properRatio(top, denominators[i][j])));
  return stateSpace({ ...realizeTable(table, (sampleTime ?? 0) > 0), sampleTime });
}

/**
 * A model from its zeros, poles and gain, as a chain of first- and second-order sections. No polynomial of high
 * degree is formed, so the poles are kept to rounding. A zero cancels a pole only if the two are equal.
 */
export function zeroPoleGain({
  zeros = [],
  poles,
  gain = 1,
  sampleTime,
}: ZeroPoleGainInput): DenseStateSpace {
  const [allTops, allBottoms] = [rootGroups(zeros, 'zeros'), rootGroups(poles, 'poles')];
  const [tops, bottoms] = [uncancelled(allTops, allBottoms), uncancelled(allBottoms, allTops)];
  requireProper(zeros.length, poles.length);
  if (!Number.isFinite(gain))
    throw new MorError('not-finite', `The gain must be a finite number, but is ${gain}.`);
  const sections = bottoms.map((bottom, k) => section(tops[k] ?? [], bottom, sampleTime));
  return series(staticGain(gain, sampleTime), ...sections);
}

function isTable(value: TransferFunctionInput['numerator']): value is readonly (readonly Polynomial[])[] {
  return Array.isArray(value) && Array.isArray(value[0]);
}

function properRatio(top: Polynomial, bottom: Polynomial): Ratio {
  const [numerator, denominator] = [trimmed(top, 'numerator'), trimmed(bottom, 'denominator')];
  if (denominator.length === 0) throw new MorError('invalid-argument', 'The denominator is zero.');
  requireProper(numerator.length - 1, denominator.length - 1);
  return { numerator, denominator };
}

/** The groups of the roots that have no equal among the others, each of which serves once. */
function uncancelled(groups: Complex[][], others: Complex[][]): Complex[][] {
  const left = others.flat();
  const kept = groups.flat().filter((root) => {
    const equal = left.findIndex(({ re, im }) => re === root.re && im === root.im);
    return equal < 0 || left.splice(equal, 1).length === 0;
  });
  return rootGroups(kept, 'roots');
}

/** Up to two zeros over one or two poles, with the poles as entries of A. */
function section(zeros: Complex[], poles: Complex[], sampleTime?: number): DenseStateSpace {
  const [p, q] = poles;
  const isSmall = (zero: Complex): boolean =>
    zero.im === 0 && Math.abs(zero.re) < smallZeroShare * Complex.abs(q);
  if (zeros.length === 2 && zeros.every(isSmall)) return smallZeroSection(zeros, poles, sampleTime);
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

/** Two small real zeros, each held to the rounding of the poles, where `section` holds only their product so. */
function smallZeroSection(
  [first, second]: Complex[],
  [p, q]: Complex[],
  sampleTime?: number,
): DenseStateSpace {
  if (p.im === 0) return series(section([first], [p], sampleTime), section([second], [q], sampleTime));
  // A has the trace and determinant of the pair, and A − B C is triangular with the zeros on its diagonal.
  const [size, gap] = [Complex.abs(p), Math.hypot(p.re - second.re, p.im)];
  const top = [2 * p.re - second.re, -(gap / size) * gap];
  const C = [[top[0] - first.re, top[1]]];
  return stateSpace({ A: [top, [size, second.re]], B: [[1], [0]], C, D: [[1]], sampleTime });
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
