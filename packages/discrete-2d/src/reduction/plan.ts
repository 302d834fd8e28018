import type { Technique } from '@mor/balanced';
import { identity, kronecker } from '@mor/linalg';
import { type DenseStateSpace, scaleStates, stateSpace } from '@mor/lti';
import type { Balancing } from '@mor/lti/internal';
import { horizontalSystem, mirror, withHorizontalSystem } from '../model/factors.js';
import type { Pair, Roesser } from '../model/roesser.js';

/** All that distinguishes one 2-D method from another. */
export interface Plan {
  /** The model, with A3 = 0, in the coordinates of the balancings. */
  readonly model: Roesser;
  /** For xh and for xv. */
  readonly balancings: Pair<Balancing>;
  /** Whether the weights' stand-ins reproduce B and C; only the weighted method can fail this. */
  readonly rankCondition?: boolean;
  /** Throws for a technique that the method does not have. */
  requireTechnique(technique: Technique): void;
  bound?(order: Pair, technique: Technique): number | null;
  hankel?(order: Pair): Roesser;
}

/** The model with A3 = 0 in well-scaled coordinates, for the methods that do not depend on them. */
export function scaled(model: Roesser): Roesser {
  const scaleAndMirror = (part: Roesser): Roesser =>
    mirror(withHorizontalSystem(part, scaleStates(horizontalSystem(part))));
  return scaleAndMirror(scaleAndMirror(model));
}

/** A weight for `channels` channels: itself, or a copy for each if it is scalar. */
export function forChannels(weight: DenseStateSpace, channels: number): DenseStateSpace {
  if (weight.inputs * weight.outputs > 1) return weight;
  const [A, B, C, D] = [weight.A, weight.B, weight.C, weight.D].map((part) =>
    kronecker(identity(channels), part),
  );
  return stateSpace({ A, B, C, D, sampleTime: 1 });
}
