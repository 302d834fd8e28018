import { MorError, type RunOptions } from '@mor/linalg';
import { parallel } from '../model/interconnect.js';
import { reusable } from '../model/reusable.js';
import type { StateSpace } from '../model/state-space.js';
import { mayFallBack, type SolverOptions, usesSparseSolver } from '../structure/solver.js';
import { schurRealization } from '../structure/schur-form.js';
import { type PlainGramians, sparseGramians, stableStandIn, type StandIn } from './plain.js';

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
