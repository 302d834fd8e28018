import { stochasticTruncation, timeLimitedTruncation } from '@mor/balanced';
import { inverseWeight, irka, relativeH2Error, relativeH2Gradient, relativeIrka } from '@mor/h2opt';
import { singularValues } from '@mor/linalg';
import {
  type DenseStateSpace,
  frequencyResponse,
  type ReductionResult,
  reusable,
  series,
  type StateSpace,
  stateSpace,
  type TimeWindow,
} from '@mor/lti';
import type { Adapter, Method } from '../adapter.js';
import { budgetOf, gradientNorms, verdictsOf } from '../extended-cases.js';
import { h2Error } from '../h2-cases.js';
import type { Input } from '../input.js';
import { matricesOf, systemOf } from '../systems.js';

const weights = ['printed', 'outer', 'inverse'] as const;

interface Setting {
  window: TimeWindow;
  regularization?: number;
}

const settingOf = (input: Input): Setting => ({
  window: input.interval('timeInterval'),
  regularization: input.optional('epsilon', input.number),
});

const byWeight = <T>(value: (weight: (typeof weights)[number]) => T): Record<string, T> =>
  Object.fromEntries(weights.map((weight) => [weight, value(weight)]));

const reducedOf = (input: Input, { D }: Pick<StateSpace, 'D'>): DenseStateSpace =>
  stateSpace({ ...matricesOf(input.object('reduced')), D });

const reduction =
  (
    reduce: (system: StateSpace, options: Setting & { order: number }, input: Input) => ReductionResult,
  ): Method =>
  async (input) => {
    const [setting, weight] = [settingOf(input), input.choice('errorWeight', weights, 'outer')];
    const orders = input.optional('orders', input.numbers) ?? [input.number('order')];
    const system = reusable(await systemOf(input));
    const results = orders.map((order) => reduce(system, { ...setting, order }, input));
    const measure = ({ model }: ReductionResult): ReturnType<typeof relativeH2Error> =>
      relativeH2Error(system, model, { ...setting, weight });
    return {
      ...verdictsOf(results[0]),
      relativeErrors: () => results.map((result) => measure(result).value),
      relativeError: () => measure(results[0]).value,
      minimumPhase: () => measure(results[0]).minimumPhase,
      additiveError: () => h2Error(system, results[0].model, setting),
      startRelativeError: () =>
        measure(timeLimitedTruncation(system, { ...setting, order: orders[0] })).value,
    };
  };

/** The default start of both iterations is the time-limited truncation, which the cases ask for. */
function runOf(input: Input): ReturnType<typeof budgetOf> {
  input.choice('start', ['TLBT']);
  return budgetOf(input);
}

export const adapter: Adapter = {
  methods: {
    TLBT: reduction(timeLimitedTruncation),
    TLBST: reduction(stochasticTruncation),
    TLIRKA: reduction((system, options, input) => irka(system, { ...options, ...runOf(input) })),
    TLRHMORA: reduction((system, options, input) =>
      relativeIrka(system, { ...options, ...runOf(input), weight: input.choice('weight', weights) }),
    ),
    async relativeError(input) {
      const [system, setting] = [await systemOf(input), settingOf(input)];
      const model = reducedOf(input, system);
      return {
        relativeError: byWeight((weight) => relativeH2Error(system, model, { ...setting, weight }).value),
        minimumPhase: relativeH2Error(system, model, setting).minimumPhase,
      };
    },
    async gradient(input) {
      const [system, setting] = [await systemOf(input), settingOf(input)];
      const model = reducedOf(input, system);
      const { A, B, C } = relativeH2Gradient(system, model, setting);
      return {
        errorSquared: relativeH2Error(system, model, { ...setting, weight: 'inverse' }).value ** 2,
        ...gradientNorms({ A, B, C }),
        gradientA: A.get(0, 0),
        gradientB: B.get(0, 0),
        gradientC: C.get(0, 0),
      };
    },
    weight(input) {
      const [model, frequency] = [reducedOf(input, { D: input.matrix('D') }), input.number('frequency')];
      const gains = byWeight((weight) =>
        singularValues(frequencyResponse(series(model, inverseWeight(model, { weight })), [frequency])[0]),
      );
      return { singularValuesOfWeightTimesReduced: gains };
    },
  },
};
