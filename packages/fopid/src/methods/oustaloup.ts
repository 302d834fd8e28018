import { Complex, MorError } from '@mor/linalg';
import type { Band } from '@mor/lti';
import { normalizedBand, requireChoice } from '@mor/lti/internal';
import type { FopidDesign } from '../design/assemble.js';
import { relativeError } from '../design/measure.js';
import { type FopidOptions, fractionalParts, resolveProblem } from '../design/parameters.js';
import { assembleByTarget } from '../design/search.js';
import type { Block, Filter, Term } from '../modal/terms.js';

/** Options of {@link oustaloup} and {@link modifiedOustaloup}. */
export interface OustaloupOptions extends FopidOptions {
  /** The range `[ωb, ωh]` of the poles and zeros, in rad/s. Default: tuned for the least error on `band`. */
  readonly filterBand?: Band;
  /** Default: `backward-euler`, the rule of the exact controller. A zero-order hold delays the integral by a sample. */
  readonly discretization?: Discretization;
}

type Discretization = 'backward-euler' | 'zoh';

/** `gain · Π (s − zero) / Π (s − pole)`, with distinct poles. */
interface Factors {
  readonly gain: number;
  readonly zeros: readonly Complex[];
  readonly poles: readonly Complex[];
}

/**
 * For comparison: `kp + ki O(1 − λ)/s + kd O(μ)`, where O(a) is Oustaloup's filter of 2N + 1 real poles and zeros
 * for `s^a`, for λ and μ below 1. `order` is the most states (default 11); a PID has 4N + 3, a PI 2N + 2.
 */
export function oustaloup(options: OustaloupOptions): FopidDesign {
  return design(options, false);
}

/**
 * For comparison: {@link oustaloup} with the usual second-order correction of the band's edges (b = 10, d = 9),
 * which adds two states to each filter. Its zero at s = 0 cancels the integrator.
 */
export function modifiedOustaloup(options: OustaloupOptions): FopidDesign {
  return design(options, true);
}

function design(options: OustaloupOptions, modified: boolean): FopidDesign {
  const method = modified ? 'modified-oustaloup' : 'oustaloup';
  const problem = resolveProblem(options);
  const { filterBand, discretization = 'backward-euler', sampleTime } = options;
  requireChoice(discretization, ['backward-euler', 'zoh'], 'The discretization');
  if (filterBand && !normalizedBand(filterBand, 0).every((edge) => edge > 0 && edge < Infinity)) {
    throw new MorError(
      'invalid-argument',
      `The filterBand [${filterBand.join(', ')}] needs edges that are positive and finite.`,
    );
  }
  const parts = fractionalParts(method, problem.parameters);
  const least = parts.length * (modified ? 3 : 1) + Number(!modified && problem.parameters.ki !== 0);

  return assembleByTarget(method, problem, least, (states) => {
    const pairs = 2 * Math.floor((states - least) / (2 * parts.length)) + 1;
    const build = (band: Band): Term[] =>
      parts.map(([gain, exponent]) => {
        const filter = recursiveFilter(gain === 'ki' ? 1 - exponent : exponent, pairs, band, modified);
        return {
          gain,
          ...discretize(gain === 'ki' ? dividedByS(filter) : filter, sampleTime, discretization),
        };
      });
    return build(filterBand ?? tuneBand(problem.band, (band) => relativeError(build(band), problem)));
  });
}

/** A compass search over the logarithms of the two edges. */
function tuneBand([low, high]: Band, cost: (band: Band) => number): Band {
  let best: Band = [low / 3, high * 3];
  let least = cost(best);
  for (let factor = 10, round = 0; factor > 1.2 && round < 40; round++) {
    const start = best;
    for (const [down, up] of [
      [1, 1],
      [-1, -1],
      [1, 0],
      [-1, 0],
      [0, 1],
      [0, -1],
    ]) {
      const band: Band = [best[0] / factor ** down, best[1] * factor ** up];
      const value = 2 * band[0] < band[1] ? cost(band) : Infinity;
      if (value < least) [best, least] = [band, value];
    }
    if (best === start) factor = Math.sqrt(factor);
  }
  return best;
}

function recursiveFilter(a: number, pairs: number, [low, high]: Band, modified: boolean): Factors {
  const corners = (shift: number): Complex[] =>
    Array.from({ length: pairs }, (_, i) => Complex.of(-low * (high / low) ** ((i + 0.5 + shift) / pairs)));
  const [zeros, poles] = [corners(-a / 2), corners(a / 2)];
  if (!modified) return { gain: high ** a, zeros, poles };
  // (d s² + b ωh s) / (d (1 − a) s² + b ωh s + d a)
  const edge = (10 / 9) * high;
  const root = Complex.sqrt(Complex.of(edge ** 2 - 4 * a * (1 - a)));
  const fast = Complex.scale(Complex.add(Complex.of(edge), root), -0.5 / (1 - a));
  return {
    gain: (0.9 * high) ** a / (1 - a),
    zeros: [...zeros, Complex.of(-edge), Complex.of(0)],
    poles: [...poles, fast, Complex.divide(Complex.of(a / (1 - a)), fast)],
  };
}

function dividedByS({ gain, zeros, poles }: Factors): Factors {
  const others = zeros.filter((zero) => Complex.abs(zero) > 0);
  return { gain, zeros: others, poles: others.length < zeros.length ? poles : [...poles, Complex.of(0)] };
}

/** Discretises each partial fraction `R / (s − p)` in closed form. */
function discretize({ gain, zeros, poles }: Factors, h: number, rule: Discretization): Filter {
  let feedthrough = zeros.length === poles.length ? gain : 0;
  const blocks = poles.flatMap((pole, index): Block[] => {
    if (pole.im < 0) return [];
    const residue = poles.reduce(
      (product, other, i) => {
        const factor =
          i < zeros.length ? Complex.multiply(product, Complex.subtract(pole, zeros[i])) : product;
        return i === index ? factor : Complex.divide(factor, Complex.subtract(pole, other));
      },
      Complex.of(pole.im > 0 ? 2 * gain * h : gain * h),
    );
    const step = Complex.scale(pole, h);
    if (rule === 'zoh') {
      const growth = Math.expm1(step.re) * Math.cos(step.im) - 2 * Math.sin(step.im / 2) ** 2;
      const delta = Complex.of(growth, Math.exp(step.re) * Math.sin(step.im));
      return [mode(delta, step.re === 0 ? residue : Complex.multiply(residue, Complex.divide(delta, step)))];
    }
    const divisor = Complex.of(1 - step.re, -step.im);
    const direct = Complex.divide(residue, divisor);
    feedthrough += direct.re;
    return [mode(Complex.divide(step, divisor), Complex.divide(direct, divisor))];
  });
  return { feedthrough, blocks };
}

/** The real part of `residue / (w − delta)`. */
function mode({ re, im }: Complex, residue: Complex): Block {
  if (im === 0) return { delta: [[re]], input: [1], output: [residue.re] };
  return {
    delta: [
      [re, -im],
      [im, re],
    ],
    input: [1, 0],
    output: [residue.re, -residue.im],
  };
}
