import { MorError } from '@mor/linalg';
import type { ModelError, RunOptions } from '@mor/lti';
import { checkpoint, requirePositive } from '@mor/lti/internal';
import type { Pair } from '../model/roesser.js';

/** How small a reduced 2-D model is to be. Give one of the two. */
export interface RoesserTarget {
  /** The states (r₁, r₂) of the two directions, or one number for both. */
  readonly order?: Pair | number;
  /** The relative error in the chosen norm and weights, as measured. */
  readonly tolerance?: number;
}

/** The order of a checked target; `undefined` if it gives a tolerance. */
export function readTarget(target: RoesserTarget | undefined): Pair | undefined {
  const { order, tolerance } = target ?? {};
  if ((order === undefined) === (tolerance === undefined)) {
    throw new MorError(
      'invalid-argument',
      `Give either an order or a tolerance${order === undefined ? ', such as { order: [4, 4] }' : ', not both'}.`,
    );
  }
  if (order === undefined) {
    requirePositive(tolerance, 'The tolerance');
    return undefined;
  }
  const pair = typeof order === 'number' ? ([order, order] as const) : order;
  if (pair?.length === 2 && pair.every((size) => Number.isInteger(size) && size >= 0)) return pair;
  throw new MorError(
    'invalid-order',
    `The order must be two whole numbers from 0 up, such as [4, 4], but is [${String(order)}].`,
  );
}

/**
 * An order that meets the tolerance, and no longer does with one state less in either direction. States are
 * added by falling singular value. `measure` may stop early above `enough`.
 */
export function searchOrder(
  singularValues: Pair<Float64Array>,
  measure: (order: Pair, enough?: number) => ModelError,
  tolerance: number,
  options: RunOptions,
): Pair {
  const axes = singularValues
    .flatMap((values, axis) => Array.from(values, (value) => ({ value, axis })))
    .sort((a, b) => b.value - a.value)
    .map(({ axis }) => axis);
  const orderAt = (states: number): Pair => {
    const second = axes.slice(0, states).reduce((sum, axis) => sum + axis, 0);
    return [states - second, second];
  };
  const verdicts = new Map<string, boolean>();
  const meets = (order: Pair): boolean => {
    checkpoint(options, { stage: 'order search', iteration: verdicts.size });
    const verdict = verdicts.get(`${order}`) ?? measure(order, tolerance).relative <= tolerance;
    verdicts.set(`${order}`, verdict);
    return verdict;
  };

  let [failing, meeting] = [-1, Math.min(4, axes.length)];
  while (!meets(orderAt(meeting))) {
    if (meeting === axes.length) {
      const best = measure(orderAt(meeting)).relative;
      throw new MorError(
        'tolerance-not-met',
        `No reduced model has a relative error of ${tolerance} or less: the largest order, (${orderAt(meeting).join(', ')}), gives ${best.toPrecision(3)}. Raise the tolerance.`,
      );
    }
    [failing, meeting] = [meeting, Math.min(2 * meeting, axes.length)];
  }
  while (meeting - failing > 1) {
    const middle = (meeting + failing) >> 1;
    if (meets(orderAt(middle))) meeting = middle;
    else failing = middle;
  }
  for (let order = orderAt(meeting); ;) {
    const smaller: Pair[] = [
      [order[0] - 1, order[1]],
      [order[0], order[1] - 1],
    ];
    const next = smaller.find((pair) => Math.min(...pair) >= 0 && meets(pair));
    if (!next) return order;
    order = next;
  }
}
