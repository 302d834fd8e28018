// Plumbing for the other @mor packages. It may change in any release.
export { hankelApproximant } from './engine/hankel-norm.js';
export { residualize } from './engine/residualize.js';
export { type FirAnalysis, firAnalysis, projectFir } from './fir/analysis.js';
export { packTaps } from './fir/taps.js';
export { cascadeGramian } from './gramians/cascade.js';
export { repairSource, requireRepair } from './gramians/repair.js';
export type { Source } from './gramians/source.js';
export { outerInverse, withInvertibleFeedthrough } from './stochastic/spectral-factor.js';
