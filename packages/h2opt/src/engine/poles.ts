import { Complex, type DenseMatrix, eigenvalues } from '@mor/linalg';
import { oncePer } from './attempt.js';

/** What linear, bilinear and quadratic-output models have in common. */
export interface Dynamics {
  readonly A: DenseMatrix;
  readonly B: DenseMatrix;
  readonly sampleTime: number;
}

/** The poles of a model made inside this package, whose matrices nobody else can change. */
export const polesOf: (model: Dynamics) => Complex[] = oncePer(({ A }: Dynamics) => eigenvalues(A));

/** The real part of the pole or, in discrete time, of its logarithm: negative for a stable pole. */
export function growthRate(pole: Complex, discrete: boolean): number {
  return discrete ? Math.log(Complex.abs(pole)) : pole.re;
}

/** Whether every pole is stable. */
export function hasStablePoles(model: Dynamics): boolean {
  return polesOf(model).every((pole) => growthRate(pole, model.sampleTime > 0) < 0);
}

/** The image of a point in the stability boundary: −conj(z), or 1 / conj(z) in discrete time. */
export function mirrorImage({ re, im }: Complex, discrete: boolean): Complex {
  return discrete ? Complex.divide(Complex.of(1), { re, im: -im }) : { re: -re, im };
}

/** |a − b|. */
export function distance(a: Complex, b: Complex): number {
  return Math.hypot(a.re - b.re, a.im - b.im);
}

/** The largest relative move between two sets of poles, each paired with the nearest one still free. */
export function poleChange(before: readonly Complex[], after: readonly Complex[], discrete: boolean): number {
  // Fast sampling crowds the poles around 1, which then plays the part of the origin.
  const origin = Complex.of(discrete ? 1 : 0);
  const free = [...before];
  let largest = 0;
  for (const pole of after) {
    const gaps = free.map((other) => distance(pole, other));
    const gap = Math.min(...gaps);
    free.splice(gaps.indexOf(gap), 1);
    if (gap > 0) largest = Math.max(largest, gap / distance(pole, origin));
  }
  return largest;
}
