export { type ErrorCode, MorError, type Progress, type RunOptions } from '@mor/linalg';

export { dual } from './model/dual.js';
export { difference, feedback, inverseSystem, parallel, series } from './model/interconnect.js';
export { project } from './model/project.js';
export { denseStateLimit, standardForm, type StandardFormOptions } from './model/standard-form.js';
export {
  type DenseStateSpace,
  isStateSpace,
  type StateSpace,
  stateSpace,
  type StateSpaceInput,
  staticGain,
} from './model/state-space.js';
export type { SystemMatrix } from './model/system-matrix.js';
export {
  type Polynomial,
  transferFunction,
  type TransferFunctionInput,
  zeroPoleGain,
  type ZeroPoleGainInput,
} from './model/transfer-function.js';

export type { Band, Focus, TimeWindow } from './reduction/focus.js';
export type { IterativeResult, ReductionResult, StopReason } from './reduction/result.js';
export type { ReductionTarget } from './reduction/target.js';

export { reusable } from './model/reusable.js';
export { scaleStates } from './schur/scaling.js';
export { schurForm } from './schur/realization.js';
export type { Solver, SolverOptions } from './structure/solver.js';
export { type BoundaryOptions, splitStable, type StableSplit } from './schur/split.js';
export { type NearestPoleOptions, nearestPoles, poles, stability } from './structure/poles.js';
export { isStable, type Stability } from './structure/stability.js';
export { transmissionZeros } from './structure/zeros.js';

export {
  dcGain,
  type DirectResponse,
  directResponse,
  evaluate,
  frequencyGrid,
  type FrequencyOptions,
  frequencyResponse,
  type GridOptions,
} from './response/frequency.js';
export {
  type ForcedOptions,
  type ForcedResponse,
  forcedResponse,
  impulseResponse,
  stepResponse,
  type TimeOptions,
  type TimeResponse,
} from './response/time.js';

export { type ConversionOptions, discretize, toContinuous } from './design/discretize.js';
export {
  type ChainOptions,
  heat2d,
  type LadderOptions,
  massSpringDamper,
  penzlModel,
  rlcLadder,
} from './design/examples.js';
export { butterworth, type ButterworthOptions, firFilter } from './design/filters.js';

export {
  type ErrorMeter,
  errorMeter,
  type MeasureOptions,
  type MeasuredNorm,
  h2Norm,
  hinfNorm,
  type ModelError,
  modelError,
  type NormName,
  type NormOptions,
  peakGain,
  systemNorm,
} from './norms/norms.js';
