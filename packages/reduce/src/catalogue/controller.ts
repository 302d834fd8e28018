import { type ControllerOptions, reduceController } from '@mor/h2opt';
import { MorError } from '@mor/linalg';
import { iterationParameters } from './h2.js';
import { defaults, type LinearMethod } from './method.js';

function controller(method: ControllerOptions['method']): Omit<LinearMethod, 'name' | 'title'> {
  return {
    ...defaults,
    family: 'Controller reduction',
    models: ['controller'],
    guarantees: ['keeps unstable poles', 'stable loop if certified'],
    cost: 'one Schur form of the loop',
    paper: 'Zulfiqar, Sreeram and Du',
    parameters: method === 'truncation' ? ['side'] : ['side', 'feedthrough', ...iterationParameters],
    implementation: '@mor/h2opt: reduceController',
    prepare(system, { plant, norm = 'hinf', ...options }) {
      if (!plant) throw new MorError('invalid-argument', 'Controller reduction needs the plant.');
      return {
        reduce({ order }) {
          const result = reduceController(plant, system, { ...options, method, order });
          const { closedLoopStable, certified, closedLoopError, weightedError, unstablePolesKept } = result;
          const details = {
            closedLoopStable,
            certified,
            closedLoopError: closedLoopError.absolute,
            unstablePolesKept,
          };
          return { ...result, error: weightedError[norm], details };
        },
      };
    },
  };
}

/** Controller reduction with the closed-loop weight. */
export const controllerMethods: readonly LinearMethod[] = [
  {
    ...controller('truncation'),
    name: 'controller-bt',
    aliases: ['bt', 'wbt', 'enns'],
    title: 'Truncation with the closed-loop weight',
  },
  {
    ...controller('pork'),
    name: 'controller-powi',
    aliases: ['powi'],
    title: 'Pseudo-optimal interpolation with the closed-loop weight',
  },
  {
    ...controller('irka'),
    name: 'controller-nowi',
    aliases: ['nowi', 'irka'],
    title: 'Iterative interpolation with the closed-loop weight',
  },
];
