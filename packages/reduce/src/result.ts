import type { IterativeResult, ModelError, ReductionResult } from '@mor/lti';
import type { Model, Order } from './model.js';

/** A model that was tried. */
export interface Candidate {
  /** A name from `methods`, and what was done to its result, such as `flbt+refit`. */
  readonly method: string;
  /** `null` if the method failed. */
  readonly order: Order | null;
  readonly stable: boolean | null;
  /** A peak error is certified only for the candidates that could have won. */
  readonly error: ModelError | null;
  /** Why it could not be chosen, whatever its error; otherwise `null`. */
  readonly rejected: string | null;
}

/** What a method reports beyond the common fields, by name. */
export type Details = Readonly<Record<string, number | boolean>>;

/** A reduced model with its evidence. The fields of an iteration are present if the method iterates. */
export interface Reduction<Reduced extends Model = Model>
  extends
    ReductionResult<Reduced>,
    Partial<Pick<IterativeResult, 'converged' | 'iterations' | 'stopReason'>> {
  /** The method that gave the model; never `auto`. */
  readonly method: string;
  readonly order: Order;
  readonly error: ModelError;
  /** An a priori bound on `error.absolute`, or `null`. A bound on another norm is in `details.peakErrorBound`. */
  readonly errorBound: number | null;
  /** Of the balancing behind the result, descending; for a 2-D model, a list for each direction. */
  readonly singularValues: readonly Float64Array[];
  /** The verified properties, such as `passive` and `dcError`, and a controller's `closedLoopStable` and `certified`. */
  readonly details: Details;
  /** Everything that was tried, in turn. */
  readonly candidates: readonly Candidate[];
}

/** What a method hands to the front door. */
export interface Outcome<Reduced extends Model = Model>
  extends ReductionResult<Reduced>, Pick<Reduction, 'converged' | 'iterations' | 'stopReason'> {
  readonly singularValues?: Float64Array | readonly Float64Array[];
  /** Present if the method has measured it already. */
  readonly error?: ModelError;
  readonly details?: Details;
}
