import * as fractional from '@mor/fractional';
import { Complex, type ComplexMatrix, eigenvalues } from '@mor/linalg';
import { frequencyResponse, poles, type StateSpace } from '@mor/lti';
import type { Adapter, Method, Outputs } from '../adapter.js';
import { leading } from '../compare.js';
import type { Input } from '../input.js';

type Model = fractional.FractionalStateSpace;

/** The grid on which the cases state their errors: 0, and 3000 logarithmic points of [1e-5, π]. */
const GRID = [0, ...Array.from({ length: 3000 }, (_, k) => 1e-5 * (Math.PI / 1e-5) ** (k / 2999))];

const scalars = (values: ComplexMatrix[]): Complex[] => values.map((value) => value.get(0, 0));

function readSystem(input: Input): Model {
  const [A, B, C, D] = ['A', 'B', 'C', 'D'].map((key) => input.matrix(key));
  return fractional.fractionalStateSpace({
    A,
    B,
    C,
    D,
    alpha: input.numbers('alpha'),
    sampleTime: input.has('h') ? 0 : 1,
  });
}

function readSampled(input: Input): Model {
  const system = readSystem(input);
  return input.has('h')
    ? { ...fractional.discretizeFractional(system, input.number('h')), sampleTime: 1 }
    : system;
}

function errors(system: Model, responseAt: (angles: number[]) => Complex[]): Outputs {
  const largestError = (angles: number[]): number => {
    const approximate = responseAt(angles);
    const exact = scalars(fractional.fractionalFrequencyResponse(system, angles));
    return Math.max(...exact.map((value, k) => Complex.abs(Complex.subtract(value, approximate[k]))));
  };
  return { dcError: () => largestError([0]), hinfError: () => largestError(GRID) };
}

function approximation(weighted: boolean): Method {
  return (input, { theta, omega }) => {
    const order = input.number('order');
    const tuning = weighted && {
      inputWeight: input.numbers('weight'),
      gamma: input.number('gamma', 0),
      projection: input.choice(
        'projection',
        ['galerkin', 'galerkin-left', 'petrov-galerkin', 'schur'],
        'galerkin',
      ),
    };
    const system = input.has('g') ? undefined : readSystem(input);
    const result = system
      ? fractional.rationalApproximation(system, {
          ...tuning,
          order,
          length: input.number('L'),
          sampleTime: input.optional('h', input.number),
        })
      : fractional.crossGramianReduction(input.numbers('g'), { ...tuning, order });
    const model: StateSpace = result.model;
    const responseAt = (frequencies: number[]): Complex[] => scalars(frequencyResponse(model, frequencies));
    return {
      ...(system && errors(system, responseAt)),
      theta,
      omega,
      response: () => responseAt([...theta, ...omega]),
      stable: result.stable,
      spectralRadius: result.spectralRadius,
      singularValues: leading(result.singularValues),
      eigenvalueModuli: leading(result.singularValues),
      crossGramianEigenvalues: leading(result.eigenvalues ?? []),
      slowestPoleRealPart: () => Math.max(...poles(model).map(({ re }) => re)),
    };
  };
}

export const adapter: Adapter = {
  methods: {
    'ncfo-markov'(input, { theta }) {
      const system = readSampled(input);
      const indices = input.numbers('indices');
      const { data } = fractional.fractionalImpulseResponse(system, { length: Math.max(...indices) });
      return {
        g: indices.map((k) => data[k]),
        theta,
        exactResponse: () => scalars(fractional.fractionalFrequencyResponse(system, theta)),
        stable: () => fractional.fractionalStability(system).stable,
      };
    },
    'fir-approximation'(input) {
      const system = readSampled(input);
      const { data } = fractional.fractionalImpulseResponse(system, { length: input.number('L') });
      const valueAt = (angle: number): Complex => {
        const delay = Complex.polar(1, -angle);
        let sum = Complex.of(0);
        for (let k = data.length - 1; k >= 0; k--)
          sum = Complex.add(Complex.multiply(sum, delay), Complex.of(data[k]));
        return sum;
      };
      return errors(system, (angles) => angles.map(valueAt));
    },
    'fmr-bt': approximation(false),
    'fmr-bt-continuous': approximation(false),
    'fmr-fw-cross': approximation(true),
    'fmr-fw-cross-continuous': approximation(true),
    'augmented-cross-gramian'(input) {
      const X = fractional.augmentedCrossGramian(input.numbers('g'), input.numbers('weight'));
      return {
        eigenvalueModuli: leading(
          eigenvalues(X)
            .map(Complex.abs)
            .sort((a, b) => b - a),
        ),
      };
    },
  },
};
