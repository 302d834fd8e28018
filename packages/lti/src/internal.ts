// Plumbing for the other @mor packages. It may change in any release.
export { cascade } from './model/interconnect.js';
export { requireDenseSize } from './model/standard-form.js';
export { describeTime, requireSameTime, requireStateSpace, requireTimeDomain } from './model/state-space.js';
export {
  applyTransposed,
  forEachEntry,
  isSymmetric,
  requireFiniteEntries,
  toDense,
  transposed,
} from './model/system-matrix.js';
export { normalizedBand, normalizedWindow, requireFocusFits } from './reduction/focus.js';
export { checkpoint, countNonzeros } from '@mor/linalg/internal';
export {
  requireChoice,
  requireOrder,
  requirePositive,
  requireTarget,
  requireWholeNumber,
} from './reduction/target.js';
export { bilinearToContinuous, bilinearToDiscrete } from './design/discretize.js';
export { bandGramianFactor, bandOperator, type Limits } from './gramians/band.js';
export { gramianFactors, type PlainGramians, type StandIn } from './gramians/plain.js';
export { truncate } from './gramians/truncate.js';
export { stiffStandIn } from './gramians/stiff.js';
export { bandPanels, gaussLegendre, type QuadratureRule } from './gramians/quadrature.js';
export {
  type Balancing,
  denseGramianFactors,
  gramianFactor,
  type GramianFactors,
  orderWithin,
  squareRootBalancing,
  tailSum,
} from './gramians/square-root.js';
export { horizonStandIn } from './gramians/damped.js';
export { transition, windowGramianFactor } from './gramians/window.js';
export { lazy, remembered } from './model/reusable.js';
export { copyModel } from './model/state-space.js';
export { evaluateDense } from './model/evaluate.js';
export { axisPoint, axisPoles, distanceTo, stabilityDepth } from './schur/boundary.js';
export { applyScaling, stateScaling } from './schur/scaling.js';
export {
  type SchurRealization,
  schurRealization,
  transientForm,
  unstablePolesOf,
} from './schur/realization.js';
export { AGREEMENT, directValue, magnitudeOf, pencilSolver, type Testimony } from './response/witness.js';
export { chooseProbes } from './schur/probes.js';
export { locatedForm, locatedSplit } from './schur/located.js';
export { splitByPoles, stableDecomposition } from './schur/split.js';
export { mayFallBack, pencilOf, quickDenseLimit, usesSparseSolver } from './structure/solver.js';
export { isPresumedStable, quickVerdict, requireStable } from './structure/stability.js';
export { unknownError } from './norms/norms.js';
export { goldenMaximum, type Peak, sampledMaximum } from './norms/peak-search.js';
export { needsStandIn, sparseStandIn, standIn } from './gramians/stand-in.js';
