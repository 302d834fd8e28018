import {
  type BandAndWindow,
  crossGramianAnalysis,
  type DominantAnalysis,
  frequencyLimitedAnalysis,
  type FocusedAnalysis,
  timeFrequencyAnalysis,
  timeFrequencyGramians,
} from '@mor/balanced';
import { Complex, symmetricEigenvalues } from '@mor/linalg';
import type { StateSpace } from '@mor/lti';
import { bandOperator, lazy } from '@mor/lti/internal';
import type { Adapter, Method } from '../adapter.js';
import { leading, unordered } from '../compare.js';
import type { Input } from '../input.js';
import { matricesOf, peakError, poleSet, splitResponse } from '../systems.js';

type Analyze = (
  system: StateSpace,
  limits: Required<BandAndWindow>,
  input: Input,
) => FocusedAnalysis | DominantAnalysis;

function limited(analyze: Analyze): Method {
  return (input, { omega }) => {
    const system = matricesOf(input, 1);
    const limits = { band: input.interval('band'), window: input.interval('window') };
    const order = input.optional('order', input.number);
    const analysis = analyze(system, limits, input);
    const result = lazy(() => analysis.reduce({ order }));
    const gramians = lazy(() => timeFrequencyGramians(system, limits));
    const listed =
      'eigenvalues' in analysis
        ? analysis.eigenvalues
        : Array.from(analysis.singularValues, (value) => Complex.of(value ** 2));
    const eigenvalues = unordered(
      Array.from({ length: system.states }, (_, k) => listed[k] ?? Complex.of(0)),
    );
    return {
      eigenvaluesPQ: eigenvalues,
      eigenvaluesR: eigenvalues,
      singularValues: leading(analysis.singularValues),
      traceP: () => gramians().controllability.trace(),
      traceQ: () => gramians().observability.trace(),
      minEigenvalueP: () => symmetricEigenvalues(gramians().controllability)[0],
      error: () => result().stable,
      poles: () => poleSet(result().model),
      stable: () => result().stable,
      response: () => splitResponse(result().model, omega),
      hinfError: () => peakError(system, result().model),
      boundApplies: () => result().errorBound !== null,
      bound: () => result().errorBound,
      invalidBoundFormulaValue: () => result().nominalBound,
    };
  };
}

const product = limited((system, limits) => timeFrequencyAnalysis(system, limits));
const cross = limited((system, limits, input) =>
  crossGramianAnalysis(system, { ...limits, pairing: input.optional('U', input.matrix) }),
);

export const adapter: Adapter = {
  methods: {
    'band-matrix': (input) => ({ S: bandOperator(input.matrix('A'), input.interval('band'), true) }),
    'time-frequency-bt': product,
    'time-frequency-bt-unstable': product,
    'time-frequency-gramians-unstable': product,
    'time-frequency-bt-stable': limited((system, limits) =>
      timeFrequencyAnalysis(system, { ...limits, repair: 'positive' }),
    ),
    'time-frequency-cross': cross,
    'time-frequency-cross-averaged': limited((system, limits) =>
      crossGramianAnalysis(system, { ...limits, pairing: 'sum' }),
    ),
    'wang-zilouchian': limited((system, { band, window }) => {
      if (window[0] > 0 || window[1] < Infinity) throw new Error('This method has no time limit.');
      return frequencyLimitedAnalysis(system, { band });
    }),
    aldhaheri: cross,
    jazlan: cross,
  },
  refusals: { 'order splits a conjugate pair': /splits a conjugate pair/ },
};
