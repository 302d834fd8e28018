import { balancedTruncation, hankelSingularValues } from '@mor/balanced';
import { frequencyResponse, h2Norm, hinfNorm, modelError, reusable, type StateSpace } from '@mor/lti';
import type { Adapter } from '../adapter.js';
import { leading } from '../compare.js';
import type { Input } from '../input.js';
import { matricesOf, systemOf } from '../systems.js';

/** Neighbouring cases name the same file, and share its factorisations. */
let latest: { path: string; system: StateSpace } | undefined;

async function modelOf(input: Input): Promise<StateSpace> {
  if (!input.has('model')) return reusable(matricesOf(input, input.number('sampleTime', 0)));
  const path = input.path('model');
  if (latest?.path !== path) latest = { path, system: reusable(await systemOf(input)) };
  return latest.system;
}

export const adapter: Adapter = {
  entrywise: true,
  methods: {
    async freqresp(input) {
      const frequencies = input.numbers('w');
      const system = await modelOf(input);
      const values = frequencyResponse(
        system,
        frequencies.map((w) => w / (system.sampleTime || 1)),
      );
      return { magnitude: values.map((value) => value.magnitude()) };
    },
    async hsv(input) {
      const count = input.optional('count', input.number);
      return { hsv: leading(hankelSingularValues(await modelOf(input)).slice(0, count)) };
    },
    h2norm: async (input) => ({ h2: h2Norm(await modelOf(input)) }),
    hinfnorm: async (input) => ({ hinf: hinfNorm(await modelOf(input)) }),
    async bt(input) {
      const order = input.number('order');
      const system = await modelOf(input);
      const { model, errorBound } = balancedTruncation(system, { order });
      return {
        errorBound,
        h2Error: () => modelError(system, model, { norm: 'h2' }).absolute,
        hinfError: () => modelError(system, model, { norm: 'hinf' }).absolute,
      };
    },
  },
};
