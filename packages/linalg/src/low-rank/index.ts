export { checkpoint, type Progress, type RunOptions } from '../progress.js';
export { type BalancedPencil, balancePencil } from './balance.js';
export { eigenvaluesNear, type PencilStability, pencilStability } from './eigenvalues.js';
export { type BandProjection, bandProjections } from './krylov/band.js';
export { exponentialAction } from './krylov/exponential.js';
export {
  type LowRankFactor,
  lowRankGramians,
  lowRankLyapunov,
  type LowRankLyapunovOptions,
} from './lyapunov.js';
export type { IterationOptions, LowRankOptions } from './options.js';
export type { SteinSolution } from './stein/solution.js';
export { lowRankStein, type LowRankSteinOptions } from './stein/stein.js';
export { compressSignedFactor, type SignedFactor } from './tall.js';
