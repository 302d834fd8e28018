import { Complex } from '@mor/linalg';
import { exactResponse } from '../design/exact.js';
import type { FopidParameters } from '../design/parameters.js';
import type { CircleFunction } from './margins.js';

const wrap = (angle: number): number => angle - 2 * Math.PI * Math.round(angle / (2 * Math.PI));

/**
 * Whether the exact controller stabilises the plant P with the given poles. The characteristic function
 * χ = Π (1 − pole/z) · (1 − 1/z)^λ · (1 + C P) is analytic outside the unit circle and continuous on it, even for
 * integrating or unstable plants. It has no zeros there if its phase returns from θ = 0 to π without a turn.
 */
export function stabilizesExactly(
  parameters: FopidParameters,
  plant: CircleFunction,
  poles: readonly Complex[],
  grid: readonly number[],
): boolean {
  const { ki, lambda, kp } = parameters;
  const polePhase = (theta: number): number => {
    const w = Complex.of(-2 * Math.sin(theta / 2) ** 2, Math.sin(theta));
    return poles.reduce((sum, { re, im }) => sum + Math.atan2(w.im - im, w.re + (1 - re)) - theta, 0);
  };
  const phase = (theta: number): number => {
    const { re, im } = Complex.multiply(exactResponse(parameters, theta), plant(theta));
    return polePhase(theta) + (ki && (lambda * (Math.PI - theta)) / 2) + Math.atan2(im, 1 + re);
  };
  // A jump that no refinement resolves is a zero on the circle; it counts as NaN.
  const turn = (low: number, high: number, from: number, to: number, depth: number): number => {
    if (Math.abs(wrap(to - from)) < 0.5) return wrap(to - from);
    if (depth === 0 || Number.isNaN(to - from)) return NaN;
    const middle = (low + high) / 2;
    const between = phase(middle);
    const first = turn(low, middle, from, between, depth - 1);
    return Number.isNaN(first) ? NaN : first + turn(middle, high, between, to, depth - 1);
  };

  // Below the grid the plant's polynomials are constant, and χ runs straight to its real value at z = 1.
  const slowest = plant(grid[0]);
  const limit =
    polePhase(grid[0]) +
    Complex.arg(ki ? Complex.scale(slowest, ki) : Complex.of(1 + kp * slowest.re, kp * slowest.im));
  if (Math.abs(Math.sin(limit)) > 0.9) return false;
  const phases = grid.map(phase);
  let total = wrap(phases[0] - limit);
  for (let i = 1; i < grid.length; i++) total += turn(grid[i - 1], grid[i], phases[i - 1], phases[i], 30);
  return Math.abs(total) < Math.PI / 2;
}
