import type { DenseMatrix } from '@mor/linalg';
import type { DenseStateSpace } from '@mor/lti';

/** The squared error in a focus, and the fixed-pole fit that minimises it. */
export interface Metric {
  /** The squared error, up to a constant of the metric. Infinite where the error is. */
  cost(model: DenseStateSpace): number;
  /** The best C for the A, B and D of the model. */
  fit(model: DenseStateSpace): DenseMatrix;
}
