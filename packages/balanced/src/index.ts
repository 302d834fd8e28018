export type {
  BalancedAnalysis,
  BalancedOptions,
  BalancedResult,
  BalancedTarget,
  Technique,
} from './engine/analysis.js';
export {
  type AnalysisOptions,
  balancedAnalysis,
  balancedResidualization,
  balancedTruncation,
  hankelNormApproximation,
  hankelSingularValues,
  type PlainOptions,
} from './plain/methods.js';

export {
  firModel,
  type FirModel,
  type FourierOptions,
  fourierReduction,
  type FourierResult,
} from './fir/fourier.js';
export type { FirOptions, FirWeights, SampledResponse } from './fir/source.js';
export type { Taps } from './fir/taps.js';

export type { Repair, RepairOptions } from './gramians/repair.js';
export type { FocusedAnalysis, FocusedResult, Weights } from './gramians/sides.js';
export {
  weightedAnalysis,
  type WeightedAnalysisOptions,
  type WeightedOptions,
  weightedTruncation,
  type WeightedVariant,
} from './weighted/methods.js';

export {
  crossGramianAnalysis,
  type CrossGramianOptions,
  crossGramianTruncation,
} from './limited/cross-gramian.js';
export {
  type DecayBound,
  type PowerBound,
  type TimeLimitedDiagnostics,
  timeLimitedDiagnostics,
} from './limited/diagnostics.js';
export type { DominantAnalysis, DominantResult } from './limited/dominant.js';
export {
  frequencyLimitedAnalysis,
  type FrequencyLimitedOptions,
  frequencyLimitedTruncation,
  type LimitedOptions,
  timeLimitedAnalysis,
  type TimeLimitedOptions,
  timeLimitedTruncation,
} from './limited/methods.js';
export {
  type BandAndWindow,
  timeFrequencyAnalysis,
  timeFrequencyGramians,
  type TimeFrequencyOptions,
  timeFrequencyTruncation,
} from './limited/time-frequency.js';

export { type PassiveResult, positiveRealAnalysis, positiveRealTruncation } from './passive/methods.js';
export type {
  GramianKind,
  PassiveAnalysisOptions,
  PassiveOptions,
  PassiveVariant,
} from './passive/options.js';
export { type Passivity, passivity } from './passive/passivity.js';
export {
  stochasticAnalysis,
  type StochasticOptions,
  type StochasticResult,
  stochasticTruncation,
} from './stochastic/methods.js';
