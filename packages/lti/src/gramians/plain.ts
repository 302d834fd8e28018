import { lowRankGramians, MorError, type RunOptions } from '@mor/linalg';
import { attempt, checkpoint, GAVE_UP } from '@mor/linalg/internal';
import { parallel } from '../model/interconnect.js';
import { remembered, reusable } from '../model/reusable.js';
import { requireDenseSize } from '../model/standard-form.js';
import type { StateSpace } from '../model/state-space.js';
import { type SchurRealization, schurRealization, unstablePolesOf } from '../schur/realization.js';
import {
  isQuickWhenDense,
  mayFallBack,
  pencilOf,
  quickDenseLimit,
  type SolverOptions,
  usesSparseSolver,
} from '../structure/solver.js';
import { type BoundaryOptions, requireBoundary, stableDecomposition } from '../schur/split.js';
import { isPresumedStable } from '../structure/stability.js';
import { deflatedPart } from './deflated.js';
import {
  type Balancing,
  denseGramianFactors,
  type GramianFactors,
  orderWithin,
  squareRootBalancing,
  tailSum,
} from './square-root.js';
import { stiffStandIn } from './stiff.js';
import { truncate } from './truncate.js';

/** The ordinary Gramians of the stable part of a model. They are shared between the users of a reusable model. */
export interface PlainGramians extends GramianFactors {
  /** The stable part, in the coordinates of the factors. For an unstable or stiff sparse model it is a stand-in. */
  readonly system: StateSpace;
  readonly balancing: Balancing;
  /** That part as a Schur form, where the solver finds one. */
  readonly form?: SchurRealization;
  /** The poles that were split off, if any. */
  readonly unstable?: SchurRealization;
  /** False for low-rank factors from an iteration. */
  readonly exact: boolean;
  /** The share of the largest singular value below which the others are noise. */
  readonly accuracy: number;
}

/** Factors both Gramians: by low-rank ADI or from the Schur form, after splitting off the unstable poles. */
export function gramianFactors(
  given: StateSpace,
  options: BoundaryOptions & SolverOptions & RunOptions = {},
): PlainGramians {
  const system = reusable(given);
  const { boundary = 0, solver } = options;
  requireBoundary(boundary);
  if (boundary > 0) {
    if (solver === 'sparse')
      throw new MorError(
        'unsupported',
        'The sparse solver cannot split off slow poles. Leave out the boundary, or use the dense solver.',
      );
    requireDenseSize(system, 'Splitting off slow poles');
  }
  if (boundary > 0 || !usesSparseSolver(system, solver)) return denseGramians(system, options);
  const sparse = sparseGramians(system, options);
  if (!(sparse instanceof MorError)) return sparse;
  if (!mayFallBack(system, solver)) throw sparse;
  return denseGramians(system, options);
}

/** The Gramians from the Schur form of a reusable model. */
export function denseGramians(system: StateSpace, options: BoundaryOptions & RunOptions): PlainGramians {
  return remembered(system, `dense gramians ${options.boundary ?? 0}`, () => {
    checkpoint(options, { stage: 'Schur form' });
    const { stable, unstable } = stableDecomposition(system, { boundary: options.boundary });
    checkpoint(options, { stage: 'Gramians' });
    const factors = denseGramianFactors(stable.system);
    checkpoint(options, { stage: 'Hankel singular values' });
    return {
      ...factors,
      system: stable.system,
      form: stable,
      balancing: squareRootBalancing(factors),
      unstable: unstable.poles.length > 0 ? unstable : undefined,
      exact: true,
      accuracy: 1e-14,
    };
  });
}

/**
 * The low-rank Gramians of a reusable model, or the error with which the iteration gave up. Those of an unstable
 * model are the dense ones of a small model: its deflated part beside the stand-in of the rest. So are those of a
 * stiff structure.
 */
export function sparseGramians(
  system: StateSpace,
  { solver, onProgress, signal }: SolverOptions & RunOptions,
): PlainGramians | MorError {
  const { B, C, states, sampleTime } = system;
  const quick = isQuickWhenDense(system, solver);
  // A model of moderate size can afford the accuracy of the dense solver.
  const tolerance = states <= quickDenseLimit ? 1e-15 : 1e-12;
  const estimate = { exact: false, accuracy: 10 * tolerance };
  const run = { onProgress, signal };
  const iterate = (): PlainGramians => {
    const stiff = stiffStandIn(system, run);
    if (stiff) return { ...denseGramians(stiff.model, run), exact: false, accuracy: stiff.accuracy };
    // The iteration does not see a pole that B and C barely touch.
    const deflate = !isPresumedStable(system, { ...run, solver: 'sparse' });
    if (deflate && quick) throw new MorError('unstable', 'The dense solver splits this model exactly.');
    // A slow iteration is not worth finishing when the dense solver is quick.
    const maxIterations = quick ? 200 : undefined;
    const pencil = pencilOf(system);
    const found = lowRankGramians(pencil, B, C, {
      ...run,
      discrete: sampleTime > 0,
      tolerance,
      maxIterations,
      deflate,
    });
    const factors = {
      controllability: found.controllability.factor,
      observability: found.observability.factor,
    };
    checkpoint(run, { stage: 'Hankel singular values' });
    const gramians = { ...factors, ...estimate, system, balancing: squareRootBalancing(factors) };
    if (!found.deflated) return gramians;

    const { V, W, margin } = found.deflated;
    const part = deflatedPart(system, { V, W: pencil.transposed.solveE(W) }, margin);
    const small = reusable(parallel(stableStandIn(gramians).realization.system, part));
    return { ...denseGramians(small, run), ...estimate };
  };
  return remembered(system, `sparse gramians ${quick}`, () => attempt(iterate, GAVE_UP));
}

/** A small model that matches a large one, or its stable part, about as well as the Gramians are known. */
export interface StandIn {
  readonly realization: SchurRealization;
  /** Roughly the H∞ distance of the two. */
  readonly error: number;
  /** Whether that distance is mere rounding, rather than the estimate of an iteration. */
  readonly exact: boolean;
}

/** The stand-in of the stable part: its balanced truncation at the level of the noise. */
export function stableStandIn({ system, balancing, accuracy, exact }: PlainGramians): StandIn {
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
