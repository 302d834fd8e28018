import { Complex } from '@mor/linalg';
import { type GridOptions, poles } from '@mor/lti';
import { normalizedBand, requireWholeNumber } from '@mor/lti/internal';
import { operatorSymbol } from '../calculus/symbol.js';
import {
  type FractionalStateSpace,
  inSymbol,
  requireFractional,
  stateOrders,
} from './fractional-state-space.js';

/** An f-pole resonates if its direction is this near, in radians, to that of the symbol of the same size. */
const RESONANT = 0.1;
/** Eigenvalues and angles below this share of their scale are zero but for rounding. */
const ROUNDING = 1e-14;
/** A small order spreads the corners over more decades than a double holds, so they are kept within this factor of 1. */
const WIDEST = 1e100;

/**
 * Ascending frequencies in rad/s for a plot: a logarithmic grid and, for one order, up to `count` resonances. An
 * eigenvalue λ of A shows near |λ|^(1/α), and by default the grid reaches a decade beyond those corners.
 */
export function fractionalFrequencyGrid(
  system: FractionalStateSpace,
  { count = 300, band }: GridOptions = {},
): Float64Array {
  requireFractional(system);
  requireWholeNumber(count, 'The number of frequencies', 2);
  const { alpha, sampleTime } = system;
  if (band) normalizedBand(band, sampleTime);
  const unit = 1 / (sampleTime || 1);
  const all = poles(inSymbol(system));
  const largest = Math.max(...all.map(Complex.abs));
  const found = all.filter((pole) => pole.im >= 0 && Complex.abs(pole) > ROUNDING * largest);
  const orders = [Math.min, Math.max].map((pick) => pick(...stateOrders(system)));
  const corners = found
    .flatMap((pole) => orders.map((order) => Complex.abs(pole) ** (1 / order)))
    .map((corner) => unit * Math.min(Math.max(corner, 1 / WIDEST), WIDEST));
  if (corners.length === 0) corners.push(unit);
  const top = sampleTime > 0 ? Math.PI * unit : 10 * Math.max(...corners, band?.[0] ?? 0);
  const high = band && band[1] < Infinity ? band[1] : top;
  const low = band?.[0] || Math.min(Math.min(...corners) / 10, high / 100);

  const spaced = Array.from({ length: count }, (_, k) =>
    k === count - 1 ? high : low * (high / low) ** (k / (count - 1)),
  );
  const approaches = typeof alpha === 'number' ? found.map((pole) => approach(pole, alpha, sampleTime)) : [];
  const resonances = approaches
    .filter(({ frequency, angle }) => angle < RESONANT && frequency > low && frequency < high)
    .sort((a, b) => a.angle - b.angle)
    .slice(0, count)
    .map(({ frequency }) => frequency);
  const onBoundary = approaches.filter(({ angle }) => angle < ROUNDING);
  const clear = [...spaced, ...resonances].map((omega) =>
    onBoundary.some(({ frequency }) => Math.abs(frequency - omega) < 1e-10 * omega)
      ? omega * (1 - 1e-6)
      : omega,
  );
  return Float64Array.from(new Set(clear)).sort();
}

/** The frequency in rad/s at which the symbol has the size of an f-pole, and the angle between the two there. */
function approach(pole: Complex, alpha: number, sampleTime: number): { frequency: number; angle: number } {
  const corner = Complex.abs(pole) ** (1 / alpha);
  const at = sampleTime > 0 ? 2 * Math.asin(Math.min(1, corner / 2)) : corner;
  const direction = Complex.arg(operatorSymbol(alpha, sampleTime).at(at));
  return {
    frequency: at / (sampleTime || 1),
    angle: Math.abs(Math.abs(Complex.arg(pole)) - Math.abs(direction)),
  };
}
