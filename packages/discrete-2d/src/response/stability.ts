import { Complex, eigenvalues, MorError } from '@mor/linalg';
import { sampledMaximum } from '@mor/lti/internal';
import { isSeparable, type Roesser } from '../model/roesser.js';
import { eliminateHorizontal, realForm } from './frequency-response.js';
import { frequencyGrid, largestModulus } from './grid.js';

/** A pole of this modulus cannot be told from one on the unit circle. */
const STABLE_RADIUS = 1 - 1e-12;

/** The verdict of {@link roesserStability}. */
export interface RoesserStability {
  readonly stable: boolean;
  /** The largest pole modulus that was found; the model is stable if it is below 1. */
  readonly spectralRadius: number;
  /** True if eigenvalues decided; false if a sweep over frequency did. */
  readonly exact: boolean;
  /** One sentence on what was judged. */
  readonly summary: string;
}

/**
 * Whether bounded inputs give bounded states. A separable model is stable exactly when A1 and A4 are. Otherwise
 * A4 + A3 (z I − A1)⁻¹ A2 must also be stable for all |z| = 1, which is swept; a stable whole A is not enough.
 */
export function roesserStability(model: Roesser): RoesserStability {
  const separable = isSeparable(model);
  const poles = [model.A1, model.A4].map((A) => eigenvalues(A));
  const radii = poles.map(largestModulus);
  let spectralRadius = Math.max(...radii);
  let subject = radii[0] >= radii[1] ? 'A1' : 'A4';
  const exact = separable || spectralRadius >= STABLE_RADIUS;
  if (!exact) {
    const m = model.order[1];
    const radiusAt = (omega: number): number => {
      const [system] = eliminateHorizontal(model, [Complex.polar(1, omega)]);
      return largestModulus(eigenvalues(realForm(system.map((part) => part.slice(0, m, 0, m)))));
    };
    const peak = sampledMaximum(radiusAt, frequencyGrid(poles[0]));
    if (peak.value > spectralRadius) {
      spectralRadius = peak.value;
      subject = `A4 + A3 (z I − A1)⁻¹ A2 at ω₁ = ${Number(peak.at.toFixed(6))}`;
    }
  }
  const stable = spectralRadius < STABLE_RADIUS;
  const summary = `${stable ? 'stable' : 'unstable'}: ${subject} has the spectral radius ${Number(spectralRadius.toPrecision(6))}`;
  return { stable, spectralRadius, exact, summary };
}

/** Throws unless the model is stable; `name` opens the message and `advice` ends it. */
export function requireStable(model: Roesser, name: string, advice: string): void {
  const { stable, summary } = roesserStability(model);
  if (!stable) throw new MorError('unstable', `${name} is ${summary}. ${advice}`);
}
