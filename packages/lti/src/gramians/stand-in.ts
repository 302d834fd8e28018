import { MorError, type RunOptions } from '@mor/linalg';
import { parallel } from '../model/interconnect.js';
import { reusable } from '../model/reusable.js';
import type { StateSpace } from '../model/state-space.js';
import { mayFallBack, type SolverOptions, usesSparseSolver } from '../structure/solver.js';
import { isPresumedStable } from '../structure/stability.js';
import { schurRealization } from '../schur/realization.js';
import { type PlainGramians, sparseGramians, stableStandIn, type StandIn } from './plain.js';
import { stiffStandIn } from './stiff.js';

/** The stand-in of the whole model: that of the stable part, and the poles that were split off. */
export function standIn(gramians: PlainGramians): StandIn {
  const stable = stableStandIn(gramians);
  if (!gramians.unstable) return stable;
  return {
    ...stable,
    realization: schurRealization(parallel(stable.realization.system, gramians.unstable.system)),
  };
}

/** The stand-in of a model that takes the sparse path; `null` where the dense solver is to be used. */
export function sparseStandIn(system: StateSpace, options: SolverOptions & RunOptions): StandIn | null {
  if (!usesSparseSolver(system, options.solver)) return null;
  const gramians = sparseGramians(reusable(system), options);
  if (!(gramians instanceof MorError)) return standIn(gramians);
  if (mayFallBack(system, options.solver)) return null;
  throw gramians;
}

/** Whether a sparse model is unstable or too stiff for a method to iterate on it, so that its stand-in must serve. */
export function needsStandIn(system: StateSpace, options: SolverOptions & RunOptions): boolean {
  return !isPresumedStable(system, options) || stiffStandIn(system, options) !== null;
}
