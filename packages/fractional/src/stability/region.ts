import { Complex } from '@mor/linalg';
import { goldenMaximum } from '@mor/lti/internal';
import type { MemoryOptions } from '../calculus/coefficients.js';
import { operatorSymbol, symbolAtFrequency } from '../calculus/symbol.js';
import { requireAlpha, requireFiniteList } from '../checks.js';

/** Options of {@link stabilityContour}. */
export interface ContourOptions extends MemoryOptions {
  /** The angles φ in rad/sample. Default: 513 from 0 to 2π, denser at the ends, where the curve moves fastest. */
  readonly angles?: ArrayLike<number>;
}

/**
 * The boundary w(exp(jφ)) of the region of stable f-poles, for plots. Add 1 to compare it with the eigenvalues
 * of A + I. A polygon through these points is no safe test: use `fractionalStability`.
 */
export function stabilityContour(alpha: number, options: ContourOptions = {}): Complex[] {
  requireAlpha(alpha);
  const angles =
    options.angles ?? Array.from({ length: 513 }, (_, k) => Math.PI * (1 - Math.cos((Math.PI * k) / 512)));
  requireFiniteList(angles, 'angles');
  const symbol = operatorSymbol(alpha, 1, options);
  return Array.from(angles, (angle) => symbolAtFrequency(symbol, angle));
}

/**
 * The radius R(ψ) = (2 sin((|ψ| − απ/2) / (2 − α)))^α of the full-memory stability region in the direction
 * −π ≤ ψ ≤ π, or 0 where |ψ| ≤ απ/2. An f-pole λ is stable exactly when 0 < |λ| < R(arg λ).
 */
export function stabilityRadius(alpha: number, direction: number): number {
  requireAlpha(alpha);
  return (2 * Math.sin(contourAngle(alpha, direction) / 2)) ** alpha;
}

/** The distance from an f-pole to the boundary of the full-memory region; negative outside. */
export function signedDistance(alpha: number, fPole: Complex): number {
  const point = { re: fPole.re, im: Math.abs(fPole.im) };
  const [modulus, direction] = [Complex.abs(point), Complex.arg(point)];
  const symbol = operatorSymbol(alpha);
  const nearness = (angle: number): number => -Complex.abs(Complex.subtract(symbol.at(angle), point));

  // The contour points on the same ray and on the same circle are the near ones when the distance is small.
  const sameCircle = 2 * Math.asin(Math.min(1, modulus ** (1 / alpha) / 2));
  const coarse = Array.from({ length: 33 }, (_, k) => (Math.PI * k) / 32);
  const angles = [...new Set([contourAngle(alpha, direction), sameCircle, ...coarse])].sort((a, b) => a - b);
  const values = angles.map(nearness);
  const best = values.indexOf(Math.max(...values));
  const refined = [angles[best - 1], angles[best + 1]]
    .filter((neighbour) => neighbour !== undefined)
    .map((neighbour) => {
      const [low, high] = [Math.min(neighbour, angles[best]), Math.max(neighbour, angles[best])];
      return goldenMaximum(nearness, low, high).value;
    });
  const distance = -Math.max(values[best], ...refined);
  return modulus < stabilityRadius(alpha, direction) ? distance : -distance;
}

/** The distance from an f-pole to the edge of the continuous-time sector |arg λ| > απ/2; negative outside. */
export function signedSectorDistance(alpha: number, fPole: Complex): number {
  const excess = Math.abs(Complex.arg(fPole)) - (alpha * Math.PI) / 2;
  return Complex.abs(fPole) * Math.sin(Math.max(-Math.PI / 2, Math.min(Math.PI / 2, excess)));
}

/** The φ at which the contour crosses the ray of the given direction; 0 if it does not. */
function contourAngle(alpha: number, direction: number): number {
  return Math.min(Math.PI, Math.max(0, (2 * Math.abs(direction) - alpha * Math.PI) / (2 - alpha)));
}
