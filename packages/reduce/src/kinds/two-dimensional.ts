import {
  filterError,
  filterImage,
  type FilterPart,
  type ImageFilter,
  kernelAnalysis,
  kernelFilter,
  type Roesser,
  roesser,
  roesserAnalysis,
  roesserError,
  roesserFromKernel,
  roesserStability,
  simulateRoesser,
} from '@mor/discrete-2d';
import type { ModelSource, NamedNumbers, WantedShape } from '@mor/io';
import { DenseMatrix, hstack, type MatrixLike, MorError, zeros } from '@mor/linalg';
import { requireShape } from '@mor/linalg/internal';
import { requireWholeNumber } from '@mor/lti/internal';
import { type Entry, once, type Plan, planOf } from '../auto/plan.js';
import { bind } from '../catalogue/bind.js';
import { methodFor } from '../catalogue/index.js';
import {
  outputNames,
  sampleCount,
  type Simulation,
  type SimulationOptions,
  testSignal,
} from '../inspect/signals.js';
import type { ModelNorms } from '../inspect/types.js';
import { type ImageKernel, imageKernel, type Model } from '../model.js';
import type { ErrorOptions, ReducerOptions } from '../options.js';
import { type Kind, verifyStability } from './kind.js';

const matrixNames = ['A1', 'A2', 'A3', 'A4', 'B1', 'B2', 'C1', 'C2', 'D'] as const;
const shared = {
  focus: ['weights'],
  weights: ['roesser'],
  norms: ['hinf', 'h2'],
  properties: [],
  searchesOrder: true,
} as const;
const scalar = { inputs: 1, outputs: 1, sampleTime: 1 };

/** The first part of a filter has the plain names, the second has them with `_2`, and so on. */
const partSuffix = (index: number): string => (index === 0 ? '' : `_${index + 1}`);

function readRoesser(source: ModelSource, suffix: string = ''): Roesser {
  const matrix = (name: string, shape?: WantedShape): DenseMatrix => source.matrix(name + suffix, shape);
  const optional = (name: string, shape: WantedShape): DenseMatrix | undefined =>
    source.has(name + suffix) ? matrix(name, shape) : undefined;
  const [A1, A4] = [matrix('A1'), matrix('A4')];
  const [n, m] = [A1.rows, A4.rows];
  const [B1, B2] = [matrix('B1', { rows: n }), matrix('B2', { rows: m })];
  const [C1, C2] = [matrix('C1', { columns: n }), matrix('C2', { columns: m })];
  const [A2, A3] = [optional('A2', { rows: n, columns: m }), optional('A3', { rows: m, columns: n })];
  const D = optional('D', { rows: Math.max(C1.rows, C2.rows) });
  return roesser({ A1, A2, A3, A4, B1, B2, C1, C2, D });
}

function roesserVariables(model: Roesser, suffix: string = ''): NamedNumbers {
  return Object.fromEntries(matrixNames.map((name) => [name + suffix, model[name]]));
}

/** The image that the options give or name. An impulse stands in the middle if `centred`, and else in the corner. */
function imageOf(options: SimulationOptions, centred: boolean): DenseMatrix {
  const signal = testSignal(options);
  if (!signal) return DenseMatrix.from(options.input as MatrixLike, 'The image');
  const side = sampleCount(options, 0, 65);
  const origin = centred ? side >> 1 : 0;
  return DenseMatrix.generate(side, side, (i, j) =>
    Number(signal === 'step' ? i >= origin && j >= origin : i === origin && j === origin),
  );
}

function runFilter(filter: ImageFilter, options: SimulationOptions): Simulation {
  const image = imageOf(options, true);
  // Images are stored by rows, and matrices by columns.
  const { data } = filterImage(filter, {
    data: image.transpose().data,
    width: image.columns,
    height: image.rows,
  });
  return {
    outputs: new DenseMatrix(image.columns, image.rows, data).transpose(),
    names: outputNames(1),
    exact: true,
  };
}

function roesserNorms(model: Roesser, options: ErrorOptions<Roesser>): ModelNorms {
  const { verdict } = roesserStability(model);
  if (verdict !== 'stable') return { h2: Infinity, hinf: Infinity, exact: verdict === 'unstable' };
  const nothing = {
    ...model,
    C1: zeros(model.outputs, model.order[0]),
    C2: zeros(model.outputs, model.order[1]),
    D: zeros(model.outputs, model.inputs),
  };
  const [h2, hinf] = (['h2', 'hinf'] as const).map(
    (norm) => roesserError(model, nothing, { ...options, norm }).absolute,
  );
  return { h2, hinf, exact: false };
}

