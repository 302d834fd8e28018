export { type ErrorCode, MorError } from '@mor/linalg';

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
export type { Progress, RunOptions } from './reduction/progress.js';
export type { IterativeResult, ReductionResult, StopReason } from './reduction/result.js';
export type { ReductionTarget } from './reduction/target.js';
