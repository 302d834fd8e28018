import type { ModelSource, NamedNumbers } from '@mor/io';
import { MorError } from '@mor/linalg';
import type { BoundaryOptions, NormName, RunOptions, SolverOptions } from '@mor/lti';
import type { Plan } from '../auto/plan.js';
import type { Model } from '../model.js';
import {
  type ErrorOptions,
  type FocusPart,
  focusParts,
  type Property,
  type ReducerOptions,
  type Target,
} from '../options.js';
import type { Judge } from '../search/contest.js';
import type { ModelDescription, ModelNorms, SingularValues } from '../inspect/types.js';
import type { ModelResponse, ResponseOptions } from '../inspect/response.js';
import type { Simulation, SimulationOptions } from '../inspect/signals.js';

/** All that the front door needs to know of one kind of model. */
export interface Kind<Full extends Model = Model, Weight extends Model = Model> {
  /** The parts of a focus that it can be measured in. */
  readonly focus: readonly FocusPart[];
  /** The kinds that its weights can have. */
  readonly weights: readonly Model['kind'][];
  /** The kinds that its reduced models can have. */
  readonly reducesTo: readonly Model['kind'][];
  /** The first is the default, unless a band or a window makes it `h2`. */
  readonly norms: readonly NormName[];
  /** What can be kept besides stability. */
  readonly properties: readonly Property[];
  /** Whether its methods search for the order that meets a measured tolerance themselves. */
  readonly searchesOrder: boolean;
  /** What to do when neither an order nor a tolerance is given. Default: refuse. */
  readonly defaultTarget?: Target;
  /** Default: the states of the model. */
  largestOrder?(model: Full): number;
  /** The states that every result keeps. */
  leastOrder?(model: Full, options: ErrorOptions<Weight>): number;

  read(source: ModelSource, warn: (message: string) => void): Full;
  variables(model: Full): NamedNumbers;
  describe(
    model: Full,
    options: ErrorOptions<Weight>,
  ): Omit<ModelDescription, 'kind' | 'states' | 'verdict'> & Partial<Pick<ModelDescription, 'verdict'>>;
  singularValues(model: Full, options: SolverOptions & BoundaryOptions & RunOptions): SingularValues;
  measureNorms(model: Full, options: ErrorOptions<Weight>): ModelNorms;
  /** Absent for a kind that has no frequency response. */
  respond?(model: Full, options: ResponseOptions): ModelResponse;
  simulate(model: Full, options: SimulationOptions): Simulation;
  /** `options.norm` is set here, and in `plan`. */
  judge(model: Full, options: ReducerOptions<Weight>): Judge;
  plan(model: Full, options: ReducerOptions<Weight>): Plan;
}

/** The options with their norm set. Throws if the focus, the norm or a weight does not suit the kind. */
export function withNorm<Options extends ErrorOptions>(
  kind: Kind,
  name: string,
  options: Options,
): Options & { norm: NormName } {
  const refuse = (what: string, advice: string): never => {
    throw new MorError('unsupported', `A ${name} model ${what}. ${advice}`);
  };
  const unsupported = focusParts(options).find((part) => !kind.focus.includes(part));
  if (unsupported)
    refuse(
      `takes no ${unsupported}`,
      kind.focus.length > 0 ? `Its focus can be: ${kind.focus.join(', ')}.` : 'Its loop sets the focus.',
    );
  for (const weight of [options.inputWeight, options.outputWeight]) {
    if (weight !== undefined && !kind.weights.includes(weight?.kind))
      refuse('cannot take this weight', `It must be a ${kind.weights.join(' or ')} model.`);
  }
  const { norm = options.band || options.window ? 'h2' : kind.norms[0] } = options;
  if (!kind.norms.includes(norm)) refuse(`has no norm "${norm}"`, `It has: ${kind.norms.join(', ')}.`);
  return { ...options, norm };
}

/** The `verify` of a judge that asks only for stability, and for that only if it is to be kept. */
export function verifyStability({ keep }: ReducerOptions): Judge['verify'] {
  return ({ stable }) => (stable || !keep?.includes('stable') ? {} : { lacks: 'stable' });
}
