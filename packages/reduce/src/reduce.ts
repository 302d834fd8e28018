import { MorError } from '@mor/linalg';
import { reusable } from '@mor/lti';
import { requireTarget } from '@mor/lti/internal';
import { once, type Plan } from './auto/plan.js';
import { bind } from './catalogue/bind.js';
import { isAuto, methodFor, type Subject } from './catalogue/index.js';
import type { FixedOrder } from './catalogue/method.js';
import { kindOf, kinds } from './kinds/index.js';
import { withNorm } from './kinds/kind.js';
import { type Model, orderOf, type ReducedModel, sizeOf } from './model.js';
import {
  focusParts,
  type ReduceOptions,
  type ReducerOptions,
  requireOptions,
  type Target,
} from './options.js';
import type { Reduction } from './result.js';
import { conclude } from './search/conclusion.js';
import { Contest } from './search/contest.js';
import { searchOrder } from './search/order-search.js';

/** Reduces one model in one focus to as many sizes as you like. What does not depend on the size is done once. */
export interface Reducer<Reduced extends Model = Model> {
  reduce(target: Target): Reduction<Reduced>;
}

/**
 * Reduces a model of any kind, and measures the result in the given focus and norm. By default it tries the methods
 * that suit the request and returns the best acceptable one, which is never worse than plain truncation.
 */
export function reduce<Full extends Model>(
  model: Full,
  options: ReduceOptions,
): Reduction<ReducedModel<Full>> {
  const { order, tolerance, ...rest } = options ?? {};
  return reducer(model, rest).reduce({ order, tolerance });
}

/** {@link reduce} for many orders or tolerances. */
export function reducer<Full extends Model>(
  full: Full,
  given: ReducerOptions = {},
): Reducer<ReducedModel<Full>> {
  requireOptions(given);
  const subject = subjectOf(full, given);
  const kind = kinds[subject];
  const options = withNorm(kind, subject, given);
  const model = full.kind === 'state-space' ? reusable(full) : full;
  const { method = 'auto', keep = [], allowUnstable } = options;
  const lacking = keep.find((property) => property !== 'stable' && !kind.properties.includes(property));
  if (lacking)
    throw new MorError(
      'unsupported',
      `Only a state-space model, with no plant, can be made to keep "${lacking}".`,
    );
  if (isAuto(method) && options.parameters && Object.keys(options.parameters).length > 0) {
    throw new MorError('invalid-argument', 'Parameters belong to a method. Name one, or drop them.');
  }

  const { plan, warnings } = isAuto(method)
    ? { plan: kind.plan(model, options), warnings: [] }
    : namedPlan(subject, model, method, options);
  const asAsked = once(() => kind.judge(model, options));
  const choosy = allowUnstable
    ? asAsked
    : once(() => kind.judge(model, { ...options, keep: [...keep, 'stable'] }));

  return {
    reduce(asked) {
      const leastStable =
        subject === 'controller' && asked.order === undefined && asked.tolerance === undefined;
      const target = leastStable ? { tolerance: Number.MAX_VALUE } : asked;
      const states = sizeOf(orderOf(model));
      if (!kind.searchesOrder) requireOneOrder(target, subject === 'fractional' ? Infinity : states, subject);
      const { tolerance } = target;
      const judge = (isAuto(method) || tolerance !== undefined ? choosy : asAsked)();

      if (tolerance === undefined || kind.searchesOrder) {
        const contest = new Contest(target, judge, options);
        plan.enter(contest, true);
        return conclude(contest, [contest], { ...options, tolerance }, warnings) as Reduction<
          ReducedModel<Full>
        >;
      }
      const contests = new Map<number, Contest<FixedOrder>>();
      const rounds = (order: number, thorough: boolean): Contest<FixedOrder> => {
        const contest = contests.get(order) ?? new Contest({ order }, judge, options);
        contests.set(order, contest);
        plan.enter(contest, thorough);
        return contest;
      };
      const found = searchOrder(rounds, subject === 'fractional' ? Math.max(states, 60) : states, tolerance);
      return conclude(found, [...contests.values()], { ...options, tolerance }, warnings) as Reduction<
        ReducedModel<Full>
      >;
    },
  };
}

function subjectOf(model: Model, { plant }: ReducerOptions): Subject {
  kindOf(model);
  if (plant === undefined) return model.kind;
  if (model.kind === 'state-space' && plant?.kind === 'state-space') return 'controller';
  throw new MorError('unsupported', 'A controller and its plant must both be state-space models.');
}

function requireOneOrder({ order, tolerance }: Target, states: number, subject: Subject): void {
  if (Array.isArray(order))
    throw new MorError(
      'invalid-order',
      `The order of a ${subject} model is one number, not ${order.join()}.`,
    );
  requireTarget({ order: order as number | undefined, tolerance }, states);
}

function namedPlan(
  subject: Subject,
  model: Model,
  name: string,
  options: ReducerOptions,
): { plan: Plan; warnings: string[] } {
  const method = methodFor(subject, name);
  const prepared = once(() => bind(method, model, options));
  const unused = focusParts(options).filter((part) => !method.focus.includes(part));
  return {
    plan: {
      enter(contest) {
        const { reduce } = prepared();
        contest.enter(method.name, () => reduce(contest.target));
      },
    },
    warnings: unused.map(
      (part) => `The method ${method.name} takes no account of the ${part}; only the measured error does.`,
    ),
  };
}
