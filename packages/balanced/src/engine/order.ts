import { MorError } from '@mor/linalg';
import type { ReductionTarget } from '@mor/lti';
import type { Balancing } from '@mor/lti/internal';

/** What the choice of an order depends on. */
export interface OrderRule {
  readonly balancing: Pick<Balancing, 'singularValues' | 'rank'>;
  /** States that count towards the order but are not reduced. */
  readonly keptStates: number;
  /** False where an iteration, and not rounding, limits the rank. Default: true. */
  readonly exact?: boolean;
  /** The error, in the units of the singular values, that is expected when that many of them are kept. */
  tailAt(order: number): number;
}

/** How many singular values to keep for a checked target. Adds a warning if the order asked for is not minimal. */
export function chooseOrder(
  { order, tolerance = 0 }: ReductionTarget,
  rule: OrderRule,
  warnings: string[],
): number {
  const { keptStates, balancing, exact = true } = rule;
  const { rank, singularValues } = balancing;
  if (order === undefined) {
    if (rank === 0) return 0;
    const relative = (r: number): number => Math.max(rule.tailAt(r) / singularValues[0], Number.EPSILON);
    for (let r = keptStates > 0 ? 0 : 1; r <= rank; r++) if (relative(r) <= tolerance) return r;
    throw new MorError(
      'tolerance-not-met',
      `No order meets the tolerance ${tolerance}. The best is ${relative(rank).toPrecision(2)}, at order ${rank + keptStates}, ` +
        `where the remaining states are lost in ${exact ? 'rounding' : 'the error of the sparse solver'}. Ask for that or more.`,
    );
  }
  if (order < keptStates) {
    throw new MorError(
      'invalid-order',
      `The model has ${keptStates} unstable or slow poles, which are kept, so the order must be at least ${keptStates}, not ${order}.`,
    );
  }
  if (order - keptStates <= rank) return order - keptStates;
  const reason = exact
    ? 'that model is already minimal, as the other states leave no trace in the Gramians, to working precision'
    : 'further states lie below the accuracy of the sparse solver';
  warnings.push(`The order is ${rank + keptStates}, not ${order}: ${reason}.`);
  return rank;
}
