import {
  fractionalAnalysis,
  fractionalDiscAnalysis,
  type FractionalStateSpace,
  rationalAnalysis,
  type RationalOptions,
} from '@mor/fractional';
import { byAnalysis, defaults, type FixedOrder, type Method } from './method.js';
import type { Model } from '../model.js';

type FractionalMethod = Method<FractionalStateSpace, Model, FixedOrder>;

const truncation = {
  ...defaults,
  family: 'Fractional',
  models: ['fractional'],
  time: 'discrete',
  cost: 'quadrature over frequency',
  paper: 'Rydel, Stanisławski and Latawiec 2019',
  implementation: '@mor/fractional: fractionalTruncation',
  prepare: byAnalysis(fractionalAnalysis),
} as const;
const focused = { ...truncation, needsFocus: true };

function rational(method: RationalOptions['method']): Omit<FractionalMethod, 'name' | 'title'> {
  return {
    ...truncation,
    time: 'both',
    cost: 'an impulse response, and Lanczos on FFT products',
    paper: 'Rydel 2019',
    parameters: ['length', 'maxOrder', 'sampleTime'],
    implementation: '@mor/fractional: rationalApproximation',
    prepare: byAnalysis(rationalAnalysis, { method }),
  };
}

/** Methods for fractional models: to a smaller fractional model, or to an ordinary one. */
export const fractionalMethods: readonly FractionalMethod[] = [
  { ...truncation, name: 'frac-bt', aliases: ['bt'], title: 'Fractional balanced truncation' },
  {
    ...focused,
    name: 'frac-flbt',
    aliases: ['flbt'],
    title: 'Fractional band-limited truncation',
    focus: ['band'],
  },
  {
    ...focused,
    name: 'frac-tlbt',
    aliases: ['tlbt'],
    title: 'Fractional time-limited truncation',
    focus: ['window'],
  },
  {
    ...focused,
    name: 'frac-fwbt',
    aliases: ['fwbt', 'enns'],
    title: 'Fractional weighted truncation, also in a band or a window',
    focus: ['weights', 'band', 'window'],
  },
  {
    ...truncation,
    name: 'frac-disc',
    aliases: ['disc'],
    title: 'Fractional truncation on a disc',
    guarantees: ['stable', 'error bound'],
    cost: 'one Schur form',
    paper: 'none',
    implementation: '@mor/fractional: fractionalDiscTruncation',
    prepare: byAnalysis(fractionalDiscAnalysis),
  },
  {
    ...rational('hankel'),
    name: 'frac-fmr-bt',
    aliases: ['fmr-bt', 'fmr-fw', 'rational'],
    title: 'Fractional to ordinary, by the Hankel matrix',
    focus: ['weights', 'band'],
    guarantees: ['stable with at most one weight'],
  },
  {
    ...rational('cross-gramian'),
    name: 'frac-cross-gramian',
    aliases: ['fmr-fw-cross', 'cross-gramian'],
    title: 'Fractional to ordinary, by the weighted cross Gramian',
    focus: ['weights'],
    parameters: ['length', 'maxOrder', 'sampleTime', 'gamma', 'projection'],
  },
];
