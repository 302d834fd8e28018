import { MorError } from '@mor/linalg';

/** How small a reduced model is to be. Give one of the two. */
export interface ReductionTarget {
  /** The number of states of the result, unstable ones included. */
  readonly order?: number;
  /** A relative error; each method says of what. */
  readonly tolerance?: number;
}

/** Throws unless the order is a whole number from `least` to `states`. */
export function requireOrder(order: unknown, states: number, least: number = 1): asserts order is number {
  if (typeof order !== 'number' || !Number.isInteger(order) || order < least) {
    throw new MorError(
      'invalid-order',
      `The order must be a whole number from ${least} to ${states}, but is ${String(order)}.`,
    );
  }
  if (order <= states) return;
  throw new MorError(
    'invalid-order',
    `The order ${order} exceeds the ${states} states of the model. Choose ${states} or fewer.`,
  );
}

/** Throws unless the value is a finite number above zero. */
export function requirePositive(value: unknown, name: string): asserts value is number {
  if (typeof value === 'number' && value > 0 && value < Infinity) return;
  throw new MorError(
    'invalid-argument',
    `${name} must be a positive, finite number, but is ${String(value)}.`,
  );
}

/** Throws unless the value is a whole number from `least` up. */
export function requireWholeNumber(value: unknown, name: string, least: number = 1): asserts value is number {
  if (typeof value === 'number' && Number.isInteger(value) && value >= least) return;
  throw new MorError(
    'invalid-argument',
    `${name} must be a whole number from ${least} up, but is ${String(value)}.`,
  );
}

/** Throws unless the value is one of the choices. */
export function requireChoice<Choice extends string>(
  value: unknown,
  choices: readonly Choice[],
  name: string,
): asserts value is Choice {
  if (choices.includes(value as Choice)) return;
  throw new MorError(
    'invalid-argument',
    `${name} must be one of ${choices.join(', ')}, but is ${String(value)}.`,
  );
}

/** Throws unless exactly one of `order` and `tolerance` is given, and in range. */
export function requireTarget(target: ReductionTarget | undefined, states: number, least: number = 1): void {
  const { order, tolerance } = target ?? {};
  if ((order === undefined) === (tolerance === undefined)) {
    throw new MorError(
      'invalid-argument',
      `Give either an order or a tolerance${order === undefined ? ', such as { order: 10 }' : ', not both'}.`,
    );
  }
  if (order === undefined) requirePositive(tolerance, 'The tolerance');
  else requireOrder(order, states, least);
}
