import {
  type FocusedResult,
  type GramianKind,
  type PassiveOptions,
  type PassiveVariant,
  passivity,
  positiveRealTruncation,
  type WeightedVariant,
  weightedTruncation,
} from '@mor/balanced';
import { zeros } from '@mor/linalg';
import { type DenseStateSpace, discretize, type Focus, type StateSpace, stateSpace } from '@mor/lti';
import type { Adapter, Method } from '../adapter.js';
import { leading } from '../compare.js';
import type { Input } from '../input.js';
import {
  coefficientsOf,
  matricesOf,
  peakError,
  poleSet,
  sampleTimeOf,
  spectralRadius,
  weightsOf,
} from '../systems.js';

const gramians: GramianKind[] = ['lyapunov', 'weighted', 'positive-real', 'weighted-positive-real'];

/** The admittance of the thesis's ladder, sampled with a zero-order hold. The states are the voltages, then the currents. */
function ladder(input: Input): DenseStateSpace {
  const [N, RL, RC, L, C, sampleTime] = ['sections', 'RL', 'RC', 'L', 'C', 'Ts'].map((key) =>
    input.number(key),
  );
  const g = RL / (RL + RC);
  const A = zeros(2 * N, 2 * N);
  for (let k = 0; k < N; k++) {
    const last = k === N - 1;
    A.set(k, k, -1 / (C * (k === 0 ? RC : RL + RC))).set(k, N + k, -1 / C);
    A.set(N + k, k, 1 / L).set(N + k, N + k, -(last ? RL : g * RC) / L);
    if (!last) A.set(k + 1, N + k, g / C).set(N + k, k + 1, -g / L);
  }
  const port = {
    B: zeros(2 * N, 1).set(0, 0, 1 / (RC * C)),
    C: zeros(1, 2 * N).set(0, 0, -1 / RC),
    D: 1 / RC,
  };
  return discretize(stateSpace({ A, ...port }), { sampleTime, method: 'zoh' });
}

function read(input: Input): StateSpace {
  const sampleTime = sampleTimeOf(input);
  return input.has('ladder') ? ladder(input.object('ladder')) : matricesOf(input, sampleTime);
}

type Reduce = (
  system: StateSpace,
  options: Focus & { order: number },
  input: Input,
) => FocusedResult & { secondStage?: Float64Array };

function reduction(reduce: Reduce): Method {
  return (input) => {
    const system = read(input);
    const weights = weightsOf(input, system.sampleTime);
    const result = reduce(system, { ...weights, order: input.number('order') }, input);
    const { stable, passive, margin } = passivity(result.model);
    return {
      singularValues: leading(result.singularValues),
      stage1SingularValues: leading(result.singularValues),
      stage2SingularValues: leading(result.secondStage ?? []),
      reducedPoles: poleSet(result.model),
      stable,
      passive,
      passivityMargin: margin,
      weightedError: () => peakError(system, result.model, weights),
      bound: result.errorBound,
      printedBound: result.nominalBound,
      rankConditionsHold: result.errorBound !== null,
    };
  };
}

const passive = (
  variant: PassiveVariant | undefined,
  more: (input: Input) => PassiveOptions = () => ({}),
): Method =>
  reduction((system, options, input) =>
    positiveRealTruncation(system, { ...options, variant, ...more(input) }),
  );

const weighted = (variant: WeightedVariant): Method =>
  reduction((system, options) => weightedTruncation(system, { ...options, variant }));

const stages = (input: Input): PassiveOptions => ({
  first: input.choice('first', ['input', 'output'], 'input'),
  intermediateOrder: input.optional('intermediateOrder', input.number),
});

export const adapter: Adapter = {
  methods: {
    'passivity-test': (input) => {
      const system = read(input);
      const { stable, passive, margin } = passivity(system);
      return { stable, passive, passivityMargin: margin, spectralRadius: spectralRadius(system) };
    },
    'rlc-ladder': (input) => coefficientsOf(ladder(input)),
    'gramian-pair': passive(undefined, (input) => {
      const [i, j] = input.interval('pair');
      return { pair: [gramians[i - 1], gramians[j - 1]] };
    }),
    'one-stage': passive('haider'),
    'two-stage': passive('haider', stages),
    'two-stage-enns': passive('enns', stages),
    'bounded-stage': passive('bounded', (input) => ({ slack: input.optional('epsilon', input.number) })),
    'ct-enns': weighted('enns'),
    'ct-linChiu': weighted('lin-chiu'),
    'ct-wang': weighted('wang'),
    'ct-prtbr': passive(undefined, () => ({ pair: ['positive-real', 'positive-real'] })),
    'ct-modEnns': passive('modified-enns'),
    'ct-modWang': passive('modified-wang'),
    'ct-modLinChiu': passive('modified-lin-chiu'),
    'ct-heydariPedram': passive('heydari-pedram'),
  },
  refusals: { 'weighted system is not positive real': /with its \w+ weight is (not )?passive/ },
};
