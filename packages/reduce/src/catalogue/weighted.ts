import { weightedAnalysis, type WeightedAnalysisOptions, weightedTruncation } from '@mor/balanced';
import { byAnalysis, byFunction, defaults, type LinearMethod } from './method.js';

const bounded = ['stable', 'error bound'];
const tunable = ['technique', 'alpha', 'beta'];

/** The fields of the variant that these options select. */
function variant(fixed: WeightedAnalysisOptions): Omit<LinearMethod, 'name' | 'title' | 'paper'> {
  return {
    ...defaults,
    family: 'Weighted balancing',
    focus: ['weights'],
    needsFocus: true,
    // A repair needs the eigenvectors of a dense source.
    sparse: !fixed.repair && fixed.variant !== 'wang',
    cost: 'one Schur form',
    parameters: ['technique'],
    implementation: '@mor/balanced: weightedTruncation',
    // The Hankel-norm technique brings defaults of its own, which an analysis cannot know of.
    prepare: (model, options) =>
      (options.technique === 'hankel'
        ? byFunction(weightedTruncation, fixed)
        : byAnalysis(weightedAnalysis, fixed))(model, options),
  };
}

/** Frequency-weighted balancing. */
export const weightedMethods: readonly LinearMethod[] = [
  {
    ...variant({}),
    name: 'enns',
    aliases: ['fwbt', 'weighted-truncation'],
    title: "Enns' weighted truncation",

    guarantees: ['stable with one weight'],
    paper: 'Enns 1984',
    parameters: ['technique', 'repair', 'shiftFactor'],
  },
  {
    ...variant({ variant: 'wang' }),
    name: 'wang',
    aliases: ['enns-absolute'],
    title: 'Enns, repaired by absolute values',
    guarantees: bounded,
    paper: 'Wang, Sreeram and Liu 1999',
  },
  {
    ...variant({ repair: 'positive' }),
    name: 'enns-positive',
    title: 'Enns, repaired by the positive part',
    guarantees: ['stable'],
    paper: 'Varga and Anderson 2003',
  },
  {
    ...variant({ repair: 'shift' }),
    name: 'enns-shift',
    title: 'Enns, repaired by a shift',
    guarantees: ['stable'],
    paper: 'Imran and Ghafoor',
    parameters: ['technique', 'shiftFactor'],
  },
  {
    ...variant({ repair: 'shift-root' }),
    name: 'enns-shift-root',
    title: 'Enns, repaired by the root of a shift',
    guarantees: ['stable'],
    paper: 'Imran, Imran and Ahmad 2022',
    parameters: ['technique', 'shiftFactor'],
  },
  {
    ...variant({ variant: 'lin-chiu' }),
    name: 'lin-chiu',
    title: 'Truncation with decoupled weights',
    guarantees: ['stable'],
    paper: 'Lin and Chiu 1992',
  },
  {
    ...variant({ variant: 'varga-anderson' }),
    name: 'varga-anderson',
    title: 'A blend of Enns and Lin-Chiu',
    paper: 'Varga and Anderson 2003',
    parameters: tunable,
  },
  {
    ...variant({ variant: 'partial-fraction' }),
    name: 'partial-fraction',
    title: 'Truncation of a partial fraction',
    guarantees: ['stable'],
    paper: 'Sreeram and Ghafoor',
    parameters: ['technique', 'mirrorWeights'],
  },
  {
    ...variant({ variant: 'sreeram-ghafoor' }),
    name: 'sreeram-ghafoor',
    title: 'Partial fraction with a bound',
    guarantees: bounded,
    paper: 'Sreeram and Ghafoor',
    parameters: [...tunable, 'mirrorWeights'],
  },
  {
    ...variant({ variant: 'sreeram-sahlan' }),
    name: 'sreeram-sahlan',
    title: 'Truncation of an enlarged model',
    time: 'continuous',
    guarantees: bounded,
    paper: 'Sreeram and Sahlan',
    parameters: tunable,
  },
  {
    ...variant({ variant: 'muda-sreeram-iu' }),
    name: 'muda-sreeram-iu',
    title: 'Truncation of an enlarged model, for one weight',
    time: 'continuous',
    guarantees: bounded,
    paper: 'Muda, Sreeram and Iu',
    parameters: tunable,
  },
];
