import type { ErrorCode } from '@mor/linalg';
import { sizeOf } from '../model.js';
import type { Contest, Trial } from './contest.js';

/** The contest at an order, with all its candidates or, unless `thorough`, only the cheap ones. */
export type Rounds = (order: number, thorough: boolean) => Contest;

/** Errors do not fall with every state, since poles come in pairs. A search looks this many orders past a miss. */
const LOOKAHEAD = 2;
/** A search ends here if no method has given a model. */
const HOPELESS_ORDER = 256;
const incurable: readonly ErrorCode[] = [
  'invalid-argument',
  'unsupported',
  'too-large',
  'dimension-mismatch',
  'not-passive',
];

/**
 * The contest at the smallest order found whose winner meets the tolerance, if there is one. The cheap candidates
 * find an order by doubling and bisection; all of them then try the orders below it.
 */
export function searchOrder(rounds: Rounds, states: number, tolerance: number): Contest | undefined {
  const meets = (order: number, thorough: boolean): boolean => {
    const contest = rounds(order, thorough);
    const within = (trial?: Trial): boolean => trial !== undefined && trial.error.relative <= tolerance;
    // An estimate is from below, so only one that meets the tolerance is worth certifying.
    return within(contest.ranking()[0]) && within(contest.winner());
  };
  const bisect = (miss: number, hit: number, thorough: boolean): number => {
    while (hit - miss > 1) {
      const middle = (miss + hit) >> 1;
      if (meets(middle, thorough)) hit = middle;
      else miss = middle;
    }
    return hit;
  };

  let [miss, hit] = [0, 1];
  while (!meets(hit, false)) {
    if (hit >= states || isExhausted(rounds(hit, false), hit)) {
      if (meets(hit, true)) break;
      return undefined;
    }
    [miss, hit] = [hit, Math.min(states, 2 * hit)];
  }
  hit = bisect(miss, hit, false);

  for (let step = 1, misses = 0; misses < LOOKAHEAD && hit - misses > 1;) {
    const order = Math.max(1, hit - misses - step);
    if (meets(order, true)) [hit, step, misses] = [order, 2 * step, 0];
    else if (step > 1) [hit, step, misses] = [bisect(order, hit, true), 1, 1];
    else misses++;
  }
  return rounds(hit, true);
}

/** Whether a higher order is pointless: every method stops short of this one, or fails for a reason that no order cures. */
function isExhausted({ trials, failures }: Contest, asked: number): boolean {
  if (trials.length > 0) return trials.every(({ order }) => sizeOf(order) < asked - LOOKAHEAD);
  return asked >= HOPELESS_ORDER || failures.every(({ code }) => incurable.includes(code));
}
