import { MorError } from '@mor/linalg';
import { checkpoint } from '@mor/lti/internal';
import { countStates, type Term } from '../modal/terms.js';
import { assemble, type FopidDesign } from './assemble.js';
import { relativeError } from './measure.js';
import type { FopidMethod } from './method-names.js';
import { brief, type Problem } from './parameters.js';

/** Keeps the best of the candidates for a tolerance. */
export class ToleranceSearch {
  private best = { error: Infinity, order: 0 };
  private readonly problem: Problem;
  private readonly tolerance: number;

  constructor(problem: Problem, tolerance: number) {
    this.problem = problem;
    this.tolerance = tolerance;
  }

  /** Whether the candidate meets the tolerance. */
  accepts(terms: readonly Term[], order: number): boolean {
    const error = relativeError(terms, this.problem);
    checkpoint(this.problem.options, { stage: 'choosing the order', iteration: order, residual: error });
    if (error < this.best.error) this.best = { error, order };
    return error <= this.tolerance;
  }

  /** Whether the tolerance would be met if the best error so far fell by this factor, or nothing is known yet. */
  isWithinReach(factor: number): boolean {
    return this.best.order === 0 || this.best.error <= factor * this.tolerance;
  }

  /** The refusal, once no candidate is left. */
  failure(method: FopidMethod, remedy: string): MorError {
    const { error, order } = this.best;
    const best = order
      ? `the best is ${brief(error)} at order ${order}`
      : 'no order has an integrator of the right sign';
    const [low, high] = this.problem.band;
    return new MorError(
      'tolerance-not-met',
      `${method} cannot reach a relative error of ${this.tolerance} on [${brief(low)}, ${brief(high)}] rad/s: ${best}. ${remedy}`,
    );
  }
}

/** The states of a comparison method if nothing is asked: as many as firbt has by default. */
export const DEFAULT_STATES = 11;
/** The most states that a search by tolerance tries. */
export const SEARCHED_STATES = 48;

/** The design of a comparison method, whose `build` takes a number of states, from `least` up. */
export function assembleByTarget(
  method: FopidMethod,
  problem: Problem,
  least: number,
  build: (states: number) => Term[],
): FopidDesign {
  const { order = DEFAULT_STATES, tolerance } = problem.options;
  if (tolerance === undefined) {
    if (order >= least) return assemble(method, build(order), problem);
    throw new MorError(
      'invalid-order',
      `${method} needs at least ${least} states for this controller, but the order is ${order}.`,
    );
  }
  const search = new ToleranceSearch(problem, tolerance);
  for (let states = Math.max(least, 1); states <= SEARCHED_STATES; states++) {
    const terms = build(states);
    if (search.accepts(terms, countStates(terms))) return assemble(method, terms, problem);
  }
  throw search.failure(method, 'Narrow the band, or use firbt.');
}
