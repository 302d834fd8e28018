import { Complex } from '@mor/linalg';
import { type SchurRealization, stabilityDepth } from '@mor/lti/internal';

/** What the steps from a Schur form to a reduced model lose even on a well-conditioned one. */
const LEAST = 1e-13;
/** Those steps round about as the Schur form does, some times over, and a peak gain is up to 2 Σσ. */
const GROWTH = 32;

/**
 * The share of the largest singular value that rounding may add to the error of a model that is reduced from this
 * form. It is known beforehand, and owes nothing to a measurement of that error.
 */
export function resolutionOf({ system, poles, accuracy }: SchurRealization): number {
  // A projection moves a pole by the rounding of its size, which changes the peak of one very near the boundary.
  const { sampleTime } = system;
  const sharpness = poles.map(
    (pole) => (sampleTime > 0 ? 1 : Complex.abs(pole)) / stabilityDepth(pole, sampleTime),
  );
  return (
    LEAST + GROWTH * (accuracy + Number.EPSILON * sharpness.reduce((most, value) => Math.max(most, value), 0))
  );
}
