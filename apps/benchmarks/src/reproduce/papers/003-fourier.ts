import {
  balancedTruncation,
  firModel,
  type FourierOptions,
  fourierReduction,
  type SampledResponse,
  type Taps,
  weightedTruncation,
} from '@mor/balanced';
import { readModel } from '@mor/io/node';
import { Complex, type DenseMatrix, maxNorm, subtract } from '@mor/linalg';
import {
  dcGain,
  discretize,
  firFilter,
  frequencyResponse,
  isStateSpace,
  modelError,
  poles,
  reusable,
  type StateSpace,
  stateSpace,
  toContinuous,
} from '@mor/lti';
import type { Adapter, Method, Outputs } from '../adapter.js';
import { leading } from '../compare.js';
import type { Input } from '../input.js';

const readTaps = (input: Input, key: string): Taps | undefined =>
  input.optional<Taps>(key, input.has(key) && input.depth(key) > 1 ? input.matrices : input.numbers);

async function readSource(input: Input): Promise<StateSpace | SampledResponse> {
  if (input.has('model')) return reusable(await readModel(input.path('model')));
  const impulseResponse = readTaps(input, 'g');
  if (impulseResponse) return { impulseResponse, sampleTime: 1 };
  const [A, B, C] = ['A', 'B', 'C'].map((key) => input.matrix(key));
  return stateSpace({
    A,
    B,
    C,
    D: input.optional('D', input.matrix),
    sampleTime: input.has('tustinPeriod') ? 0 : 1,
  });
}

const spectralRadius = (model: StateSpace): number => Math.max(...poles(model).map(Complex.abs));
const meanSquare = (values: number[]): number =>
  values.reduce((sum, value) => sum + value ** 2, 0) / values.length;

/** The measures of Table 1. Tustin's rule only warps frequencies, so the full model stays continuous for those. */
function tableErrors(full: StateSpace, reduced: StateSpace, period: number): Outputs {
  const grid = Array.from({ length: 1000 }, (_, i) => 0.1 * 250 ** (i / 999));
  const responses = (system: StateSpace): Complex[] =>
    frequencyResponse(
      system,
      system.sampleTime > 0 ? grid : grid.map((omega) => (2 / period) * Math.tan((omega * period) / 2)),
    ).map((value) => value.get(0, 0));
  const steps = (system: StateSpace): number[] => {
    let sum = 0;
    return firModel(system, {
      length: 25_000,
      tustinPeriod: system.sampleTime > 0 ? undefined : period,
    }).taps.map((tap) => (sum += tap.get(0, 0)));
  };
  return {
    dcError: () => maxNorm(subtract(dcGain(full), dcGain(reduced))),
    hinfError: () => modelError(full, reduced, { norm: 'hinf' }).absolute,
    mseOmega() {
      const [exact, approximate] = [full, reduced].map(responses);
      return meanSquare(exact.map((value, i) => Complex.abs(Complex.subtract(value, approximate[i]))));
    },
    mseTime() {
      const [exact, approximate] = [full, reduced].map(steps);
      return meanSquare(exact.map((value, k) => value - approximate[k]));
    },
  };
}

const reduction: Method = async (input, { omega, theta }) => {
  const options: FourierOptions = {
    order: input.number('order'),
    length: input.optional('m', input.number),
    tustinPeriod: input.optional('tustinPeriod', input.number),
    inputWeight: readTaps(input, 'inputWeight'),
    outputWeight: readTaps(input, 'outputWeight'),
  };
  const source = await readSource(input);
  const { model, singularValues, stable, tustinPeriod } = fourierReduction(source, options);
  const discrete = (system: StateSpace): StateSpace =>
    tustinPeriod ? discretize(system, { sampleTime: tustinPeriod, method: 'tustin' }) : system;
  return {
    ...(isStateSpace(source) && tableErrors(source, model, tustinPeriod ?? 1)),
    weightedHsv: leading(singularValues),
    stable,
    omega,
    theta,
    response: () =>
      theta.length > 0
        ? frequencyResponse(
            discrete(model),
            theta.map((angle) => angle / (tustinPeriod ?? 1)),
          )
        : frequencyResponse(model, omega).map((value) =>
            value.rows * value.columns > 1 ? value : value.get(0, 0),
          ),
    spectralRadius: () => spectralRadius(discrete(model)),
    spectralRadiusWithMergedInputWeight: () =>
      spectralRadius(discrete(fourierReduction(source, { ...options, mergeWeights: true }).model)),
  };
};

/** The comparison rows: balanced truncation and Enns' method on the whole discretised model. */
const onFullModel: Method = async (input) => {
  const [order, period] = [input.number('order'), input.optional('tustinPeriod', input.number)];
  const taps = ['inputWeight', 'outputWeight'].map((key) => input.optional(key, input.numbers));
  const source = await readSource(input);
  if (!isStateSpace(source)) throw new Error('The method needs a state-space model.');
  const system = period ? discretize(source, { sampleTime: period, method: 'tustin' }) : source;
  const [inputWeight, outputWeight] = taps.map(
    (weight) => weight && firFilter(weight, { sampleTime: system.sampleTime }),
  );
  const { model, singularValues, stable } =
    inputWeight || outputWeight
      ? weightedTruncation(system, { order, inputWeight, outputWeight })
      : balancedTruncation(system, { order });
  return {
    ...tableErrors(source, period ? toContinuous(model, { method: 'tustin' }) : model, period ?? 1),
    weightedHsv: leading(singularValues),
    stable,
  };
};

const fir: Method = async (input) => {
  const options = { length: input.number('m'), tustinPeriod: input.optional('tustinPeriod', input.number) };
  const indices = input.optional('indices', input.numbers);
  const source = await readSource(input);
  const { taps } = firModel(source, options);
  const entry = (tap: DenseMatrix): number | DenseMatrix => (tap.size > 1 ? tap : tap.get(0, 0));
  return {
    g: (indices?.map((k) => taps[k]) ?? taps).map(entry),
    dcError: () =>
      isStateSpace(source) ? maxNorm(taps.reduce((rest, tap) => subtract(rest, tap), dcGain(source))) : null,
  };
};

/** Rydel and Stanisławski (2018): frequency-weighted Fourier model reduction. */
export const adapter: Adapter = {
  methods: {
    fmr: fir,
    'fmr-bt': reduction,
    'fmr-fw': reduction,
    'fmr-fw-continuous': reduction,
    bt: onFullModel,
    enns: onFullModel,
  },
};
