export { type Decomposition, decomposeRoesser, joinFactors } from './model/factors.js';
export {
  roesserFromKernel,
  roesserFromTransferFunction,
  type SeparableTransferFunction,
} from './model/realize.js';
export {
  exchangeDirections,
  isRoesser,
  isSeparable,
  type Pair,
  roesser,
  type Roesser,
  type RoesserInput,
} from './model/roesser.js';
export { type BoundaryStates, type RoesserSimulation, simulateRoesser } from './model/simulate.js';

export {
  roesserError,
  type RoesserErrorOptions,
  type RoesserFocus,
  roesserSupNorm,
} from './response/error.js';
export { roesserResponse } from './response/frequency-response.js';
export { type RoesserStability, roesserStability } from './response/stability.js';
export type { SupNorm } from './response/surface.js';

export {
  reduceRoesser,
  type RoesserAnalysis,
  roesserAnalysis,
  type RoesserAnalysisOptions,
  type RoesserMethod,
  type RoesserReduction,
} from './reduction/reduce.js';
export type { RoesserTarget } from './reduction/target.js';

export {
  type FilterPart,
  type ImageFilter,
  kernelFilter,
  type KernelOptions,
  type Runs,
} from './image/filter.js';
export { filterError, filterImage, type FilterImageOptions, filterResponse } from './image/filter-image.js';
export type { PixelArray, PixelImage } from './image/pixels.js';
export {
  type FilterCost,
  type KernelAnalysis,
  kernelAnalysis,
  type KernelAnalysisOptions,
  type KernelReduction,
  reduceKernel,
} from './image/reduce-kernel.js';
export type { Border } from './image/sweep.js';
