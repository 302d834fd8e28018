// Plumbing for the other @mor packages. It may change in any release.
export { requireDenseSize } from './model/standard-form.js';
export {
  describeTime,
  requireSameTime,
  requireSampleTime,
  requireStateSpace,
  requireTimeDomain,
} from './model/state-space.js';
export {
  applyTransposed,
  countNonzeros,
  forEachEntry,
  isSymmetric,
  requireFiniteEntries,
  toDense,
  transposed,
} from './model/system-matrix.js';
export { normalizedBand, normalizedWindow, requireFocusFits } from './reduction/focus.js';
export { checkpoint } from './reduction/progress.js';
export {
  requireChoice,
  requireOrder,
  requirePositive,
  requireTarget,
  requireWholeNumber,
} from './reduction/target.js';
