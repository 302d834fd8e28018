export {
  grunwaldCoefficients,
  memoryCoefficients,
  type MemoryOptions,
  memoryResidual,
} from './calculus/coefficients.js';
export { type DifferenceOptions, fractionalDifference, fractionalSum } from './calculus/difference.js';

export { finiteMemoryModel, type FiniteMemoryOptions } from './model/finite-memory.js';
export {
  discretizeFractional,
  type FractionalStateSpace,
  fractionalStateSpace,
  type FractionalStateSpaceInput,
  isFractional,
} from './model/fractional-state-space.js';
export { fractionalFrequencyGrid } from './model/grid.js';
export { fractionalDcGain, fractionalDirectResponse, fractionalFrequencyResponse } from './model/response.js';
export {
  fractionalImpulseResponse,
  type FractionalSimulation,
  type FractionalSimulationOptions,
  simulateFractional,
} from './model/simulate.js';

export { maxStableSampleTime, stableOrderRange } from './stability/limits.js';
export { type NormTest, normTest, type NormTestOptions } from './stability/norm-test.js';
export { fPoles, fZeros, isMinimumPhase } from './stability/poles.js';
export { type ContourOptions, stabilityContour, stabilityRadius } from './stability/region.js';
export { finiteMemoryRoots, schurCohnTest, unstableRoots } from './stability/roots.js';
export { steadyStateError } from './stability/steady-state.js';
export {
  type FractionalStability,
  fractionalStability,
  type FractionalStabilityOptions,
  type JudgedPole,
} from './stability/verdict.js';

export {
  fractionalError,
  type FractionalErrorMeter,
  fractionalErrorMeter,
  type FractionalErrorOptions,
} from './measure/error.js';
export type { FractionalFocus, FractionalWeight } from './measure/focus.js';

export {
  type Disc,
  type DiscOptions,
  fractionalDiscAnalysis,
  fractionalDiscTruncation,
} from './reduction/disc.js';
export type { FractionalGramianOptions } from './reduction/gramians.js';
export {
  type FractionalAnalysis,
  fractionalAnalysis,
  type FractionalAnalysisOptions,
  type FractionalReduction,
  fractionalTruncation,
} from './reduction/truncation.js';

export { augmentedCrossGramian } from './approximation/cross-gramian.js';
export type { CrossGramianOptions, CrossProjection } from './approximation/cross-projection.js';
export {
  type RationalAnalysis,
  rationalAnalysis,
  type RationalApproximation,
  rationalApproximation,
  type RationalOptions,
} from './approximation/rational.js';
export {
  crossGramianReduction,
  type CrossGramianReductionOptions,
  type FirApproximation,
} from './approximation/result.js';
export type { ApproximationWeight } from './approximation/weights.js';
