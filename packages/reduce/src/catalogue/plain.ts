import { balancedAnalysis, fourierReduction, stochasticAnalysis } from '@mor/balanced';
import { byAnalysis, byFunction, defaults, type LinearMethod } from './method.js';

const plain = {
  ...defaults,
  family: 'Plain balancing',
  cost: 'one Schur form, or low-rank ADI',
  sparse: true,
};
const relative = {
  ...defaults,
  family: 'Relative error',
  cost: 'one Riccati equation',
  parameters: ['technique', 'regularization'],
  implementation: '@mor/balanced: stochasticTruncation',
  prepare: byAnalysis(stochasticAnalysis),
};
const fourier = {
  ...defaults,
  family: 'Fourier',
  cost: 'an impulse response, and Lanczos on FFT products',
  sparse: true,
  implementation: '@mor/balanced: fourierReduction',
  prepare: byFunction(fourierReduction),
};

/** Balancing with no focus, for the relative error, and of the impulse response. */
export const plainMethods: readonly LinearMethod[] = [
  {
    ...plain,
    name: 'bt',
    aliases: ['balanced-truncation', 'truncation', 'tbr'],
    title: 'Balanced truncation',
    guarantees: ['stable', 'error bound'],
    paper: 'Moore 1981',
    parameters: ['technique'],
    implementation: '@mor/balanced: balancedTruncation',
    prepare: byAnalysis(balancedAnalysis),
  },
  {
    ...plain,
    name: 'spa',
    aliases: ['balanced-residualization', 'residualization', 'matchdc'],
    title: 'Balanced residualisation (singular perturbation)',
    guarantees: ['stable', 'error bound', 'DC gain'],
    paper: 'Liu and Anderson 1989',
    implementation: '@mor/balanced: balancedResidualization',
    prepare: byAnalysis(balancedAnalysis, { technique: 'residualize' }),
  },
  {
    ...plain,
    name: 'hankel',
    aliases: ['hna', 'ohna', 'hankel-norm'],
    title: 'Optimal Hankel-norm approximation',
    guarantees: ['stable', 'error bound'],
    paper: 'Glover 1984',
    implementation: '@mor/balanced: hankelNormApproximation',
    prepare: byAnalysis(balancedAnalysis, { technique: 'hankel' }),
  },
  {
    ...relative,
    name: 'bst',
    aliases: ['stochastic'],
    title: 'Balanced stochastic truncation',
    guarantees: ['stable', 'relative error bound'],
    paper: 'Desai and Pal 1984',
  },
  {
    ...relative,
    name: 'tlbst',
    title: 'Time-limited stochastic truncation',
    time: 'continuous',
    focus: ['window'],
    needsFocus: true,
    paper: 'Zulfiqar, Du, Song, Xiao and Sreeram',
  },
  {
    ...fourier,
    name: 'fmr-bt',
    aliases: ['fourier', 'fmr'],
    title: 'Fourier reduction',
    guarantees: ['stable'],
    paper: 'Rydel and Stanisławski 2018',
    parameters: ['length', 'tustinPeriod'],
  },
  {
    ...fourier,
    name: 'fmr-fw',
    title: 'Weighted Fourier reduction',
    focus: ['weights'],
    needsFocus: true,
    guarantees: ['stable with one weight'],
    paper: 'Rydel and Stanisławski 2018',
    parameters: ['length', 'tustinPeriod', 'mergeWeights'],
  },
];
