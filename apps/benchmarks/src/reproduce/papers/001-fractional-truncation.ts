import * as fractional from '@mor/fractional';
import { readModel } from '@mor/io/node';
import { DenseMatrix, frobeniusNorm, MorError, spectralNorm, subtract, zeros } from '@mor/linalg';
import type { TimeWindow } from '@mor/lti';
import type { Adapter, Method, Outputs } from '../adapter.js';
import { leading, unordered } from '../compare.js';
import type { Input } from '../input.js';

type Model = fractional.FractionalStateSpace;
type Reducer = (system: Model, order: number) => fractional.FractionalReduction;

function readMatrices(input: Input): Model {
  const [A, B, C, D] = ['Af', 'B', 'C', 'D'].map((key) => input.matrix(key));
  return fractional.fractionalStateSpace({ A, B, C, D, alpha: input.number('alpha') });
}

/** Bands and windows of the cases count samples, so every model gets the sample time 1. */
async function readSystem(input: Input): Promise<Model> {
  if (!input.has('model')) return readMatrices(input);
  const [alpha, h] = [input.number('alpha'), input.number('h')];
  const continuous = fractional.fractionalStateSpace({ ...(await readModel(input.path('model'))), alpha });
  return { ...fractional.discretizeFractional(continuous, h), sampleTime: 1 };
}

function readWindow(input: Input, key: string): TimeWindow {
  const [first, last] = input.interval(key);
  return [first, last + 1];
}

const readWeights = (input: Input): fractional.FractionalFocus => ({
  inputWeight: input.has('inputWeight') ? readMatrices(input.object('inputWeight')) : undefined,
  outputWeight: input.has('outputWeight') ? readMatrices(input.object('outputWeight')) : undefined,
});
const readBand = (input: Input): fractional.FractionalFocus => ({
  band: input.optional('band', input.interval),
});
const readWindows = (input: Input): fractional.FractionalGramianOptions => ({
  window: readWindow(input, 'pTerms'),
  outputWindow: readWindow(input, 'qTerms'),
});

function reduction(readReducer: (input: Input) => Reducer): Method {
  return async (input, { theta }): Promise<Outputs> => {
    const reduce = readReducer(input);
    const order = input.number('order');
    const stepSamples = input.optional('stepSamples', input.interval) ?? [0, 10000];
    const system = await readSystem(input);
    let result: fractional.FractionalReduction;
    try {
      result = reduce(system, order);
    } catch (error) {
      if (!(error instanceof MorError && error.code === 'unstable')) throw error;
      const { stable, unstableCount } = fractional.fractionalStability(system);
      return { inputStable: stable, unstableCount, error: () => Promise.reject(error) };
    }
    const { model } = result;
    const errorsAt = (angles: number[]): number[] => {
      const [full, reduced] = [system, model].map((part) =>
        fractional.fractionalFrequencyResponse(part, angles),
      );
      return full.map((value, k) => spectralNorm(value.minus(reduced[k])));
    };
    const stepOf = (part: Model): DenseMatrix =>
      fractional
        .simulateFractional(part, zeros(stepSamples[1] + 1, part.inputs).fill(1))
        .outputs.slice(stepSamples[0], stepSamples[1] + 1);
    return {
      inputStable: true,
      unstableCount: 0,
      singularValues: leading(result.singularValues),
      reducedFPoles: unordered(fractional.fPoles(model)),
      reducedStable: result.stable,
      bound: result.errorBound,
      theta,
      errorAtTheta: () => errorsAt(theta),
      dcError: () => errorsAt([0])[0],
      hinfError: () =>
        fractional.fractionalError(system, model, { norm: 'hinf', band: [0, Math.PI] }).absolute,
      stepMse: () =>
        frobeniusNorm(subtract(stepOf(system), stepOf(model))) ** 2 / (stepSamples[1] - stepSamples[0] + 1),
    };
  };
}

function truncation(...readers: ((input: Input) => fractional.FractionalGramianOptions)[]): Method {
  return reduction((input) => {
    const focus = readers.reduce((options, read) => ({ ...options, ...read(input) }), {});
    return (system, order) => fractional.fractionalTruncation(system, { ...focus, order });
  });
}

export const adapter: Adapter = {
  methods: {
    'frac-bt': truncation(),
    'frac-flbt': truncation(readBand),
    'frac-tlbt': truncation(readWindows),
    'frac-fwbt': truncation(readWeights, readBand),
    'frac-fwbt-time': truncation(readWeights, readWindows),
    'frac-disc-bt': reduction((input) => {
      const disc = input.has('centre')
        ? { centre: input.number('centre'), radius: input.number('radius') }
        : undefined;
      return (system, order) => fractional.fractionalDiscTruncation(system, { disc, order });
    }),
    'frac-response'(input) {
      const system = readMatrices(input);
      const samples = input.numbers('k');
      const { rows, columns, data } = fractional.fractionalImpulseResponse(system, {
        length: Math.max(...samples),
      });
      const taps = new DenseMatrix(rows, data.length / rows, data);
      return {
        frequencyResponse: fractional.fractionalFrequencyResponse(system, input.numbers('theta')),
        impulseResponse: samples.map((k) => taps.sliceColumns(k * columns, (k + 1) * columns)),
      };
    },
  },
};
