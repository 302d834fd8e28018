import type { DenseMatrix } from '@mor/linalg';
import type { DenseStateSpace } from '@mor/lti';
import { hasStablePoles } from '../engine/poles.js';
import type { Problem } from '../engine/problem.js';
import { needsStability } from '../focus/limit.js';
import { solveNormal } from './least-squares.js';
import { weightedMetric } from './weighted-metric.js';

/** The squared error in a focus, and the fixed-pole fit that minimises it. */
export interface Metric {
  /** The squared error, up to a constant of the metric. Infinite where the error is. */
  cost(model: DenseStateSpace): number;
  /** The best C for the A, B and D of the model. */
  fit(model: DenseStateSpace): DenseMatrix;
}

/** The metric by Gramians. It resolves errors down to about 1e-7 of the norm. */
export function gramianMetric(problem: Problem): Metric {
  const { limit, inputWeight, outputWeight } = problem.focus;
  if (inputWeight || outputWeight) return weightedMetric(problem);
  return {
    cost: (model) => (needsStability(limit) && !hasStablePoles(model) ? Infinity : problem.excess(model)),
    fit: (model) => solveNormal(problem.system.C.mmul(problem.cross(model)), problem.gramian(model)),
  };
}
