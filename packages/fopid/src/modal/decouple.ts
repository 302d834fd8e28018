import {
  add,
  addIdentity,
  type Complex,
  type DenseMatrix,
  identity,
  maxNorm,
  MorError,
  reorderSchur,
  scale,
  schur,
  subtract,
  sylvester,
  transposeTimes,
} from '@mor/linalg';
import type { Block, Filter } from './terms.js';

/** Poles stay in one block if separating them would magnify rounding by more than this. */
const MAX_COUPLING = 300;

interface Realization {
  readonly A: DenseMatrix;
  readonly B: DenseMatrix;
  readonly C: DenseMatrix;
}

/**
 * A discrete SISO model in modal delta form, fastest pole first. A real pole or a complex pair is a block;
 * repeated and nearly repeated poles, such as those of an integer derivative, share one.
 */
export function decouple({ A, B, C, D }: Realization & { readonly D: DenseMatrix }): Filter {
  const blocks: Block[] = [];
  for (let rest: Realization = { A: addIdentity(A, -1), B, C }; rest.A.rows > 0;) {
    const [leading, trailing] = splitFastest(rest);
    const size =
      leading.B.data.reduce((most, entry) => (Math.abs(entry) > Math.abs(most) ? entry : most)) || 1;
    blocks.push({
      delta: leading.A.to2DArray(),
      input: Array.from(leading.B.data, (entry) => entry / size),
      output: Array.from(leading.C.data, (entry) => entry * size),
    });
    rest = trailing;
  }
  return { feedthrough: D.get(0, 0), blocks };
}

/** Splits off the fastest pole, with as few neighbours as a well-conditioned split allows. */
function splitFastest({ A, B, C }: Realization): [Realization, Realization] {
  const n = A.rows;
  const form = schur(A);
  const seed = form.eigenvalues.reduce((fastest, pole) => (pole.re < fastest.re ? pole : fastest));
  const distance = (pole: Complex): number =>
    Math.hypot(pole.re - seed.re, Math.abs(pole.im) - Math.abs(seed.im));
  const radii = Float64Array.from(form.eigenvalues, distance).sort();
  for (let count = 1; ; count = Math.min(n, Math.ceil(1.25 * count))) {
    const { T, U, selected: k } = reorderSchur(form, (pole) => distance(pole) <= radii[count - 1]);
    const [T11, T22] = [T.slice(0, k, 0, k), T.slice(k, n, k, n)];
    const X = k < n ? decouplingTransform(T11, T22, T.slice(0, k, k, n)) : identity(n, 0);
    if (!X) continue;
    const [input, output] = [transposeTimes(U, B), C.mmul(U)];
    const [B2, C1] = [input.slice(k, n), output.sliceColumns(0, k)];
    return [
      { A: T11, B: subtract(input.slice(0, k), X.mmul(B2)), C: C1 },
      { A: T22, B: B2, C: add(output.sliceColumns(k), C1.mmul(X)) },
    ];
  }
}

/** X with T11 X − X T22 + T12 = 0, unless it is too large. */
function decouplingTransform(T11: DenseMatrix, T22: DenseMatrix, T12: DenseMatrix): DenseMatrix | null {
  try {
    const X = sylvester(T11, scale(T22, -1), T12);
    return maxNorm(X) <= MAX_COUPLING ? X : null;
  } catch (error) {
    if (error instanceof MorError && ['singular', 'overflow'].includes(error.code)) return null;
    throw error;
  }
}
