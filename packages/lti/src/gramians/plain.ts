import { checkpoint, type Complex, lowRankGramians, MorError, type RunOptions } from '@mor/linalg';
import { project } from '../model/project.js';
import { remembered, reusable } from '../model/reusable.js';
import { requireDenseSize } from '../model/standard-form.js';
import type { DenseStateSpace, StateSpace } from '../model/state-space.js';
import type { SchurRealization } from '../structure/schur-form.js';
import {
  attempt,
  mayFallBack,
  pencilOf,
  quickDenseLimit,
  type SolverOptions,
  usesSparseSolver,
} from '../structure/solver.js';
import { type BoundaryOptions, requireBoundary, stableDecomposition } from '../structure/split.js';
import { requireStable } from '../structure/stability.js';
import {
  type Balancing,
  denseGramianFactors,
  type GramianFactors,
  squareRootBalancing,
} from './square-root.js';

/** The ordinary Gramians of the stable part of a model. They are shared between the users of a reusable model. */
export interface PlainGramians extends GramianFactors {
  /** The stable part, in the coordinates of the factors. */
  readonly system: StateSpace;
  readonly balancing: Balancing;
  /** The poles of that part, where the solver finds them. */
  readonly poles?: readonly Complex[];
  /** The poles that were split off, if any. */
  readonly unstable?: SchurRealization;
  /** False for low-rank factors from an iteration. */
  readonly exact: boolean;
  /** The share of the largest singular value below which the others are noise. */
  readonly accuracy: number;
}

/** Factors both Gramians: by low-rank ADI, or after splitting off the unstable poles of the Schur form. */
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
      poles: stable.poles,
      balancing: squareRootBalancing(factors),
      unstable: unstable.poles.length > 0 ? unstable : undefined,
      exact: true,
      accuracy: 1e-14,
    };
  });
}

/** The low-rank Gramians of a reusable model, or the error with which the iteration gave up. */
export function sparseGramians(
  system: StateSpace,
  { solver, onProgress, signal }: SolverOptions & RunOptions,
): PlainGramians | MorError {
  const { B, C, states, sampleTime } = system;
  // A slow iteration is not worth finishing when the dense solver is quick.
  const maxIterations = mayFallBack(system, solver) && states <= quickDenseLimit ? 200 : undefined;
  // A model of moderate size can afford the accuracy of the dense solver.
  const tolerance = states <= quickDenseLimit ? 1e-15 : 1e-12;
  const iterate = (): PlainGramians => {
    const options = { discrete: sampleTime > 0, tolerance, maxIterations, onProgress, signal };
    const { controllability, observability } = lowRankGramians(pencilOf(system), B, C, options);
    // The iteration does not see a pole that B and C barely touch.
    requireStable(system, 'A model for the sparse solver', 'The dense solver splits such poles off.', {
      ...options,
      solver: 'sparse',
    });
    const factors = { controllability: controllability.factor, observability: observability.factor };
    checkpoint(options, { stage: 'Hankel singular values' });
    return {
      ...factors,
      system,
      balancing: squareRootBalancing(factors),
      exact: false,
      accuracy: 10 * tolerance,
    };
  };
  return remembered(system, `sparse gramians ${maxIterations}`, () => attempt(iterate));
}

/** The leading `order` states of the balanced realisation. */
export function truncate(system: StateSpace, balancing: Balancing, order: number): DenseStateSpace {
  const { V, W } = balancing.bases(order);
  return project(system, V, system.E ? pencilOf(system).transposed.solveE(W) : W);
}
