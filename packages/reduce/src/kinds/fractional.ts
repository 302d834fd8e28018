import {
  discretizeFractional,
  fractionalAnalysis,
  fractionalDirectResponse,
  fractionalErrorMeter,
  fractionalFrequencyGrid,
  fractionalStability,
  type FractionalStateSpace,
  fractionalStateSpace,
  rationalAnalysis,
  simulateFractional,
} from '@mor/fractional';
import { MorError, zeros } from '@mor/linalg';
import { attempt } from '@mor/linalg/internal';
import { type MeasuredNorm, standardForm, type StateSpace, staticGain } from '@mor/lti';
import { type Entry, type Plan, planOf } from '../auto/plan.js';
import { frequenciesOf } from '../inspect/response.js';
import { driveWith, sampleCount, sampleTimes } from '../inspect/signals.js';
import type { ModelDescription } from '../inspect/types.js';
import { sizeOf } from '../model.js';
import { focusParts, type ReducerOptions } from '../options.js';
import { type Kind, verifyStability } from './kind.js';
import { normsOf } from './norms.js';

/** Above this order, a longer impulse response costs too much to try unasked. */
const MAX_LONG_ORDER = 32;

/** Only a discrete model with one order can be truncated to a fractional one. */
function canTruncate({ alpha, sampleTime }: FractionalStateSpace): boolean {
  return typeof alpha === 'number' && sampleTime > 0;
}

/** A root on the boundary counts as unstable, and one that may be on either side of it leaves the verdict undecided. */
function verdictOn(
  model: FractionalStateSpace,
): Pick<ModelDescription, 'verdict' | 'stable' | 'exact' | 'summary'> {
  const found = attempt(() => fractionalStability(model), ['no-convergence']);
  if (found instanceof MorError)
    return { verdict: 'undecided', stable: false, exact: false, summary: found.message };
  const { stable, exact, summary } = found;
  return { verdict: stable ? 'stable' : exact ? 'unstable' : 'undecided', stable, exact, summary };
}

/** The model at the spacing of the times, which must be even; a discrete model as it is. */
function sampled(model: FractionalStateSpace, times: ArrayLike<number> | undefined): FractionalStateSpace {
  if (model.sampleTime === 0 && !(times && times.length > 1)) {
    throw new MorError(
      'invalid-argument',
      'A continuous fractional model needs a duration, or the times of its input.',
    );
  }
  const step = model.sampleTime || (times ? times[1] - times[0] : 0);
  if (
    times &&
    Array.from(times).some((time, k) => Math.abs(time - times[0] - k * step) > 1e-6 * step * (k + 1))
  ) {
    throw new MorError(
      'sample-time-mismatch',
      `A fractional model needs its input at even steps, here of ${step} s.`,
    );
  }
  return model.sampleTime > 0 ? model : discretizeFractional(model, step);
}

/** The rational approximation; with a tenfold length too, where the cut-off of the impulse response is what limits it. */
function rationalPlan(model: FractionalStateSpace, options: ReducerOptions): Plan {
  const longer = { parameters: { length: 1e5, maxOrder: 16 }, label: 'frac-fmr-bt, longer' };
  const [short, long] = [{}, longer].map((entry) =>
    planOf('fractional', model, options, [{ method: 'rational', ...entry }]),
  );
  return {
    enter(contest, thorough) {
      short.enter(contest, thorough);
      const first = contest.trials.at(0);
      if (!first || options.effort === 'low' || sizeOf(first.order) > MAX_LONG_ORDER) return;
      if (first.error.absolute < 2 * Number(first.outcome.details?.firError)) long.enter(contest, thorough);
    },
  };
}

/** Models with fractional differences or derivatives. */
export const fractionalKind: Kind<FractionalStateSpace, FractionalStateSpace | StateSpace> = {
  focus: ['band', 'window', 'weights'],
  weights: ['state-space', 'fractional'],
  reducesTo: ['fractional', 'state-space'],
  norms: ['hinf', 'h2'],
  properties: [],
  searchesOrder: false,
  // An ordinary model can need more states than the fractional one has.
  largestOrder: ({ states, inputs, outputs }) =>
    Math.max(states, Math.min(60 * Math.min(inputs, outputs), 300)),

  read(source, warn) {
    const { A, B, C, D } = standardForm(source.linearPart(), { keepCoordinates: true });
    const alpha = source.matrix('alpha').data;
    const { sampleTime } = source;
    const model = fractionalStateSpace({
      A,
      B,
      C,
      D,
      alpha: alpha.length === 1 ? alpha[0] : alpha,
      sampleTime,
    });
    if (sampleTime === undefined) {
      warn(
        'The fractional model has no sample time, and is taken as discrete with 1 s. ' +
          'If it is continuous, give the sample time 0 (Ts in the file, the option "sampleTime", or --ts).',
      );
    }
    return model;
  },
  variables: ({ A, B, C, D, alpha, sampleTime }) => ({ A, B, C, D, alpha, Ts: sampleTime }),

  describe(model) {
    const { inputs, outputs, sampleTime, alpha } = model;
    return { inputs, outputs, sampleTime, ...verdictOn(model), alpha };
  },

  singularValues(model, options) {
    const { singularValues } = canTruncate(model)
      ? fractionalAnalysis(model, options)
      : rationalAnalysis(model, options);
    return { values: [singularValues], unstablePoles: 0, exact: canTruncate(model) };
  },

  measureNorms(model, options) {
    const nothing = staticGain(zeros(model.outputs, model.inputs), model.sampleTime);
    const found = options.band || options.window ? undefined : verdictOn(model);
    if (found && !found.stable) return { h2: Infinity, hinf: Infinity, exact: found.exact };
    const measured = (norm: 'h2' | 'hinf'): MeasuredNorm => {
      const error = fractionalErrorMeter(model, { ...options, norm }).measure(nothing);
      return { ...error, value: error.absolute };
    };
    return normsOf(measured('h2'), options.window ? undefined : measured('hinf'));
  },

  respond(model, options) {
    const frequencies = frequenciesOf(options, (grid) => fractionalFrequencyGrid(model, grid));
    return {
      ...fractionalDirectResponse(model, frequencies, options),
      frequencies: Float64Array.from(frequencies),
    };
  },

  simulate: (model, options) =>
    driveWith(
      model,
      options,
      () => options.times?.length ?? sampleCount(options, model.sampleTime, 501),
      (input) => {
        const given = model.sampleTime > 0 ? options.times : sampleTimes(options, input.rows);
        const { times, outputs } = simulateFractional(sampled(model, given), input, options);
        return { times: given ? Float64Array.from(given) : times, outputs, exact: model.sampleTime > 0 };
      },
    ),

  judge(model, options) {
    const meter = fractionalErrorMeter(model, options);
    return {
      measure: (reduced) => meter.measure(reduced as FractionalStateSpace | StateSpace),
      verify: verifyStability(options),
    };
  },

  plan(model, options) {
    // The kind of the result follows from the model, not from which candidate wins.
    if (!canTruncate(model)) return rationalPlan(model, options);
    const parts = focusParts(options);
    const focused: Entry[] = parts.includes('weights')
      ? [{ method: 'fwbt' }]
      : parts.map((part) => ({ method: part === 'band' ? 'flbt' : 'tlbt' }));
    return planOf('fractional', model, options, [{ method: 'bt' }, ...focused, { method: 'disc' }]);
  },
};
