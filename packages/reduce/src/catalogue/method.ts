import type { BalancedTarget } from '@mor/balanced';
import type { StateSpace } from '@mor/lti';
import type { Model } from '../model.js';
import type { FocusPart, ReducerOptions, Target } from '../options.js';
import type { Outcome } from '../result.js';

/** An entry of the catalogue. */
export interface MethodInfo {
  /** Unique in the catalogue. */
  readonly name: string;
  /** Other names, the papers' acronyms among them. They hold for this kind of model. */
  readonly aliases: readonly string[];
  readonly title: string;
  readonly family: string;
  /** The kinds of model that it reduces. A `controller` is a state-space model given with a plant. */
  readonly models: readonly (Model['kind'] | 'controller')[];
  readonly time: 'continuous' | 'discrete' | 'both';
  /** The parts of a focus that steer it. The error is measured in the whole focus regardless. */
  readonly focus: readonly FocusPart[];
  /** Whether it needs one of those. */
  readonly needsFocus: boolean;
  /** What holds for every valid input; empty if nothing does. */
  readonly guarantees: readonly string[];
  /** Whether it runs on a large sparse model with no n × n dense matrix. */
  readonly sparse: boolean;
  readonly cost: string;
  readonly paper: string;
  /** The names that it takes in `parameters`. They are options of the library function. */
  readonly parameters: readonly string[];
  /** The library function behind it, such as `@mor/balanced: balancedTruncation`. */
  readonly implementation: string;
}

/** The options that reach a method: its own parameters, and only the focus that it uses. */
export interface MethodOptions<Weight extends Model = StateSpace>
  extends Omit<ReducerOptions<Weight>, 'method' | 'parameters' | 'keep'>, Pick<BalancedTarget, 'technique'> {
  readonly requireStable?: boolean;
}

/** A method bound to a model, with the work that all orders share done. */
export interface Prepared<Size extends Target = Target> {
  reduce(target: Size): Outcome;
}

/** The target of the methods that leave the search for a tolerance to the front door. */
export interface FixedOrder {
  readonly order: number;
}

/** A method with the means to run it. */
export interface Method<
  Full extends Model = Model,
  Weight extends Model = Model,
  Size extends Target = Target,
> extends MethodInfo {
  prepare(model: Full, options: MethodOptions<Weight>): Prepared<Size>;
}

/** A method for ordinary state-space models. */
export type LinearMethod = Method<StateSpace, StateSpace, FixedOrder>;

/** What an entry has unless it says otherwise. */
export const defaults: Pick<
  MethodInfo,
  'aliases' | 'models' | 'time' | 'focus' | 'needsFocus' | 'guarantees' | 'sparse' | 'parameters'
> = {
  aliases: [],
  models: ['state-space'],
  time: 'both',
  focus: [],
  needsFocus: false,
  guarantees: [],
  sparse: false,
  parameters: [],
};

/** `prepare` for a library analysis. The `fixed` options make it the named method. */
export function byAnalysis<Full, Options>(
  analyze: (model: Full, options: Options) => Prepared<FixedOrder & Pick<BalancedTarget, 'technique'>>,
  fixed: Partial<Options> & Pick<BalancedTarget, 'technique'> = {},
): (model: Full, given: MethodOptions<Model>) => Prepared<FixedOrder> {
  return (model, given) => {
    const options = { ...given, ...fixed };
    const analysis = analyze(model, options as Options);
    return { reduce: (target) => analysis.reduce({ ...target, technique: options.technique }) };
  };
}

/** `prepare` for a library function that starts afresh at each order. */
export function byFunction<Full, Options>(
  reduce: (model: Full, options: Options) => Outcome,
  fixed: Partial<Options> = {},
): (model: Full, given: MethodOptions<Model>) => Prepared {
  return (model, given) => ({
    reduce: (target) => reduce(model, { ...given, ...fixed, ...target } as Options),
  });
}
