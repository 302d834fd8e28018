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
export * from './fir/index.js';
