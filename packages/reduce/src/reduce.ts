import { MorError } from '@mor/linalg';
import { attempt, UNMEASURABLE } from '@mor/linalg/internal';
import { reusable } from '@mor/lti';
import { requireTarget } from '@mor/lti/internal';
import { once, type Plan } from './auto/plan.js';
import { bind } from './catalogue/bind.js';
import { isAuto, methodFor, type Subject } from './catalogue/index.js';
import { kindOf, kinds } from './kinds/index.js';
import { type Kind, withNorm } from './kinds/kind.js';
import { type Model, type Order, orderOf, type ReducedModel, sizeOf } from './model.js';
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

/** What the option `method` comes to. */
interface Choice {
  readonly plan: Plan;
  readonly warnings: readonly string[];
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
  options?: ReducerOptions,
): Reducer<ReducedModel<Full>>;
export function reducer(full: Model, given: ReducerOptions = {}): Reducer {
  const subject = subjectOf(full, given);
  const kind = kinds[subject];
  requireOptions(given, kind.properties);
  const options = withNorm(kind, subject, given);
  const model = full.kind === 'state-space' ? reusable(full) : full;
  const { method = 'auto', keep = [], allowUnstable } = options;
  const { plan, warnings } = isAuto(method)
    ? automaticPlan(kind, model, options)
    : namedPlan(subject, model, method, options);
  const asAsked = once(() => kind.judge(model, options));
  const choosy = allowUnstable
    ? asAsked
    : once(() => kind.judge(model, { ...options, keep: [...keep, 'stable'] }));
  const largestOrder = kind.largestOrder?.(model) ?? sizeOf(orderOf(model));

  return {
    reduce(asked = {}) {
      const open = asked.order === undefined && asked.tolerance === undefined;
      const target = open ? (kind.defaultTarget ?? asked) : asked;
      const { tolerance } = target;
      // Finding the least order takes the poles, so that is left to the methods unless the order is wrong anyway.
      const least = (Number(target.order) < 1 && kind.leastOrder?.(model, options)) || 1;
      if (!kind.searchesOrder) requireOneOrder(target, [least, largestOrder], subject);
      const judge = isAuto(method) || tolerance !== undefined ? choosy() : asAsked();

      const contests = new Map<Order | undefined, Contest>();
      const round = (size: Target, thorough: boolean): Contest => {
        const contest = contests.get(size.order) ?? new Contest(size, judge, options);
        contests.set(size.order, contest);
        plan.enter(contest, thorough);
        return contest;
      };
      const chosen =
        tolerance === undefined || kind.searchesOrder
          ? round(target, true)
          : searchOrder((order, thorough) => round({ order }, thorough), largestOrder, tolerance);
      const result = conclude(chosen, [...contests.values()], { ...options, tolerance });
      const remarks = unlessFailing(() => judge.remarks?.(result.model, result.error));
      const cautions = isAuto(method) ? unlessFailing(() => judge.caution?.(result.model)) : [];
      return { ...result, warnings: [...warnings, ...result.warnings, ...remarks, ...cautions] };
    },
  };
}

/** A finished model is not lost to a failure in the search for warnings on it. */
function unlessFailing(find: () => string[] | undefined): string[] {
  const found = attempt(find, UNMEASURABLE);
  return Array.isArray(found) ? found : [];
}

function subjectOf(model: Model, { plant }: ReducerOptions): Subject {
  kindOf(model);
  if (plant === undefined) return model.kind;
  if (model.kind === 'state-space' && plant?.kind === 'state-space') return 'controller';
  throw new MorError('unsupported', 'A controller and its plant must both be state-space models.');
}

function requireOneOrder(
  { order, tolerance }: Target,
  [least, most]: [number, number],
  subject: Subject,
): void {
  if (Array.isArray(order))
    throw new MorError(
      'invalid-order',
      `The order of a ${subject} model is one number, not ${order.join()}.`,
    );
  requireTarget({ order: order as number | undefined, tolerance }, most, least);
}

function automaticPlan(kind: Kind, model: Model, options: ReducerOptions): Choice {
  if (Object.keys(options.parameters ?? {}).length === 0)
    return { plan: kind.plan(model, options), warnings: [] };
  throw new MorError('invalid-argument', 'Parameters belong to a method. Name one, or drop them.');
}

function namedPlan(subject: Subject, model: Model, name: string, options: ReducerOptions): Choice {
  const method = methodFor(subject, name);
  const prepared = once(() => bind(method, model, options));
  const unused = focusParts(options).filter((part) => !method.focus.includes(part));
  return {
    plan: {
      enter(contest) {
        // A method that cannot be prepared fails at every order, so that ends a search at once.
        const bound = prepared();
        contest.enter(method.name, () => bound.reduce(contest.target));
      },
    },
    warnings: unused.map(
      (part) => `The method ${method.name} takes no account of the ${part}; only the measured error does.`,
    ),
  };
}
