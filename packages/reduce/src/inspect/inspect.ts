import { MorError } from '@mor/linalg';
import type { BoundaryOptions, ModelError, RunOptions, SolverOptions } from '@mor/lti';
import { kindOf } from '../kinds/index.js';
import { withNorm } from '../kinds/kind.js';
import { type Model, orderOf } from '../model.js';
import type { ErrorOptions } from '../options.js';
import type { ModelResponse, ResponseOptions } from './response.js';
import type { Simulation, SimulationOptions } from './signals.js';
import type { ModelDescription, ModelNorms, SingularValues } from './types.js';

/** The kind, size and stability of any model. */
export function describeModel(model: Model, options: SolverOptions & RunOptions = {}): ModelDescription {
  const description = kindOf(model).describe(model, options);
  const { stable, verdict = stable ? 'stable' : 'unstable' } = description;
  return { kind: model.kind, states: orderOf(model), ...description, verdict };
}

/** The singular values that tell how far any model can be reduced. */
export function modelSingularValues(
  model: Model,
  options: SolverOptions & BoundaryOptions & RunOptions = {},
): SingularValues {
  return kindOf(model).singularValues(model, options);
}

/** The H2 and H∞ norms of any model, in a focus. */
export function modelNorms(model: Model, options: Omit<ErrorOptions, 'norm'> = {}): ModelNorms {
  const kind = kindOf(model);
  return kind.measureNorms(model, withNorm(kind, model.kind, options));
}

/** The errors of reduced models against a full one of any kind, measured as `reduce` measures them. */
export function compareModels(
  full: Model,
  reduced: readonly Model[],
  options: ErrorOptions = {},
): ModelError[] {
  const kind = kindOf(full, 'The full model');
  const judge = kind.judge(full, withNorm(kind, full.kind, options));
  return reduced.map((model) => {
    kindOf(model, 'A reduced model');
    if (kind.reducesTo.includes(model.kind)) return judge.measure(model, false);
    throw new MorError(
      'unsupported',
      `A ${full.kind} model is compared with a ${kind.reducesTo.join(' or ')} one, not with a ${model.kind} one.`,
    );
  });
}

/** The frequency response of a model, by refined direct solves: the witness that every reported figure is checked against. */
export function modelResponse(model: Model, options: ResponseOptions = {}): ModelResponse {
  const { respond } = kindOf(model);
  if (respond) return respond(model, options);
  throw new MorError(
    'unsupported',
    `A ${model.kind} model has no response over one frequency. Simulate it instead.`,
  );
}

/** The response of any model to a step, an impulse or a sampled input. */
export function simulate(model: Model, options: SimulationOptions = {}): Simulation {
  return kindOf(model).simulate(model, options);
}
