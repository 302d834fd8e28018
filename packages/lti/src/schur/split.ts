import {
  add,
  type Complex,
  type DenseMatrix,
  maxNorm,
  MorError,
  reorderSchur,
  scale,
  subtract,
  sylvester,
  vstack,
  zeros,
} from '@mor/linalg';
import { attempt } from '@mor/linalg/internal';
import { remembered } from '../model/reusable.js';
import {
  copyModel,
  type DenseStateSpace,
  type StateSpace,
  stateSpace,
  staticGain,
} from '../model/state-space.js';
import { distanceTo, stabilityDepth } from './boundary.js';
import type { PoleVerdict } from './pole-verdicts.js';
import { type SchurRealization, schurRealization } from './realization.js';

/** Options of {@link splitStable}. */
export interface BoundaryOptions {
  /**
   * Poles within this distance of the stability boundary count as unstable: `Re p ≥ −boundary`, or
   * `|p| ≥ 1 − boundary` in discrete time. Default: 0. A pole that rounding could move across the boundary always does.
   */
  readonly boundary?: number;
}

/** Two parts whose sum is the model. */
export interface StableSplit<Part = DenseStateSpace> {
  /** Holds the feedthrough. */
  readonly stable: Part;
  readonly unstable: Part;
}

/**
 * The additive split `G = stable + unstable`. A multiple pole on the boundary, which rounding scatters to both
 * sides, goes to the unstable part as a whole.
 */
export function splitStable(system: StateSpace, options: BoundaryOptions = {}): StableSplit {
  const { stable, unstable } = stableDecomposition(system, options);
  return { stable: copyModel(stable.system), unstable: copyModel(unstable.system) };
}

/** {@link splitStable} as Schur realisations, shared between the users of a reusable model. */
export function stableDecomposition(
  system: StateSpace,
  { boundary = 0 }: BoundaryOptions = {},
): StableSplit<SchurRealization> {
  requireBoundary(boundary);
  return remembered(system, `split ${boundary}`, () => splitAtBoundary(schurRealization(system), boundary));
}

/** Moves the stable poles nearest to the others across, until the two groups can be told apart. */
export function splitAtBoundary(whole: SchurRealization, boundary: number): StableSplit<SchurRealization> {
  let stable = whole.poles.filter(
    (pole, i) =>
      whole.verdicts[i].side === 'stable' && stabilityDepth(pole, whole.system.sampleTime) > boundary,
  );
  for (;;) {
    const chosen = new Set(stable);
    const others = whole.poles.filter((pole) => !chosen.has(pole));
    const gaps = stable.map((pole) => distanceTo(others, pole));
    const gap = gaps.reduce((least, value) => Math.min(least, value), Infinity);
    const split = trySplit(whole, nearestOf(stable, others));
    // The coupling is the condition number of the two groups of poles: rounding must not bridge their gap.
    if (split && (gap === Infinity || split.coupling * whole.margin < gap))
      return { stable: split.parts[0], unstable: split.parts[1] };
    stable = stable.filter((_, k) => gaps[k] > gap);
  }
}

/** Throws unless the boundary is a distance. */
export function requireBoundary(boundary: number): void {
  if (Number.isFinite(boundary) && boundary >= 0) return;
  throw new MorError('invalid-argument', `The boundary is a distance from 0 up, but is ${boundary}.`);
}

/** The additive split into the poles that `select` accepts, with the feedthrough, and the rest. */
export function splitByPoles(
  system: StateSpace,
  select: (pole: Complex) => boolean,
): [DenseStateSpace, DenseStateSpace] {
  const [selected, rest] = splitRealization(schurRealization(system), select).parts;
  return [selected.system, rest.system];
}

/** The test whether a pole, which reordering may have moved a little, belongs to the first list. */
export function nearestOf(
  chosen: readonly Complex[],
  others: readonly Complex[],
): (pole: Complex) => boolean {
  if (others.length === 0) return () => true;
  return (pole) => distanceTo(chosen, pole) < distanceTo(others, pole);
}

interface Split {
  readonly parts: readonly [SchurRealization, SchurRealization];
  /** The size of the transformation that decouples the parts. */
  readonly coupling: number;
}

/** The split, or `null` if the two groups of poles cannot be told apart. */
export function trySplit(whole: SchurRealization, select: (pole: Complex) => boolean): Split | null {
  const split = attempt(() => splitRealization(whole, select));
  return split instanceof MorError ? null : split;
}

function splitRealization(whole: SchurRealization, select: (pole: Complex) => boolean): Split {
  const { system, poles, verdicts } = whole;
  const { A, B, C, D, inputs, outputs, states: n, sampleTime } = system;
  const noFeedthrough = zeros(outputs, inputs);
  const constant = (gain: DenseMatrix): SchurRealization => ({
    ...whole,
    system: staticGain(gain, sampleTime),
    poles: [],
    verdicts: [],
  });
  const count = poles.filter((pole) => select(pole)).length;
  if (count === n)
    return {
      parts: [whole, constant(noFeedthrough)],
      coupling: 0,
    };
  if (count === 0) {
    const rest = { ...whole, system: { ...system, D: noFeedthrough } };
    return { parts: [constant(D), rest], coupling: 0 };
  }

  const form = { T: A, U: vstack(B.transpose(), C), eigenvalues: [...poles] };
  const { T, U, eigenvalues, selected: k } = reorderSchur(form, select);
  const [A1, A2] = [T.slice(0, k, 0, k), T.slice(k, n, k, n)];
  const [B1, B2] = [U.slice(0, inputs, 0, k).transpose(), U.slice(0, inputs, k, n).transpose()];
  const [C1, C2] = [U.slice(inputs, U.rows, 0, k), U.slice(inputs, U.rows, k, n)];
  const X = sylvester(A1, scale(A2, -1), T.slice(0, k, k, n));
  const first = stateSpace({ A: A1, B: subtract(B1, X.mmul(B2)), C: C1, D, sampleTime });
  const second = stateSpace({ A: A2, B: B2, C: add(C2, C1.mmul(X)), sampleTime });
  // Reordering keeps the order within each group.
  const verdictsOf = (chosen: boolean): PoleVerdict[] =>
    verdicts.filter((_, i) => select(poles[i]) === chosen);
  return {
    parts: [
      { ...whole, system: first, poles: eigenvalues.slice(0, k), verdicts: verdictsOf(true) },
      { ...whole, system: second, poles: eigenvalues.slice(k), verdicts: verdictsOf(false) },
    ],
    coupling: maxNorm(X),
  };
}
