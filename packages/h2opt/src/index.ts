export { type LqgOptions, lqgController } from './controller/lqg.js';
export {
  closedLoopWeight,
  type ControllerOptions,
  type ControllerResult,
  reduceController,
} from './controller/reduce-controller.js';
export type { Gradient } from './engine/gradient.js';
export type { IterationOptions, IterationResult } from './engine/iterate.js';
export {
  approximateTruncation,
  type ApproximateTruncationOptions,
  type ApproximateTruncationResult,
} from './linear/approximate-truncation.js';
export { cure, type CureOptions, type CureResult } from './linear/cure.js';
export type { Feedthrough } from './linear/feedthrough.js';
export { h2Gradient } from './linear/gradient.js';
export { irka, type IrkaOptions, isrka, type IsrkaOptions } from './linear/irka.js';
export type { InterpolationPoints } from './linear/points.js';
export { polish } from './linear/polish.js';
export { approximateGramianFactor, pork, type PorkOptions, type SideOptions } from './linear/pork.js';
export { type ImproveOptions, refit, type RefitOptions } from './linear/refit.js';
export type { StartOptions } from './linear/start.js';
export type { H2Options } from './linear/workspace.js';
export { type InverseOptions, inverseWeight } from './relative/inverse-weight.js';
export {
  type RelativeError,
  relativeH2Error,
  relativeH2Gradient,
  type RelativeOptions,
} from './relative/relative-error.js';
export { relativeIrka, type RelativeIrkaOptions, type RelativeIrkaResult } from './relative/relative-irka.js';
