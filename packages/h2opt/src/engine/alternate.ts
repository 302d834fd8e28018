import { MorError } from '@mor/linalg';
import { attempt } from '@mor/linalg/internal';
import type { RunOptions, StopReason } from '@mor/lti';
import { checkpoint, requireWholeNumber } from '@mor/lti/internal';
import { costOrInfinity } from './attempt.js';

/** Where a descent ended. The model is the start itself if nothing better was found. */
export interface Optimum<Model> {
  readonly model: Model;
  readonly iterations: number;
  readonly stopReason: StopReason;
}

/** Whether a cost is lower than another by more than their rounding. */
export function improves(cost: number, other: number): boolean {
  return cost < other - 1e-13 * Math.abs(cost);
}

/** Sweeps through least-squares fits until they gain nothing. A fit that does not lower the cost is dropped. */
export function alternate<Model>(
  start: Model,
  fits: readonly ((model: Model) => Model)[],
  cost: (model: Model) => number,
  options: RunOptions & { readonly maxIterations: number },
): Optimum<Model> {
  requireWholeNumber(options.maxIterations, 'maxIterations');
  let best = { model: start, cost: costOrInfinity(() => cost(start)) };
  let firstGain = 0;
  for (let iterations = 1; ; iterations++) {
    checkpoint(options, { stage: 'refit', iteration: iterations });
    const before = best.cost;
    for (const fit of fits) {
      const model = attempt(() => fit(best.model));
      if (model instanceof MorError) return { model: best.model, iterations, stopReason: 'breakdown' };
      const value = costOrInfinity(() => cost(model));
      if (improves(value, best.cost)) best = { model, cost: value };
    }
    if (best.cost === Infinity) return { model: best.model, iterations, stopReason: 'breakdown' };
    const gain = before - best.cost;
    firstGain ||= Math.min(gain, Math.abs(best.cost));
    if (fits.length === 1 || gain <= 1e-10 * firstGain)
      return { model: best.model, iterations, stopReason: 'converged' };
    if (iterations >= options.maxIterations)
      return { model: best.model, iterations, stopReason: 'max-iterations' };
  }
}
