import { closedLoopWeight, type ControllerOptions, lqgController, pork, reduceController } from '@mor/h2opt';
import { h2Norm, stability, type StateSpace } from '@mor/lti';
import type { Adapter, Method } from '../adapter.js';
import { describe, h2Error, lastIterate, pointsOf } from '../h2-cases.js';
import type { Input } from '../input.js';
import { matricesOf, peakError, systemOf } from '../systems.js';

const plantOf = async (input: Input): Promise<StateSpace> =>
  input.has('plant') ? matricesOf(input.object('plant')) : systemOf(input);

function controllerOf(input: Input, plant: StateSpace): StateSpace {
  if (input.kind('controller') === 'object') return matricesOf(input.object('controller'));
  input.choice('controller', ['LQG with identity weights']);
  return lqgController(plant);
}

const interpolating = (input: Input): ControllerOptions => ({
  ...pointsOf(input),
  feedthrough: input.choice('feedthrough', ['keep', 'optimal', 'joint'], 'keep'),
});

/** The `order` of a case counts the stable part only. */
const inLoop =
  (optionsOf: (input: Input, unstable: number) => ControllerOptions): Method =>
  async (input, points) => {
    const plant = await plantOf(input);
    const controller = controllerOf(input, plant);
    const result = reduceController(
      plant,
      controller,
      optionsOf(input, stability(controller).unstablePoles.length),
    );
    const { certified, closedLoopStable, unstablePolesKept, weightedError } = result;
    return {
      ...describe(result, points),
      certified,
      closedLoopStable,
      unstablePolesKept,
      controllerUnstablePoles: unstablePolesKept,
      weightedH2Error: weightedError.h2.absolute,
      weightedHinfError: weightedError.hinf.absolute,
      weightedH2NormOfController: () =>
        h2Norm(controller, { inputWeight: closedLoopWeight(plant, controller) }),
    };
  };

const withWeight: Method = (input, points) => {
  const [controller, inputWeight] = ['controller', 'weight'].map((key) => matricesOf(input.object(key)));
  const result = pork(controller, { ...interpolating(input), inputWeight });
  return {
    ...describe(result, points),
    weightedH2Error: h2Error(controller, result.model, { inputWeight }),
    weightedHinfError: () => peakError(controller, result.model, { inputWeight }),
    weightedH2NormOfController: () => h2Norm(controller, { inputWeight }),
  };
};

export const adapter: Adapter = {
  methods: {
    'closed-loop weight': async (input, points) => {
      const plant = await plantOf(input);
      const model = closedLoopWeight(plant, controllerOf(input, plant));
      return { ...describe({ model }, points), h2Norm: () => h2Norm(model) };
    },
    LQG: async (input, points) => describe({ model: lqgController(await plantOf(input)) }, points),
    WBT: inLoop((input, unstable) => ({ method: 'truncation', order: input.number('order') + unstable })),
    NOWI: inLoop((input) => ({ ...interpolating(input), ...lastIterate(input), method: 'irka' })),
    POWI: (input, points) => (input.has('weight') ? withWeight : inLoop(interpolating))(input, points),
  },
};
