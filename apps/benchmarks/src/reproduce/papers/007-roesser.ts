import * as twoD from '@mor/discrete-2d';
import { DenseMatrix, eigenvalues } from '@mor/linalg';
import { staticGain } from '@mor/lti';
import type { Adapter, Method, Outputs } from '../adapter.js';
import { leading, type Output, unordered } from '../compare.js';
import type { Input } from '../input.js';
import { matricesOf } from '../systems.js';

function readRoesser(input: Input): twoD.Roesser {
  const [A1, A2, A3, A4, B1, B2, C1, C2, D] = ['A1', 'A2', 'A3', 'A4', 'B1', 'B2', 'C1', 'C2', 'D'].map(
    (key) => input.matrix(key),
  );
  return twoD.roesser({ A1, A2, A3, A4, B1, B2, C1, C2, D });
}

function readModel(input: Input): twoD.Roesser {
  return input.has('kernel')
    ? twoD.roesserFromKernel(input.matrix('kernel'))
    : readRoesser(input.object('roesser'));
}

function readFocus(input: Input): twoD.RoesserFocus {
  const [inputWeight, outputWeight] = ['inputWeight', 'outputWeight'].map((key) =>
    input.has(key) ? readRoesser(input.object(key)) : undefined,
  );
  if (!input.has('weight1') && !input.has('weight2')) return { inputWeight, outputWeight };
  const [first, second] = ['weight1', 'weight2'].map((key) =>
    input.has(key) ? matricesOf(input.object(key), 1) : staticGain(1, 1),
  );
  return { inputWeight: twoD.joinFactors(first, second), outputWeight };
}

function responses(model: twoD.Roesser, frequencies: number[][] = []): Output {
  return frequencies.map(([omega1, omega2]) => {
    const { re, im } = twoD.roesserResponse(model, [omega1], [omega2]);
    return { re, im };
  });
}

function singularValues([first, second]: twoD.Pair<Float64Array>): Outputs {
  return { singularValuesH: leading(first), singularValuesV: leading(second) };
}

function reduction(method: twoD.RoesserMethod): Method {
  return (input) => {
    const [full, focus, frequencies] = [
      readModel(input),
      readFocus(input),
      input.optional('frequencies', input.rows),
    ];
    const technique = input.lookup(
      'technique',
      { truncate: 'truncate', spa: 'residualize', hankel: 'hankel' },
      'truncate',
    );
    const rules = { abs: 'absolute', positive: 'positive', shift: 'shift', shiftSqrt: 'shift-root' } as const;
    const repair = method === 'weighted' ? input.lookup('rule', rules, 'abs') : undefined;
    const gamma = input.optional('gamma', input.number);
    const shiftFactor = repair?.startsWith('shift') ? gamma : undefined;
    const result = twoD.reduceRoesser(full, {
      ...focus,
      method,
      technique,
      repair,
      shiftFactor,
      order: input.interval('order'),
    });
    const { model } = result;
    return {
      ...singularValues(result.singularValues),
      polesH: unordered(eigenvalues(model.A1)),
      polesV: unordered(eigenvalues(model.A4)),
      stable: result.stable,
      bound: result.errorBound,
      rankCondition: result.rankCondition ?? null,
      weightedError: () => twoD.roesserError(full, model, focus).absolute,
      dcGain: () => twoD.roesserResponse(model, [0], [0]).re,
      response: () => responses(model, frequencies),
    };
  };
}

export const adapter: Adapter = {
  refusals: { 'A2 and A3 are both nonzero': /A2 and A3 are both nonzero/ },
  methods: {
    roesserFrequencyResponse: (input) => ({
      response: responses(readModel(input), input.rows('frequencies')),
    }),
    roesserSimulate: (input) => ({
      output: twoD.simulateRoesser(readModel(input), input.matrix('image')).outputs[0],
    }),
    roesserStability: (input) => ({ stable: twoD.roesserStability(readModel(input)).stable }),
    roesserFromKernel(input) {
      const model = readModel(input);
      const origin = input.optional('origin', input.interval) ?? [0, 0];
      const filter = twoD.kernelFilter(input.matrix('kernel'), { origin, quadrants: false });
      const {
        rows: width,
        columns: height,
        data,
      } = DenseMatrix.from(input.optional('image', input.rows) ?? []).transpose();
      return {
        order: model.order,
        rank: twoD.decomposeRoesser(model).rank,
        response: responses(model, input.optional('frequencies', input.rows)),
        output: () =>
          new DenseMatrix(width, height, twoD.filterImage(filter, { data, width, height }).data).transpose(),
      };
    },
    minimalRankDecomposition(input) {
      const model = readModel(input);
      const analysis = twoD.roesserAnalysis(model, { method: 'separable' });
      return { rank: twoD.decomposeRoesser(model).rank, ...singularValues(analysis.singularValues) };
    },
    separable2d: reduction('separable'),
    weighted2d: reduction('weighted'),
    enns2d: reduction('enns'),
    structured2d: reduction('structured'),
  },
};
