import type { DenseStateSpace } from '../model/state-space.js';

/** What every reduction returns. */
export interface ReductionResult<Model = DenseStateSpace> {
  readonly model: Model;
  /** Computed from the poles of the reduced model, never assumed. */
  readonly stable: boolean;
  readonly warnings: readonly string[];
  /** An a priori bound on the absolute error, where one is valid for this input; otherwise `null`. */
  readonly errorBound: number | null;
}

/** Why an iteration ended. */
export type StopReason =
  /** The change fell below the tolerance. */
  | 'converged'
  /** The step budget ran out. */
  | 'max-iterations'
  /** The steps stopped making progress, or began to repeat. */
  | 'stagnated'
  /** A step could not be computed. */
  | 'breakdown';

/** What an iterative reduction returns. */
export interface IterativeResult<Model = DenseStateSpace> extends ReductionResult<Model> {
  readonly converged: boolean;
  readonly iterations: number;
  readonly stopReason: StopReason;
}