function planFor(model: Roesser | ImageKernel, options: ReducerOptions<Roesser>): Plan {
  const weighted = options.inputWeight ?? options.outputWeight;
  const names = ['structured', 'separable', ...(weighted ? ['weighted', 'enns'] : [])];
  const entries: Entry[] = names.map((method, k) => ({ method, costly: k > 0 }));
  // The reduction of a kernel weighs the two techniques itself.
  if (model.kind === 'roesser') {
    const parameters = { technique: 'residualize' };
    entries.push({ method: 'structured', parameters, label: '2d-structured, residualised', costly: true });
  }
  const plan = planOf(model.kind, model, options, entries);
  if (!weighted) return plan;

  // Weighted Gramians do not always give the smaller weighted error.
  const unweighted = { ...options, inputWeight: undefined, outputWeight: undefined };
  const plain = once(() => bind(methodFor(model.kind, 'structured'), model, unweighted));
  return {
    enter(contest, thorough) {
      plan.enter(contest, thorough);
      // What it measures itself is the unweighted error.
      contest.enter('2d-structured, unweighted', () => ({
        ...plain().reduce(contest.target),
        error: undefined,
      }));
    },
  };
}

/** Causal 2-D recursions. */
export const roesserKind: Kind<Roesser, Roesser> = {
  ...shared,
  reducesTo: ['roesser'],
  read: (source) => readRoesser(source),
  variables: (model) => roesserVariables(model),
  describe(model) {
    const { verdict, stable, exact, summary } = roesserStability(model);
    return { inputs: model.inputs, outputs: model.outputs, sampleTime: 1, verdict, stable, exact, summary };
  },
  singularValues: (model, options) => ({
    values: roesserAnalysis(model, options).singularValues,
    unstablePoles: 0,
    exact: true,
  }),
  measureNorms: roesserNorms,
  simulate(model, options) {
    const image = imageOf(options, false);
    const inputs = Array.from({ length: model.inputs }, () => image);
    return {
      outputs: hstack(...simulateRoesser(model, inputs).outputs),
      names: outputNames(model.outputs),
      exact: true,
    };
  },
  judge: (model, options) => ({
    measure: (reduced) => roesserError(model, reduced as Roesser, options),
    verify: verifyStability(options),
  }),
  plan: planFor,
};

/** Convolution kernels. */
export const kernelKind: Kind<ImageKernel, Roesser> = {
  ...shared,
  reducesTo: ['image-filter'],
  read(source, warn) {
    if (source.has('origin'))
      warn(
        'The variable origin is ignored: the origin is the centre, unless a method is given the parameter origin.',
      );
    return imageKernel(source.matrix('kernel'));
  },
  variables: ({ kernel }) => ({ kernel }),
  describe: () => ({ ...scalar, stable: true, exact: true, summary: 'A finite kernel is always stable.' }),
  singularValues: ({ kernel }, options) => ({
    values: kernelAnalysis(kernel, options).singularValues,
    unstablePoles: 0,
    exact: true,
  }),
  measureNorms: ({ kernel }, options) => roesserNorms(roesserFromKernel(kernel), options),
  simulate: ({ kernel }, options) => runFilter(kernelFilter(kernel), options),
  judge: ({ kernel }, options) => ({
    measure: (reduced) => filterError(kernelFilter(kernel), reduced as ImageFilter, options),
    verify: verifyStability(options),
  }),
  plan: planFor,
};

function alreadyReduced(model: Model): never {
  throw new MorError(
    'unsupported',
    `An ${model.kind} is the result of a reduction. Use the kernel that it came from.`,
  );
}

/** The recursive filters that kernels reduce to. */
export const imageFilterKind: Kind<ImageFilter, Roesser> = {
  ...shared,
  reducesTo: [],
  read(source) {
    const parts: FilterPart[] = [];
    for (let suffix = ''; source.has(`runs${suffix}`); suffix = partSuffix(parts.length)) {
      const gains = source.matrix(`runs${suffix}`);
      requireShape(gains, 2, 2, `runs${suffix}`);
      const runs = (axis: number): FilterPart['runs'][0] => ({
        forward: gains.get(axis, 0),
        backward: gains.get(axis, 1),
      });
      parts.push({ model: readRoesser(source, suffix), runs: [runs(0), runs(1)] });
    }
    const [rows, columns] = source.matrix('advance').data;
    for (const steps of [rows, columns]) requireWholeNumber(steps, 'Each entry of advance', 0);
    return { kind: 'image-filter', parts, advance: [rows, columns] };
  },
  variables: ({ parts, advance }) =>
    Object.assign(
      { advance },
      ...parts.map(({ model, runs }, k) => ({
        ...roesserVariables(model, partSuffix(k)),
        [`runs${partSuffix(k)}`]: runs.map(({ forward, backward }) => [forward, backward]),
      })),
    ),
  describe({ parts }) {
    const found = parts.map(({ model }) => roesserStability(model));
    const worst = found.find(({ verdict }) => verdict === 'unstable') ?? found.find(({ stable }) => !stable);
    return {
      ...scalar,
      verdict: worst?.verdict ?? 'stable',
      stable: !worst,
      exact: worst?.exact ?? found.every(({ exact }) => exact),
      summary: worst
        ? `A recursion of the filter is ${worst.summary}.`
        : 'Every recursion of the filter is stable.',
    };
  },
  simulate: runFilter,
  singularValues: alreadyReduced,
  measureNorms: alreadyReduced,
  judge: alreadyReduced,
  plan: alreadyReduced,
};
