export { checkpoint, type Progress, type RunOptions } from '../progress.js';
export { type BalancedPencil, balancePencil } from './balance.js';
export { eigenvaluesNear } from './eigenvalues.js';
export { type BandProjection, bandProjections } from './krylov/band.js';
export { exponentialAction } from './krylov/exponential.js';
export {
  type LowRankFactor,
  type LowRankGramians,
  lowRankGramians,
  type LowRankGramiansOptions,
  lowRankLyapunov,
  type LowRankLyapunovOptions,
} from './lyapunov.js';
export type { IterationOptions, LowRankOptions } from './options.js';
export { type PencilStability, pencilStability } from './stability/verdict.js';
export type { SteinSolution } from './stein/solution.js';
export { lowRankStein, type LowRankSteinOptions } from './stein/stein.js';
export type { SignedFactor } from './tall.js';
