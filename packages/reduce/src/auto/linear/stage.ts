import type { DenseStateSpace, StateSpace } from '@mor/lti';
import type { FixedOrder } from '../../catalogue/method.js';
import type { ReducerOptions } from '../../options.js';
import type { Outcome } from '../../result.js';
import { byError, type Contest, type Trial } from '../../search/contest.js';

/** The options of a request for a state-space model. Its `norm` is set. */
export type LinearOptions = ReducerOptions<StateSpace>;

/** A candidate for a state-space model. */
export type LinearTrial = Trial<DenseStateSpace>;

/** A stage of the automatic choice. Given the trials of the stages before, it returns those that it adds. */
export type Stage = (
  contest: Contest<FixedOrder>,
  earlier: readonly LinearTrial[],
  thorough: boolean,
) => LinearTrial[];

/** The trials with the least errors, acceptable or not: an unstable one can be the best start. */
export function leading(trials: readonly LinearTrial[], count: number): LinearTrial[] {
  return trials.toSorted(byError).slice(0, count);
}

/** Enters what a step makes of an earlier trial, by default under both their names. Returns it, or nothing if it failed. */
export function derive(
  contest: Contest,
  from: LinearTrial,
  step: string,
  improve: (model: DenseStateSpace) => Outcome<DenseStateSpace>,
  name: string = `${from.method}+${step}`,
): LinearTrial[] {
  const trial = contest.enter(name, () => ({
    singularValues: from.outcome.singularValues,
    ...improve(from.outcome.model),
  }));
  return trial ? [trial] : [];
}
