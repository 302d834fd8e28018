import { remembered } from '../model/reusable.js';
import { project } from '../model/project.js';
import type { DenseStateSpace, StateSpace } from '../model/state-space.js';
import { checkpoint, type RunOptions } from '../reduction/progress.js';
import type { SchurRealization } from '../structure/schur-form.js';
import { type BoundaryOptions, stableDecomposition } from '../structure/split.js';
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
  /** The poles that were split off, if any. */
  readonly unstable?: SchurRealization;
  /** False for low-rank factors from an iteration. */
  readonly exact: boolean;
  /** The share of the largest singular value below which the others are noise. */
  readonly accuracy: number;
  readonly warnings: readonly string[];
}

/** Splits off the unstable poles and factors both Gramians of the rest. */
export function gramianFactors(
  system: StateSpace,
  options: BoundaryOptions & RunOptions = {},
): PlainGramians {
  return remembered(system, `gramians ${options.boundary ?? 0}`, () => {
    checkpoint(options, { stage: 'Schur form' });
    const { stable, unstable } = stableDecomposition(system, { boundary: options.boundary });
    checkpoint(options, { stage: 'Gramians' });
    const factors = denseGramianFactors(stable.system);
    checkpoint(options, { stage: 'Hankel singular values' });
    return {
      ...factors,
      system: stable.system,
      balancing: squareRootBalancing(factors),
      unstable: unstable.poles.length > 0 ? unstable : undefined,
      exact: true,
      accuracy: 1e-14,
      warnings: [],
    };
  });
}

/** The leading `order` states of the balanced realisation. */
export function truncate(system: StateSpace, balancing: Balancing, order: number): DenseStateSpace {
  const { V, W } = balancing.bases(order);
  return project(system, V, W);
}
