import type { Model, ReduceOptions } from '../../src/index.js';
import { linearDistance, type LinearMeasure } from './linear-norms.js';
import type { Linear } from './linear.js';
import { bilinearDistance, quadraticDistance } from './nonlinear-norms.js';
import { type Planar, planarDistance, type PlanarMeasure } from './planar.js';

/** What to measure. */
export type Measure = Pick<ReduceOptions, 'band' | 'window' | 'inputWeight' | 'outputWeight' | 'plant'> &
  Required<Pick<ReduceOptions, 'norm'>>;

/**
 * The norm of the full model less the reduced one, or with none of the full model. It evaluates the responses whether
 * or not they are stable.
 */
export function distance(full: Model, reduced: Model | undefined, measure: Measure): number {
  switch (full.kind) {
    case 'state-space':
    case 'fractional':
      return linearDistance(full, reduced as Linear | undefined, measure as LinearMeasure);
    case 'bilinear':
      return bilinearDistance(full, reduced as typeof full | undefined, measure);
    case 'quadratic-output':
      return quadraticDistance(full, reduced as typeof full | undefined, measure);
    default:
      return planarDistance(full, reduced as Planar | undefined, measure as PlanarMeasure);
  }
}
