export type { LimitOptions } from './extended/focus.js';
export type { TruncationResult } from './extended/truncation.js';
export { bandMatrix } from './quadratic/filter.js';
export {
  quadraticError,
  type QuadraticGradient,
  quadraticGradient,
  quadraticNorm,
  quadraticSystemNorm,
} from './quadratic/measure.js';
export {
  type DenseQuadraticModel,
  isQuadraticModel,
  type QuadraticInput,
  type QuadraticModel,
  quadraticModel,
} from './quadratic/model.js';
export type { QuadraticOptions } from './quadratic/problem.js';
export {
  quadraticIrka,
  type QuadraticIrkaOptions,
  quadraticRefit,
  quadraticTruncation,
} from './quadratic/reduce.js';
export { quadraticResponse } from './quadratic/simulate.js';
