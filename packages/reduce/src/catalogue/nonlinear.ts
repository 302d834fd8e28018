import { bilinearIrka, type BilinearModel, bilinearTruncation } from '@mor/h2opt/bilinear';
import { quadraticIrka, type QuadraticModel, quadraticTruncation } from '@mor/h2opt/quadratic';
import { iterationParameters } from './h2.js';
import { byFunction, defaults, type Method } from './method.js';

const limited = { ...defaults, time: 'continuous', focus: ['band', 'window'] } as const;
const bilinear = {
  ...limited,
  family: 'Bilinear',
  models: ['bilinear'],
  cost: 'a series of Lyapunov equations',
  paper: 'Zulfiqar, Sreeram, Ahmad and Du 2021',
} as const;
const quadratic = {
  ...limited,
  family: 'Quadratic output',
  models: ['quadratic-output'],
  paper: 'Zulfiqar, Song, Xiao, Uddin and Sreeram',
} as const;
const bilinearIteration = {
  ...bilinear,
  parameters: [...iterationParameters, 'volterraTerms'],
  implementation: '@mor/h2opt/bilinear: bilinearIrka',
};
const truncation = {
  parameters: ['volterraTerms'],
  implementation: '@mor/h2opt/bilinear: bilinearTruncation',
  prepare: byFunction(bilinearTruncation),
};
const quadraticBalancing = {
  ...quadratic,
  cost: 'one Schur form',
  implementation: '@mor/h2opt/quadratic: quadraticTruncation',
  prepare: byFunction(quadraticTruncation),
};
const quadraticIteration = {
  ...quadratic,
  sparse: true,
  cost: 'shifted solves in each iteration',
  parameters: [...iterationParameters, 'refit', 'filterOrder'],
  implementation: '@mor/h2opt/quadratic: quadraticIrka',
  prepare: byFunction(quadraticIrka),
};

/** Methods for bilinear models. */
export const bilinearMethods: readonly Method<BilinearModel>[] = [
  {
    ...bilinear,
    ...truncation,
    name: 'bilinear-bt',
    aliases: ['bt'],
    title: 'Bilinear balanced truncation',
    focus: [],
  },
  {
    ...bilinear,
    ...truncation,
    name: 'bilinear-limited-bt',
    aliases: ['flbt', 'tlbt'],
    title: 'Bilinear truncation in a band or a window',
    needsFocus: true,
  },
  {
    ...bilinearIteration,
    name: 'bilinear-irka',
    aliases: ['irka', 'b-irka', 'homora'],
    title: 'Bilinear IRKA',
    focus: [],
    guarantees: ['stationary if converged'],
    prepare: byFunction(bilinearIrka),
  },
  {
    ...bilinearIteration,
    name: 'bilinear-limited-irka',
    aliases: ['flhmora', 'tlhmora'],
    title: 'Bilinear IRKA in a band or a window',
    needsFocus: true,
    prepare: byFunction(bilinearIrka),
  },
  {
    ...bilinearIteration,
    name: 'bilinear-pseudo-optimal',
    aliases: ['flphmora', 'tlphmora'],
    title: 'Bilinear IRKA, then a refit of B and C',
    guarantees: ['best fit for its A and N'],
    prepare: byFunction(bilinearIrka, { refit: true }),
  },
];

/** Methods for models with quadratic outputs. */
export const quadraticMethods: readonly Method<QuadraticModel>[] = [
  {
    ...quadraticBalancing,
    name: 'quadratic-bt',
    aliases: ['bt'],
    title: 'Quadratic-output balanced truncation',
    focus: [],
  },
  {
    ...quadraticBalancing,
    name: 'quadratic-limited-bt',
    aliases: ['flbt', 'tlbt'],
    title: 'Quadratic-output truncation in a band or a window',
    needsFocus: true,
  },
  {
    ...quadraticIteration,
    name: 'quadratic-irka',
    aliases: ['irka', 'homora'],
    title: 'Quadratic-output IRKA',
    focus: [],
    guarantees: ['stationary if converged'],
  },
  {
    ...quadraticIteration,
    name: 'quadratic-limited-irka',
    aliases: ['flhnoia'],
    title: 'Quadratic-output IRKA in a band or a window',
    needsFocus: true,
  },
];
