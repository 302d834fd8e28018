import { kernelAnalysis, type Roesser, roesserAnalysis, type RoesserMethod } from '@mor/discrete-2d';
import type { ImageKernel } from '../model.js';
import { defaults, type Method } from './method.js';

type PlaneMethod = Method<Roesser | ImageKernel, Roesser>;

function planar(method: RoesserMethod): Omit<PlaneMethod, 'name' | 'title'> {
  return {
    ...defaults,
    family: '2-D',
    models: ['roesser', 'kernel'],
    time: 'discrete',
    focus: ['weights'],
    cost: 'four Stein equations',
    paper: 'Imran, Imran and Ahmad 2022',
    parameters: [
      'technique',
      'quadrants',
      'origin',
      'correlate',
      'keepBrightness',
      ...(method === 'weighted' ? ['repair', 'shiftFactor'] : []),
    ],
    implementation: '@mor/discrete-2d: reduceRoesser, reduceKernel',
    prepare(model, options) {
      if (model.kind === 'roesser') return roesserAnalysis(model, { ...options, method });
      const { reduce, singularValues } = kernelAnalysis(model.kernel, { ...options, method });
      return {
        reduce(target) {
          const { cost, brightness, ...result } = reduce(target);
          const details = {
            brightness: brightness.reduced,
            recursiveCost: cost.recursive,
            directCost: cost.direct,
            separableCost: cost.separable,
          };
          return { ...result, singularValues, details };
        },
      };
    },
  };
}

/** Methods for Roesser models and image kernels. */
export const twoDimensionalMethods: readonly PlaneMethod[] = [
  {
    ...planar('structured'),
    name: '2d-structured',
    aliases: ['structured', 'bt'],
    title: 'Truncation of the structured 2-D Gramians',
    paper: 'none',
  },
  {
    ...planar('separable'),
    name: '2d-separable',
    aliases: ['separable'],
    title: 'Truncation of the two 1-D factors',
    guarantees: ['stable', 'error bound without weights'],
  },
  {
    ...planar('weighted'),
    name: '2d-weighted',
    aliases: ['weighted'],
    title: 'Weighted truncation of the factors, repaired',
    guarantees: ['stable'],
  },
  { ...planar('enns'), name: '2d-enns', aliases: ['enns'], title: "Enns' method in two dimensions" },
];
