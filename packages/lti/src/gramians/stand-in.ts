import { MorError, type RunOptions } from '@mor/linalg';
import { reusable } from '../model/reusable.js';
import type { StateSpace } from '../model/state-space.js';
import { mayFallBack, type SolverOptions, usesSparseSolver } from '../structure/solver.js';
import { type SchurRealization, schurRealization, unstablePolesOf } from '../structure/schur-form.js';
import { type PlainGramians, sparseGramians, truncate } from './plain.js';
import { orderWithin, tailSum } from './square-root.js';

/** A small model that matches the stable part of a large one about as well as its Gramians are known. */
export interface StandIn {
  readonly realization: SchurRealization;
  /** Roughly its H∞ distance from that part. */
  readonly error: number;
  /** Whether that distance is mere rounding, rather than the estimate of an iteration. */
  readonly exact: boolean;
}

/** Balanced truncation at the level of the noise. */
export function standIn({ system, balancing, accuracy, exact }: PlainGramians): StandIn {
  const { singularValues, rank } = balancing;
  const largest = singularValues[0] ?? 0;
  // States at the level of the noise can come out unstable; the cut then moves up.
  for (let cut = accuracy * largest; ; cut *= 10) {
    const order = Math.min(rank, orderWithin(singularValues, cut));
    const realization = schurRealization(truncate(system, balancing, order));
    if (unstablePolesOf(realization).length === 0)
      return {
        realization,
        error: 2 * tailSum(singularValues, order) + Math.max(cut, 2e-13 * largest),
        exact,
      };
  }
}

/** The stand-in of a model that takes the sparse path; `null` where the dense solver is to be used. */
export function sparseStandIn(system: StateSpace, options: SolverOptions & RunOptions): StandIn | null {
  if (!usesSparseSolver(system, options.solver)) return null;
  const gramians = sparseGramians(reusable(system), options);
  if (!(gramians instanceof MorError)) return standIn(gramians);
  if (mayFallBack(system, options.solver)) return null;
  throw gramians;
}
