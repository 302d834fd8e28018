import {
  add,
  blockDiagonal,
  Complex,
  DenseMatrix,
  eigen,
  frobeniusNorm,
  hstack,
  lu,
  MorError,
  seededRandom,
} from '@mor/linalg';
import { attempt } from '@mor/linalg/internal';
import { type DenseStateSpace, stateSpace } from '@mor/lti';
import { growthRate, mirrorImage } from './poles.js';

/**
 * A real pole with one state, or a pole with a positive imaginary part that stands for its pair. The two
 * states of a pair are the real and imaginary parts of `z' = pole · z + (B[0] + j B[1]) u`.
 */
export interface Mode {
  readonly pole: Complex;
  readonly B: DenseMatrix;
  readonly C: DenseMatrix;
}

/** The real matrix that multiplies the states of a mode of this size by z. */
export function multiplier({ re, im }: Complex, size: number): DenseMatrix {
  return new DenseMatrix(size, size, Float64Array.from(size === 1 ? [re] : [re, im, -im, re]));
}

/** The model with these modes, and with the feedthrough and sample time of `like`. */
export function fromModes(
  modes: readonly Mode[],
  { D, sampleTime }: { readonly D: DenseMatrix; readonly sampleTime: number },
): DenseStateSpace {
  return stateSpace({
    A: blockDiagonal(...modes.map(({ pole, B }) => multiplier(pole, B.rows))),
    B: hstack(...modes.map(({ B }) => B.transpose())).transpose(),
    C: hstack(...modes.map(({ C }) => C)),
    D,
    sampleTime,
  });
}

/** The modes of a small model. A defective pole is first moved apart, so use them as a start and not as a result. */
export function toModes(model: DenseStateSpace): Mode[] {
  const modes = attempt(() => diagonalize(model.A, model, 1e-11));
  if (!(modes instanceof MorError)) return modes;
  const { A, states } = model;
  const size = (1e-8 * (frobeniusNorm(A) || 1)) / states;
  return diagonalize(add(A, seededRandom(1).matrix(states, states), size), model, 0);
}

/** The modes with each unstable pole mirrored in the stability boundary. The directions stay. */
export function mirrored(modes: readonly Mode[], discrete: boolean): Mode[] {
  const reach = Math.max(...modes.map(({ pole }) => Complex.abs(pole))) || 1;
  return modes.map((mode) => {
    if (growthRate(mode.pole, discrete) < 0) return mode;
    const image = mirrorImage(mode.pole, discrete);
    // A pole on the boundary is its own image, and needs a push.
    const pole = discrete
      ? Complex.scale(image, Math.min(1, (1 - 1e-6) / Complex.abs(image)))
      : { re: Math.min(image.re, -1e-6 * (Complex.abs(image) || reach)), im: image.im };
    return { ...mode, pole };
  });
}

function diagonalize(A: DenseMatrix, { B, C }: DenseStateSpace, leastRcond: number): Mode[] {
  const { values, vectors } = eigen(A);
  const upper = values.flatMap((pole, index) => (pole.im >= 0 ? [{ pole, index }] : []));
  const bases = upper.map(({ pole, index }) => {
    const re = vectors.re.sliceColumns(index, index + 1);
    return pole.im === 0 ? re : hstack(re, vectors.im.sliceColumns(index, index + 1).neg());
  });
  const factors = lu(hstack(...bases));
  if (!(factors.rcond > leastRcond))
    throw new MorError('singular', 'The reduced model has a defective pole.');
  const inputs = factors.solve(B);
  let row = 0;
  return upper.map(({ pole }, k) => ({
    pole,
    B: inputs.slice(row, (row += bases[k].columns)),
    C: C.mmul(bases[k]),
  }));
}
