import { frequencyLimitedTruncation, type Repair } from '@mor/balanced';
import { type Band, discretize } from '@mor/lti';
import type { Adapter, Method } from '../adapter.js';
import { leading } from '../compare.js';
import { coefficientsOf, peakError, poleSet, splitResponse, systemOf } from '../systems.js';

function limited(repair?: Repair): Method {
  return async (input, { omega }) => {
    const sampleTime = input.number('sampleTime', 1);
    const method = input.has('discretize') ? input.choice('discretize', ['zoh', 'tustin']) : undefined;
    const given = await systemOf(input, method ? 0 : sampleTime);
    const system = method ? discretize(given, { method, sampleTime }) : given;
    const [low, high] = input.interval('band');
    const band: Band = [low / sampleTime, high / sampleTime];
    const result = frequencyLimitedTruncation(system, { band, repair, order: input.number('order') });
    const { model } = result;
    return {
      singularValues: leading(result.singularValues),
      poles: poleSet(model),
      stable: result.stable,
      response: () => splitResponse(model, omega),
      numerator: () => coefficientsOf(model).numerator,
      denominator: () => coefficientsOf(model).denominator,
      bandError: () => peakError(system, model, { band }),
      hinfError: () => peakError(system, model),
      boundApplies: result.errorBound !== null,
      bound: result.errorBound,
      invalidBoundFormulaValue: result.nominalBound,
    };
  };
}

export const adapter: Adapter = {
  methods: {
    'wang-zilouchian': limited(),
    'ghafoor-sreeram-1': limited('absolute'),
    'ghafoor-sreeram-2': limited('positive'),
    'imran-ghafoor': limited('shift'),
    batool: limited('norm'),
  },
};
