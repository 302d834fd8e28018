import { hasStablePoles } from '../engine/poles.js';
import type { Problem } from '../engine/problem.js';
import { needsStability } from '../focus/limit.js';
import { solveNormal } from './least-squares.js';
import type { Metric } from './metric.js';
import { weightedMetric } from './weighted-metric.js';

/** The metric by Gramians. It resolves errors down to about 1e-7 of the norm. */
export function gramianMetric(problem: Problem): Metric {
  const { limit, inputWeight, outputWeight } = problem.focus;
  if (inputWeight || outputWeight) return weightedMetric(problem);
  return {
    cost: (model) => (needsStability(limit) && !hasStablePoles(model) ? Infinity : problem.excess(model)),
    fit: (model) => solveNormal(problem.system.C.mmul(problem.cross(model)), problem.gramian(model)),
  };
}
