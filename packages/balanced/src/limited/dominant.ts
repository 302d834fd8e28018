import {
  blockMatrix,
  Complex,
  type DenseMatrix,
  MorError,
  reorderSchur,
  scale,
  scaleRows,
  schur,
  subtract,
  svd,
  sylvester,
  timesTranspose,
  transposeTimes,
} from '@mor/linalg';
import { type Balancing, tailSum } from '@mor/lti/internal';
import { analyzeBalancing, requireBalancedTarget } from '../engine/analysis.js';
import { chooseOrder } from '../engine/order.js';
import type { FocusedAnalysis, FocusedResult, Sides } from '../gramians/sides.js';
import { absoluteFactor, type Spectrum } from '../gramians/source.js';

/** The result of a projection on dominant eigenvectors. Its `singularValues` only rank the states. */
export interface DominantResult extends FocusedResult {
  /** Of `P Q` or of the cross Gramian, by falling modulus. They can be negative or complex. */
  readonly eigenvalues: readonly Complex[];
}

/** The part of such a projection that does not depend on the order. */
export interface DominantAnalysis extends FocusedAnalysis<DominantResult> {
  /** As in {@link DominantResult}. */
  readonly eigenvalues: readonly Complex[];
}

/** Eigenvalues by falling modulus, their sizes in the units of singular values, and their invariant subspaces. */
export interface Dominance {
  readonly eigenvalues: Complex[];
  readonly sizes: Float64Array;
  /** Right and left bases for the `order` eigenvalues whose size is above `level`. */
  bases(order: number, level: number): { V: DenseMatrix; W: DenseMatrix };
}

const byFallingModulus = (a: Complex, b: Complex): number => Complex.abs(b) - Complex.abs(a) || b.im - a.im;

/**
 * The dominant subspaces of `P Q` for indefinite `P = Lp Jp Lpᵀ` and `Q = Lq Jq Lqᵀ`. They come from
 * `[0, Jp Hᵀ; Jq H, 0]` with `H = Lqᵀ Lp`, whose eigenvalues are the roots ±√λ: the product would square the condition.
 */
export function productDominance(P: Spectrum, Q: Spectrum): Dominance {
  const [Lp, Lq] = [absoluteFactor(P), absoluteFactor(Q)];
  const H = transposeTimes(Lq, Lp);
  const form = schur(
    blockMatrix([
      [null, scaleRows(H.transpose(), P.values.map(Math.sign))],
      [scaleRows(H, Q.values.map(Math.sign)), null],
    ]),
  );
  const squares = form.eigenvalues.map((root) => Complex.multiply(root, root)).sort(byFallingModulus);
  const eigenvalues = Array.from({ length: Math.min(H.rows, H.columns) }, () => {
    const [first] = squares.splice(0, 1);
    const gaps = squares.map((other) => Complex.abs(Complex.subtract(other, first)));
    const [twin] = squares.splice(gaps.indexOf(Math.min(...gaps)), 1);
    return Complex.scale(Complex.add(first, twin), 0.5);
  }).sort(byFallingModulus);

  return {
    eigenvalues,
    sizes: Float64Array.from(eigenvalues, (value) => Math.sqrt(Complex.abs(value))),
    bases(order, level) {
      const { U, selected } = reorderSchur(form, (root) => Complex.abs(root) > level);
      const span = (start: number, end: number): DenseMatrix =>
        svd(U.slice(start, end, 0, selected)).left(order);
      return { V: Lp.mmul(span(0, H.columns)), W: Lq.mmul(span(H.columns, U.rows)) };
    },
  };
}

/** The dominant subspaces of a cross Gramian, from its ordered Schur form and a Sylvester equation. */
export function crossDominance(R: DenseMatrix): Dominance {
  const form = schur(R);
  const eigenvalues = [...form.eigenvalues].sort(byFallingModulus);
  return {
    eigenvalues,
    sizes: Float64Array.from(eigenvalues, Complex.abs),
    bases(r, level) {
      const { T, U } = reorderSchur(form, (value) => Complex.abs(value) > level);
      const [V, n] = [U.sliceColumns(0, r), R.rows];
      if (r === n) return { V, W: V };
      const N = sylvester(T.slice(0, r, 0, r), scale(T.slice(r, n, r, n), -1), T.slice(0, r, r, n));
      return { V, W: subtract(V, timesTranspose(U.sliceColumns(r), N)) };
    },
  };
}

/** Runs the engine on invariant subspaces in place of balancing bases. No order may part two equal moduli. */
export function dominantAnalysis(sides: Sides, { eigenvalues, sizes, bases }: Dominance): DominantAnalysis {
  const { system } = sides.input;
  const rank = sizes.filter((size) => size > 1e-13 * sizes[0]).length;
  const splits = (order: number): boolean => order > 0 && sizes[order] >= sizes[order - 1] * (1 - 1e-8);
  const keptStates = sides.kept?.states ?? 0;
  const none = system.A.sliceColumns(0, 0);
  const balancing: Balancing = {
    singularValues: sizes,
    rank,
    bases(order) {
      if (order === 0) return { V: none, W: none };
      if (!splits(order)) return bases(order, (sizes[order - 1] + (sizes[order] ?? 0)) / 2);
      const others = [order - 1, order + 1].map((other) => other + keptStates).filter((other) => other > 0);
      throw new MorError(
        'invalid-order',
        `The order ${order + keptStates} splits a conjugate pair or a cluster: eigenvalues ${order} and ${order + 1} ` +
          `have the same modulus, ${Complex.abs(eigenvalues[order]).toPrecision(4)}. Choose ${others.join(' or ')}.`,
      );
    },
  };
  const { kept, keptIsStable, warnings } = sides;
  const analysis = analyzeBalancing(system, { balancing, kept, keptIsStable, warnings });

  return {
    ...analysis,
    eigenvalues,
    reduce(target) {
      requireBalancedTarget(target, system.states + keptStates);
      const tailAt = (order: number): number =>
        splits(order) && order < rank ? Infinity : 2 * tailSum(sizes, order);
      const order = target.order ?? keptStates + chooseOrder(target, { balancing, keptStates, tailAt }, []);
      if (order > rank + keptStates) {
        throw new MorError(
          'invalid-order',
          `Only ${rank} eigenvalues stand above rounding within these limits, so the order can be at most ${rank + keptStates}, not ${order}.`,
        );
      }
      return { ...analysis.reduce({ order, technique: target.technique }), nominalBound: null, eigenvalues };
    },
  };
}
