import type {
  Band,
  BoundaryOptions,
  NormName,
  RunOptions,
  SolverOptions,
  StateSpace,
  TimeWindow,
} from '@mor/lti';
import { requireChoice } from '@mor/lti/internal';
import { MorError } from '@mor/linalg';
import type { Model, Order } from './model.js';

/** How small the result is to be. Give one of the two. */
export interface Target {
  /** The states of the result, unstable ones included. */
  readonly order?: Order;
  /** The relative error to meet, as measured in the focus and norm. The smallest order found that meets it is taken. */
  readonly tolerance?: number;
}

/** What to measure. */
export interface ErrorOptions<Weight extends Model = Model> extends SolverOptions, RunOptions {
  /** In rad/s. */
  readonly band?: Band;
  /** In seconds. */
  readonly window?: TimeWindow;
  /** V in the error `W (G − Gr) V`. */
  readonly inputWeight?: Weight;
  /** W in the error `W (G − Gr) V`. */
  readonly outputWeight?: Weight;
  /** Default: `hinf`; but `h2` with a band or a window, and for bilinear and quadratic-output models. */
  readonly norm?: NormName;
}

/** A property that the result must have. It is verified on the result. */
export type Property = 'dc' | 'passive' | 'stable';

/** How many candidates `auto` tries, and how long it lets them iterate. */
export type Effort = 'low' | 'medium' | 'high';

/** The value of a method's parameter. */
export type ParameterValue = number | string | boolean | readonly (number | string)[];

/** Everything about a reduction but its size. */
export interface ReducerOptions<Weight extends Model = Model> extends ErrorOptions<Weight>, BoundaryOptions {
  /** A name or an alias from `methods`. Default: `auto`. */
  readonly method?: string;
  /** Options of the named method; its entry in `methods` lists them. */
  readonly parameters?: Readonly<Record<string, ParameterValue>>;
  /** `stable` is implied by `auto` and by a tolerance; a named method at a fixed order only reports stability. */
  readonly keep?: readonly Property[];
  /** Lets `auto` and a tolerance choose a result with unstable poles of its own, or with an unstable loop. */
  readonly allowUnstable?: boolean;
  /** Default: `medium`. */
  readonly effort?: Effort;
  /**
   * Makes the model a controller, in the loop `u = −K y` with this plant. The error is then weighted by the closed
   * loop. With neither order nor tolerance, the result is the smallest controller found that keeps the loop stable.
   */
  readonly plant?: StateSpace;
}

/** Options of `reduce`. */
export interface ReduceOptions extends ReducerOptions, Target {}

/** A part of the focus. */
export type FocusPart = 'band' | 'window' | 'weights';

const optionNames = [
  'order',
  'tolerance',
  'band',
  'window',
  'inputWeight',
  'outputWeight',
  'norm',
  'solver',
  'boundary',
  'method',
  'parameters',
  'keep',
  'allowUnstable',
  'effort',
  'plant',
  'onProgress',
  'signal',
] satisfies (keyof ReduceOptions)[];

/** The parts of the focus that are set. */
export function focusParts({ band, window, inputWeight, outputWeight }: ErrorOptions): FocusPart[] {
  const parts = { band, window, weights: inputWeight ?? outputWeight };
  return (['band', 'window', 'weights'] as const).filter((part) => parts[part] !== undefined);
}

/** Throws on a misspelt option, which would otherwise be ignored in silence, and on a choice that does not exist. */
export function requireOptions(options: ReducerOptions, keepable: readonly Property[]): void {
  for (const name of Object.keys(options)) requireChoice(name, optionNames, 'Each option');
  const { keep = [], effort = 'medium', norm = 'hinf', allowUnstable } = options;
  if (!Array.isArray(keep)) throw new MorError('invalid-argument', "keep must be a list, such as ['dc'].");
  for (const property of keep) requireChoice(property, ['dc', 'passive', 'stable'], 'What to keep');
  const lacking = keep.find((property) => property !== 'stable' && !keepable.includes(property));
  if (lacking)
    throw new MorError(
      'unsupported',
      `Only a state-space model, with no plant, can be made to keep "${lacking}".`,
    );
  requireChoice(effort, ['low', 'medium', 'high'], 'The effort');
  requireChoice(norm, ['hinf', 'h2'], 'The norm');
  if (allowUnstable && keep.includes('stable')) {
    throw new MorError(
      'invalid-argument',
      'A result cannot both be kept stable and be allowed to be unstable. Drop one of the two.',
    );
  }
}
