import { project } from '../model/project.js';
import type { DenseStateSpace, StateSpace } from '../model/state-space.js';
import { pencilOf } from '../structure/solver.js';
import type { Balancing } from './square-root.js';

/** The leading `order` states of the balanced realisation. */
export function truncate(system: StateSpace, balancing: Balancing, order: number): DenseStateSpace {
  const { V, W } = balancing.bases(order);
  return project(system, V, system.E ? pencilOf(system).transposed.solveE(W) : W);
}
