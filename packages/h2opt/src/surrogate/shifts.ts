// Shifts and poles are continuous here; a discrete one is its logarithm.
import { Complex, frobeniusNorm } from '@mor/linalg';
import type { StateSpace } from '@mor/lti';
import { distance } from '../engine/poles.js';
import type { Limit } from '../focus/limit.js';
import type { Operator } from '../operator/operator.js';

/** A shift at which to look for the error of a projected model. */
export interface Candidate {
  readonly shift: Complex;
  /** How far the error there is felt: the distance to the nearest pole that the large model can have. */
  readonly reach: number;
  /** What an error there counts in the H2 norm. */
  readonly weight: number;
}

/**
 * The response on [0, T] is the inverse Laplace transform along any vertical line. On the line at this many times
 * 1 / T the poles are blurred, and an error grows by no more than e to this power.
 */
export function abscissa(limit: Limit | undefined): number {
  return limit?.kind === 'window' ? 2 / limit.interval[1] : 0;
}

/** The ends of the band, or the two ends of the spectrum. */
export function firstShifts({ B }: StateSpace, operator: Operator, limit: Limit | undefined): Complex[] {
  const fastest = operator.discrete
    ? 1
    : frobeniusNorm(operator.times(B)) / frobeniusNorm(operator.mass(B)) || 1;
  if (limit?.kind !== 'band') return [Complex.of(abscissa(limit)), Complex.of(abscissa(limit) + fastest)];
  const [low, high] = limit.interval;
  return [Complex.of(0, low), Complex.of(0, high < Infinity ? high : low + fastest)];
}

/** A grid over the band or the real axis, and a point beside each pole of the projected model. */
export function candidatesFor(
  poles: readonly Complex[],
  discrete: boolean,
  limit: Limit | undefined,
): Candidate[] {
  const upper = poles.filter(({ im }) => im >= 0);
  const sizes = upper.map(Complex.abs).filter(Boolean);
  const slowest = Math.min(...sizes, discrete ? 1 : Infinity) / 4;
  const fastest = discrete ? 4 : 4 * Math.max(...sizes);

  if (limit?.kind === 'band') {
    const low = limit.interval[0];
    const high = limit.interval[1] < Infinity ? limit.interval[1] : Math.max(fastest, 4 * low);
    const even = Array.from(
      { length: 17 },
      (_, k) => low + ((high - low) * (1 - Math.cos((k * Math.PI) / 16))) / 2,
    );
    const frequencies = [...even, ...geometric(Math.max(low, slowest), high), ...upper.map(({ im }) => im)];
    return [...new Set(frequencies)]
      .filter((frequency) => frequency >= low && frequency <= high)
      .map((frequency) => {
        const shift = Complex.of(0, frequency);
        const nearest = Math.min(...upper.map((pole) => distance(pole, shift)));
        return { shift, weight: 1, reach: Math.max(nearest, 1e-12 * high) };
      });
  }
  // An unstable pole is its own image, so the point stands a little further out.
  const images = upper.filter(({ im }) => im > 0).map(({ re, im }) => Complex.of(re > 0 ? 2 * re : -re, im));
  return [...geometric(slowest, fastest).map((re) => Complex.of(re)), ...images].map(({ re, im }) => {
    const reach = abscissa(limit) + Math.min(Math.max(re, 1e-9 * im), fastest);
    return { shift: Complex.of(reach, im), reach, weight: Math.sqrt(reach) };
  });
}

/** Points from `from` to `to`, about five to a decade. */
function geometric(from: number, to: number): number[] {
  const steps = Math.min(100, Math.ceil(5 * Math.log10(to / from)));
  return steps > 0 ? Array.from({ length: steps + 1 }, (_, k) => from * (to / from) ** (k / steps)) : [];
}
