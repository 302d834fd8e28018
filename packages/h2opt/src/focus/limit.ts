import { Complex, type DenseMatrix, scale, vstack } from '@mor/linalg';
import { type Mode, multiplier } from '../engine/modes.js';
import { spectralWeighting, type Weighting } from './weighting.js';

/** A band or a window, in the units of the poles: rad/s and seconds, or rad/sample and steps. */
export interface Limit {
  readonly kind: 'band' | 'window';
  readonly interval: readonly [number, number];
  readonly weighting: Weighting;
}

/** The band: the images are F(A) B and B. */
export function bandLimit(interval: readonly [number, number]): Limit {
  return {
    kind: 'band',
    interval,
    weighting: spectralWeighting((operator, B) => operator.overBand(interval, B)),
  };
}

/** The window: the images are the states at its two ends. */
export function windowLimit(interval: readonly [number, number]): Limit {
  const times = interval.filter(Number.isFinite);
  const weighting: Weighting = {
    images: (operator, B) => times.map((time) => (time === 0 ? B : operator.after(time, B))),
    partners: ([first, ...last]) => [first, ...last.map((image) => scale(image, -1))],
  };
  return { kind: 'window', interval, weighting };
}

/** Whether an unstable pole makes the error infinite. */
export function needsStability(limit: Limit | undefined): boolean {
  return !limit || (limit.kind === 'window' && limit.interval[1] === Infinity);
}

/** The images of a model in modal form under a window, each mode divided by the larger of its exponentials. */
export function normalizedImages(
  { interval }: Limit,
  modes: readonly Mode[],
  discrete: boolean,
): DenseMatrix[] {
  const times = interval.filter(Number.isFinite);
  return times.map((time) =>
    vstack(
      ...modes.map(({ pole, B }) => {
        const { re, im } = discrete ? logarithm(pole) : pole;
        const largest = Math.max(...times.map((end) => re * end));
        return multiplier(Complex.exp({ re: re * time - largest, im: im * time }), B.rows).mmul(B);
      }),
    ),
  );
}

/** The logarithm of a discrete pole, kept finite at 0. */
export function logarithm(pole: Complex): Complex {
  return { re: Math.max(Math.log(Complex.abs(pole)), -40), im: Complex.arg(pole) };
}
