import { Complex } from '@mor/linalg';
import { type SchurRealization, stabilityDepth } from '@mor/lti/internal';

/** What the steps from a Schur form to a reduced model lose even on a well-conditioned one. */
const LEAST = 2e-14;
/** Those steps round about as the Schur form does, some times over. */
const GROWTH = 8;

/**
 * The share of the largest singular value that rounding may add to the error of a model that is reduced from this
 * form. It is known beforehand, and owes nothing to a measurement of that error. If the form is a part of a model,
 * `dominance` is how many times larger the whole is, to which its accuracy refers.
 */
export function resolutionOf({ system, poles, accuracy }: SchurRealization, dominance: number = 1): number {
  const { sampleTime } = system;
  const largest = (values: readonly number[]): number =>
    values.reduce((most, value) => Math.max(most, value), 0);
  const sizes = poles.map((pole) => (sampleTime > 0 ? 1 : Complex.abs(pole)));
  // A projection moves a pole by the rounding of its size, which changes the peak of one very near the boundary.
  const sharpness = largest(poles.map((pole, i) => sizes[i] / stabilityDepth(pole, sampleTime)));
  // Balanced states are graded like the poles, so a slow one feels only the root of the stiffness.
  const stiffness = Math.sqrt(largest(sizes) * largest(sizes.map((size) => 1 / size)));
  return LEAST + GROWTH * (accuracy * dominance + Number.EPSILON * (sharpness + stiffness));
}
