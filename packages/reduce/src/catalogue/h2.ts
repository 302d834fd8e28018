import { approximateTruncation, cure, irka, isrka, polish, pork, relativeIrka } from '@mor/h2opt';
import { byFunction, defaults, type LinearMethod } from './method.js';

/** The parameters of every fixed-point iteration. */
export const iterationParameters: readonly string[] = ['maxIterations', 'poleTolerance'];

const h2 = { ...defaults, family: 'H2 methods', sparse: true, cost: 'shifted solves in each iteration' };
const iterating = {
  ...h2,
  parameters: [...iterationParameters, 'reflectUnstable', 'requireStable', 'refit'],
  implementation: '@mor/h2opt: irka',
  prepare: byFunction(irka),
};
const pseudoOptimal = {
  ...h2,
  guarantees: ['stable', 'best fit for its poles'],
  parameters: ['side'],
  implementation: '@mor/h2opt: pork',
  prepare: byFunction(pork),
};
const cumulative = {
  ...pseudoOptimal,
  time: 'continuous',
  implementation: '@mor/h2opt: cure',
  prepare: byFunction(cure),
} as const;
const approximate = {
  ...h2,
  implementation: '@mor/h2opt: approximateTruncation',
  prepare: byFunction(approximateTruncation),
};

const inBand = { focus: ['band'], needsFocus: true, paper: 'Zulfiqar, Sreeram and Du 2021' } as const;
const inWindow = { ...inBand, focus: ['window'] } as const;
const weighted = { focus: ['weights'], needsFocus: true, paper: 'Zulfiqar, Sreeram and Du' } as const;
const timeLimitedPork = 'Zulfiqar, Sreeram and Du 2020';

/** Methods that interpolate, or iterate toward an H2 optimum. */
export const h2Methods: readonly LinearMethod[] = [
  {
    ...iterating,
    name: 'irka',
    title: 'Iterative rational Krylov algorithm',
    guarantees: ['stable', 'stationary if converged'],
    paper: 'Gugercin, Antoulas and Beattie 2008',
  },
  {
    ...h2,
    name: 'isrka',
    title: 'Iterative SVD-rational Krylov algorithm',
    guarantees: ['stable'],
    paper: 'Gugercin 2008',
    parameters: iterationParameters,
    implementation: '@mor/h2opt: isrka',
    prepare: byFunction(isrka),
  },
  { ...pseudoOptimal, name: 'pork', title: 'Pseudo-optimal rational Krylov', paper: timeLimitedPork },
  { ...cumulative, name: 'cure', title: 'Cumulative reduction', paper: timeLimitedPork },
  {
    ...h2,
    name: 'polish',
    title: 'IRKA, then quasi-Newton descent to a local optimum',
    focus: ['band', 'window'],
    guarantees: ['stable', 'local optimum if converged'],
    paper: 'none',
    parameters: ['maxIterations'],
    implementation: '@mor/h2opt: polish',
    prepare: (system, { band, window, solver, onProgress, signal, ...steps }) => ({
      reduce({ order }) {
        const options = { band, window, solver, onProgress, signal, requireStable: !steps.allowUnstable };
        return polish(system, irka(system, { ...options, order }).model, { ...steps, ...options });
      },
    }),
  },
  {
    ...pseudoOptimal,
    ...weighted,
    name: 'powi',
    aliases: ['i-powi', 'o-powi'],
    title: 'Pseudo-optimal weighted interpolation, for one weight',
    parameters: ['side', 'feedthrough'],
  },
  {
    ...iterating,
    ...weighted,
    name: 'd-powi',
    aliases: ['nowi'],
    title: 'Iterative weighted interpolation',
    guarantees: ['stable'],
    parameters: [...iterating.parameters, 'feedthrough'],
  },
  { ...approximate, ...weighted, name: 'a-fwbt', title: 'Approximate weighted truncation' },
  {
    ...iterating,
    ...inBand,
    name: 'flitia',
    aliases: ['flhmor', 'fltsia', 'flirka'],
    title: 'Band-limited IRKA',
  },
  { ...pseudoOptimal, ...inBand, name: 'flpork', title: 'Band-limited PORK' },
  { ...approximate, ...inBand, name: 'a-flbt', title: 'Approximate band-limited truncation' },
  { ...iterating, ...inWindow, name: 'tlitia', aliases: ['tlhmor', 'tlirka'], title: 'Time-limited IRKA' },
  { ...pseudoOptimal, ...inWindow, name: 'tlpork', title: 'Time-limited PORK', paper: timeLimitedPork },
  {
    ...pseudoOptimal,
    ...inWindow,
    name: 'o-tlpork',
    title: 'Time-limited PORK on the output side',
    paper: timeLimitedPork,
    parameters: [],
    prepare: byFunction(pork, { side: 'output' }),
  },
  {
    ...cumulative,
    ...inWindow,
    name: 'tlcure',
    title: 'Time-limited cumulative reduction',
    paper: timeLimitedPork,
  },
  { ...approximate, ...inWindow, name: 'a-tlbt', title: 'Approximate time-limited truncation' },
  {
    ...h2,
    name: 'tlrhmora',
    aliases: ['relative-irka'],
    family: 'Relative error',
    title: 'Time-limited IRKA for the relative error',
    time: 'continuous',
    focus: ['window'],
    paper: 'Zulfiqar, Du, Song, Xiao and Sreeram',
    parameters: [...iterationParameters, 'weight', 'regularization'],
    implementation: '@mor/h2opt: relativeIrka',
    prepare: byFunction(relativeIrka),
  },
];
