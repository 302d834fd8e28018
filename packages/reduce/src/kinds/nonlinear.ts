import {
  bilinearError,
  type BilinearModel,
  bilinearModel,
  bilinearResponse,
  bilinearSystemNorm,
  bilinearTruncation,
} from '@mor/h2opt/bilinear';
import {
  quadraticError,
  type QuadraticModel,
  quadraticModel,
  quadraticResponse,
  quadraticSystemNorm,
  quadraticTruncation,
} from '@mor/h2opt/quadratic';
import type { NamedNumbers } from '@mor/io';
import { MorError } from '@mor/linalg';
import {
  type ForcedOptions,
  type ForcedResponse,
  type StateSpace,
  stepResponse,
  type SystemMatrix,
} from '@mor/lti';
import { usesSparseSolver } from '@mor/lti/internal';
import { type Entry, planOf } from '../auto/plan.js';
import {
  driveWith,
  sampleCount,
  sampleTimes,
  type Simulation,
  type SimulationOptions,
  testSignal,
} from '../inspect/signals.js';
import { focusParts, type ReducerOptions } from '../options.js';
import { type Kind, verifyStability } from './kind.js';
import { normsOf } from './norms.js';
import { stateSpaceKind } from './state-space.js';

type Nonlinear = BilinearModel | QuadraticModel;

const shared = {
  focus: ['band', 'window'],
  weights: [],
  norms: ['h2'],
  properties: [],
  searchesOrder: false,
} as const;

function linearPart(model: Nonlinear): StateSpace {
  return { ...model, kind: 'state-space' };
}

/** A, B, C, D and Ts, with one extra matrix under its letter, or several under the letter and a number. */
function variablesOf(model: Nonlinear, letter: string, extra: readonly SystemMatrix[]): NamedNumbers {
  const named = extra.map((matrix, k) => [extra.length === 1 ? letter : `${letter}${k + 1}`, matrix]);
  return { ...stateSpaceKind.variables(linearPart(model)), ...Object.fromEntries(named) };
}

function simulateWith<Full extends Nonlinear>(
  respond: (model: Full, options: ForcedOptions) => ForcedResponse,
) {
  return (model: Full, given: SimulationOptions): Simulation => {
    const signal = testSignal(given);
    if (signal === 'impulse')
      throw new MorError(
        'unsupported',
        `A ${model.kind} model has no impulse response. Give a step, or a short pulse as samples.`,
      );
    const untimed = signal && given.duration === undefined && !given.times;
    const options = untimed ? { ...given, times: stepResponse(linearPart(model), given).times } : given;
    const count = (): number => options.times?.length ?? sampleCount(options, 0, 501);
    return driveWith(model, options, count, (input) =>
      respond(model, { ...options, input, times: sampleTimes(options, input.rows) }),
    );
  };
}

/** Plain truncation, that of the focus, and the iteration of the focus. */
function entriesFor(options: ReducerOptions, iteration: Entry): Entry[] {
  return [
    { method: 'bt' },
    ...(focusParts(options).length > 0 ? [{ method: 'flbt' }] : []),
    { ...iteration, costly: true },
  ];
}

function iterationBudget({ effort }: ReducerOptions): { maxIterations: number } {
  return { maxIterations: effort === 'high' ? 200 : 25 };
}

/** Models with a product of state and input. */
export const bilinearKind: Kind<BilinearModel, never> = {
  ...shared,
  reducesTo: ['bilinear'],
  read: (source) => bilinearModel({ ...source.linearPart(), N: source.squareMatrices('N') }),
  variables: (model) => variablesOf(model, 'N', model.N),
  describe(model, options) {
    const linear = stateSpaceKind.describe(linearPart(model), { ...options, solver: 'dense' });
    return {
      ...linear,
      summary: `${linear.summary} That is the verdict on A; a large input can still make the model diverge.`,
    };
  },
  singularValues: (model, options) => ({
    values: [bilinearTruncation(model, { ...options, order: 1 }).singularValues],
    unstablePoles: 0,
    exact: true,
  }),
  measureNorms: (model, options) => normsOf(bilinearSystemNorm(model, options)),
  simulate: simulateWith(bilinearResponse),
  judge: (model, options) => ({
    measure: (reduced) => bilinearError(model, reduced as BilinearModel, options),
    verify: verifyStability(options),
  }),
  plan: (model, options) =>
    planOf(
      'bilinear',
      model,
      options,
      entriesFor(options, { method: 'bilinear-pseudo-optimal', parameters: iterationBudget(options) }),
    ),
};

/** Linear dynamics with outputs that are quadratic in the state. */
export const quadraticKind: Kind<QuadraticModel, never> = {
  ...shared,
  reducesTo: ['quadratic-output'],
  read: (source) => quadraticModel({ ...source.linearPart(), M: source.squareMatrices('M') }),
  variables: (model) => variablesOf(model, 'M', model.M),
  describe: (model, options) => stateSpaceKind.describe(linearPart(model), options),
  singularValues: (model, options) => ({
    values: [quadraticTruncation(model, { ...options, order: 1 }).singularValues],
    unstablePoles: 0,
    exact: !usesSparseSolver(linearPart(model), options.solver),
  }),
  measureNorms: (model, options) => normsOf(quadraticSystemNorm(model, options)),
  simulate: simulateWith(quadraticResponse),
  judge: (model, options) => ({
    measure: (reduced) => quadraticError(model, reduced as QuadraticModel, options),
    verify: verifyStability(options),
  }),
  plan(model, options) {
    const method = focusParts(options).length > 0 ? 'quadratic-limited-irka' : 'quadratic-irka';
    return planOf(
      'quadratic-output',
      model,
      options,
      entriesFor(options, { method, parameters: { ...iterationBudget(options), refit: true } }),
    );
  },
};
