import { type DenseMatrix, frobeniusNorm, identity, kronecker, maxNorm, subtract } from '@mor/linalg';
import type { DenseStateSpace } from '@mor/lti';
import { polesOf } from '../engine/poles.js';
import type { Problem } from '../engine/problem.js';
import type { Grid, Samples } from '../sampling/samples.js';
import { reshape } from '../sampling/sampling.js';
import { gramianMetric } from './gramian-metric.js';
import { spanOf } from './least-squares.js';
import type { Metric } from './metric.js';

/** The grid whose target is what a reduced model with the feedthrough D has left to match. */
export function lessFeedthrough(grid: Grid, samples: Samples, problem: Problem, D: DenseMatrix): Grid {
  const offset = subtract(D, problem.system.D);
  if (maxNorm(offset) === 0) return grid;
  const constant = kronecker(offset.transpose(), samples.sampling.constant(grid.nodes));
  return { ...grid, target: subtract(grid.target, constant) };
}

/** The metric of a band or window on samples. Its cost is the squared error itself, free of cancellation. */
export function sampledMetric(problem: Problem, samples: Samples, transposed: boolean): Metric {
  const sampled = (model: DenseStateSpace, C: DenseMatrix): [DenseMatrix, DenseMatrix] | undefined => {
    const grid = samples.grid(polesOf(model), model.states, transposed);
    if (!grid) return undefined;
    const { panels, target } = lessFeedthrough(grid, samples, problem, model.D);
    return [reshape(samples.sampling.response({ ...model, C })(panels), target.rows), target];
  };
  return {
    cost(model) {
      const pair = sampled(model, model.C);
      // Below the rounding of the samples, no model is better than another.
      return pair
        ? Math.max(frobeniusNorm(subtract(...pair)), 1e-14 * frobeniusNorm(pair[1])) ** 2
        : Infinity;
    },
    fit(model) {
      const pair = sampled(model, identity(model.states));
      return pair ? spanOf(pair[0]).coefficients(pair[1]).transpose() : gramianMetric(problem).fit(model);
    },
  };
}
