import {
  add,
  Complex,
  type DenseMatrix,
  frobeniusNorm,
  hstack,
  innerProduct,
  scale,
  vstack,
} from '@mor/linalg';
import { type Mode, multiplier } from '../engine/modes.js';
import { continuousPole, modelPole } from './chart.js';

/** Poles closer than this, relative to their size, may be about to meet. */
const close = 0.3;
const gaps = [0.1, 0.005];

/**
 * The modes with two close real poles turned into a pair, or a nearly real pair into two real poles. A descent in
 * the poles ends where they meet; these are the starts on the other side.
 */
export function regroupings(modes: readonly Mode[], discrete: boolean): Mode[][] {
  const s = ({ pole }: Mode): Complex => continuousPole(pole, discrete);
  const real = modes.filter(({ B }) => B.rows === 1).sort((a, b) => s(a).re - s(b).re);
  const without = (...gone: Mode[]): Mode[] => modes.filter((mode) => !gone.includes(mode));

  const joined = real.slice(1).flatMap((right, k) => {
    const left = real[k];
    const [centre, half] = [(s(right).re + s(left).re) / 2, (s(right).re - s(left).re) / 2];
    if (!(half > 0 && half < close * Math.abs(centre))) return [];
    const [first, second] = [unit(left.B), unit(right.B)];
    const sign = innerProduct(first, second) < 0 ? -1 : 1;
    return gaps.map((gap) => {
      const im = gap * Math.abs(centre);
      const B = vstack(add(second, first, sign), scale(add(second, first, -sign), im / half));
      const pair = { pole: modelPole({ re: centre, im }, discrete), B, C: hstack(left.C, right.C) };
      return [...without(left, right), pair];
    });
  });

  const parted = modes.flatMap((mode) => {
    const { re, im } = s(mode);
    if (mode.B.rows === 1 || !(im !== 0 && Math.abs(im) < close * Math.abs(re))) return [];
    const [mean, slope] = nearlyReal(mode.B);
    return gaps.map((gap) => [
      ...without(mode),
      ...[-gap * Math.abs(re), gap * Math.abs(re)].map((offset, k) => ({
        pole: modelPole(Complex.of(re + offset), discrete),
        B: add(mean, slope, offset / im),
        C: mode.C.sliceColumns(k, k + 1),
      })),
    ]);
  });
  return [...joined, ...parted];
}

function unit(row: DenseMatrix): DenseMatrix {
  return scale(row, 1 / (frobeniusNorm(row) || 1));
}

/** The real and imaginary parts of a complex direction, turned so that the real part is as large as it can be. */
function nearlyReal(B: DenseMatrix): [DenseMatrix, DenseMatrix] {
  const [re, im] = [B.slice(0, 1), B.slice(1, 2)];
  const angle = Math.atan2(2 * innerProduct(re, im), innerProduct(re, re) - innerProduct(im, im)) / 2;
  const turned = multiplier(Complex.polar(1, -angle), 2).mmul(B);
  return [turned.slice(0, 1), turned.slice(1, 2)];
}
