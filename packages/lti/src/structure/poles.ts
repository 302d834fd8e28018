import { Complex, eigenvaluesNear, MorError, type RunOptions } from '@mor/linalg';
import { attempt, GAVE_UP } from '@mor/linalg/internal';
import { sparseStandIn } from '../gramians/stand-in.js';
import { reusable } from '../model/reusable.js';
import type { StateSpace } from '../model/state-space.js';
import { requireWholeNumber } from '../reduction/target.js';
import { schurRealization, unstablePolesOf } from '../schur/realization.js';
import { pencilOf, type SolverOptions, usesSparseSolver } from './solver.js';
import { denseVerdict, leastStableFirst, type Stability, verdictOf } from './stability.js';

/** All the poles, the eigenvalues of `E⁻¹A`, from the least stable to the most. For a large model see {@link nearestPoles}. */
export function poles(system: StateSpace): Complex[] {
  return leastStableFirst(schurRealization(system).poles, system.sampleTime);
}

/** Options of {@link nearestPoles}. */
export interface NearestPoleOptions extends SolverOptions, RunOptions {
  /** Default: 6. */
  readonly count?: number;
  /** Default: zero frequency, which gives the slowest poles. */
  readonly point?: Complex;
}

/** The poles nearest to a point, nearest first. The sparse solver may list a repeated pole only once. */
export function nearestPoles(system: StateSpace, options: NearestPoleOptions = {}): Complex[] {
  const isSparse = usesSparseSolver(system, options.solver);
  const { count = 6, point = Complex.of(Number(system.sampleTime > 0)), onProgress, signal } = options;
  requireWholeNumber(count, 'The number of poles');
  if (!Number.isFinite(point.re + point.im))
    throw new MorError('invalid-argument', 'The point must be a finite { re, im } pair.');
  if (isSparse)
    return eigenvaluesNear(pencilOf(system), point, Math.min(count, system.states), { onProgress, signal });
  const distance = (pole: Complex): number => Complex.abs(Complex.subtract(pole, point));
  return poles(system)
    .sort((a, b) => distance(a) - distance(b))
    .slice(0, count);
}

/**
 * Whether every pole lies strictly inside the stable region: yes, no, or undecided with the reason. Each pole is judged
 * by how far rounding the entries of the model could move it.
 */
export function stability(given: StateSpace, options: SolverOptions & RunOptions = {}): Stability {
  const system = reusable(given);
  const found = verdictOf(system, options);
  if (found.verdict !== 'unstable' || !usesSparseSolver(system, options.solver)) return found;
  // The sparse verdict stops at the first unstable poles. Splitting them off finds the others.
  const small = attempt(() => sparseStandIn(system, options), GAVE_UP);
  if (!small) return denseVerdict(system);
  const all = small instanceof MorError ? [] : unstablePolesOf(small.realization);
  if (all.length === 0) return { ...found, exact: false };
  return { ...found, unstablePoles: leastStableFirst(all, system.sampleTime) };
}
