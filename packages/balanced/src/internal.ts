// Plumbing for the other @mor packages. It may change in any release.
export { analyzeFactors, requireBalancedTarget, type Variant } from './engine/analysis.js';
export { chooseOrder, type OrderRule } from './engine/order.js';
export { residualize } from './engine/residualize.js';
export { type FirAnalysis, firAnalysis, horizonAnalysis, projectFir } from './fir/analysis.js';
export { markovSequence } from './fir/markov.js';
export { packTaps } from './fir/taps.js';
export { cascadeGramian, type CascadeGramian } from './gramians/cascade.js';
export { repairSource, requireRepair, type StandIn } from './gramians/repair.js';
export type { Source } from './gramians/source.js';
export { outerInverse, withInvertibleFeedthrough } from './stochastic/spectral-factor.js';
export { hankelApproximant } from './engine/hankel-norm.js';
