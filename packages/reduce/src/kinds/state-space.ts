import { balancedAnalysis, hankelSingularValues } from '@mor/balanced';
import { modelVariables } from '@mor/io';
import { Complex, DenseMatrix, MorError } from '@mor/linalg';
import {
  directResponse,
  forcedResponse,
  frequencyGrid,
  impulseResponse,
  reusable,
  type Stability,
  stability,
  type StateSpace,
  stepResponse,
  systemNorm,
} from '@mor/lti';
import { AGREEMENT, schurRealization, usesSparseSolver } from '@mor/lti/internal';
import { linearPlan } from '../auto/linear/index.js';
import { planOf } from '../auto/plan.js';
import { frequenciesOf } from '../inspect/response.js';
import { outputNames, sampleTimes, testSignal } from '../inspect/signals.js';
import type { Kind } from './kind.js';
import { linearJudge } from './linear-judge.js';
import { normsOf } from './norms.js';

function summaryOf({ stable, exact, unstablePoles, reason }: Stability): string {
  if (reason) return reason;
  if (stable)
    return exact ? 'All poles are stable.' : 'An iteration that any unstable pole would stop has converged.';
  const { length } = unstablePoles;
  if (length === 0)
    return 'At least one pole is unstable or marginal, but the sparse solver could not locate it.';
  const count = `${exact ? '' : 'At least '}${length} of the poles ${length === 1 ? 'is' : 'are'} unstable or marginal`;
  return `${count}; the worst${exact ? '' : ' that was found'} is ${Complex.format(unstablePoles[0])}.`;
}

/** Ordinary linear models. */
export const stateSpaceKind: Kind<StateSpace, StateSpace> = {
  focus: ['band', 'window', 'weights'],
  weights: ['state-space'],
  reducesTo: ['state-space'],
  norms: ['hinf', 'h2'],
  properties: ['dc', 'passive'],
  searchesOrder: false,
  leastOrder: (system, options) => (options.window ? 0 : stability(system, options).unstablePoles.length),

  read: (source) => source.linearPart(),
  variables: modelVariables,

  describe(system, options) {
    const { inputs, outputs, sampleTime } = system;
    const found = stability(system, options);
    const { verdict, stable, exact } = found;
    return {
      inputs,
      outputs,
      sampleTime,
      verdict,
      stable,
      exact,
      summary: summaryOf(found),
      solver: usesSparseSolver(system, options.solver) ? 'sparse' : 'dense',
    };
  },

  singularValues(given, options) {
    const system = reusable(given);
    const { keptStates, exact } = balancedAnalysis(system, options);
    const confirmed = exact && schurRealization(system).accuracy <= AGREEMENT.norm;
    return { values: [hankelSingularValues(system, options)], unstablePoles: keptStates, exact: confirmed };
  },

  measureNorms(given, options) {
    const system = reusable(given);
    const [h2, hinf] = (['h2', 'hinf'] as const).map((norm) => systemNorm(system, { ...options, norm }));
    return normsOf(h2, hinf);
  },

  respond(system, options) {
    const frequencies = frequenciesOf(options, (grid) => frequencyGrid(system, grid));
    return { ...directResponse(system, frequencies, options), frequencies: Float64Array.from(frequencies) };
  },

  simulate(system, options) {
    const { inputs, outputs } = system;
    const signal = testSignal(options);
    if (signal) {
      const { times, values, exact } = (signal === 'step' ? stepResponse : impulseResponse)(system, options);
      return {
        times,
        outputs: DenseMatrix.generate(times.length, inputs * outputs, (k, j) => values[k].data[j]),
        names: outputNames(outputs, inputs),
        exact,
      };
    }
    const input = DenseMatrix.from(options.input as DenseMatrix, 'The input');
    return {
      ...forcedResponse(system, { ...options, input, times: sampleTimes(options, input.rows) }),
      names: outputNames(outputs),
    };
  },

  judge: linearJudge,
  plan: linearPlan,
};

/** A state-space model that is given with its plant. Its methods measure in the closed-loop weight themselves. */
export const controllerKind: Kind<StateSpace, StateSpace> = {
  ...stateSpaceKind,
  focus: [],
  properties: [],
  // Any error will do, so the search ends at the least order with a stable loop.
  defaultTarget: { tolerance: Number.MAX_VALUE },

  judge: (_controller, { keep }) => ({
    measure() {
      throw new MorError('unsupported', 'A reduced controller is measured by the method that made it.');
    },
    verify: ({ details }) =>
      details?.closedLoopStable || !keep?.includes('stable')
        ? {}
        : { lacks: 'stable', fault: 'its closed loop is unstable' },
  }),

  plan: (controller, options) =>
    planOf('controller', controller, options, [
      { method: 'bt' },
      { method: 'powi', costly: true },
      { method: 'nowi', costly: true },
    ]),
};
