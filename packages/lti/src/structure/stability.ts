import { Complex, eigenvaluesNear, MorError, pencilStability, type RunOptions } from '@mor/linalg';
import { remembered } from '../model/reusable.js';
import type { StateSpace } from '../model/state-space.js';
import { requireWholeNumber } from '../reduction/target.js';
import { schurRealization, stabilityDepth, unstablePolesOf } from './schur-form.js';
import { isQuickWhenDense, pencilOf, type SolverOptions, usesSparseSolver } from './solver.js';

/** A stability verdict. */
export interface Stability {
  readonly stable: boolean;
  /** False where only some poles of a large sparse model were examined. */
  readonly exact: boolean;
  /** The poles on the boundary or beyond it, the most unstable first. The sparse solver finds only some. */
  readonly unstablePoles: readonly Complex[];
}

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

/** Whether every pole lies strictly inside the stable region. One within rounding of the boundary does not. */
export function stability(system: StateSpace, options: SolverOptions & RunOptions = {}): Stability {
  const { solver, onProgress, signal } = options;
  if (usesSparseSolver(system, solver)) {
    const { stable, exact, conclusive, poles } = remembered(system, 'sparse stability', () =>
      pencilStability(pencilOf(system), { discrete: system.sampleTime > 0, onProgress, signal }),
    );
    if ((stable && conclusive) || !isQuickWhenDense(system, solver))
      return { stable, exact, unstablePoles: leastStableFirst(poles, system.sampleTime) };
  }
  const unstablePoles = leastStableFirst(unstablePolesOf(schurRealization(system)), system.sampleTime);
  return { stable: unstablePoles.length === 0, exact: true, unstablePoles };
}

/** The verdict of {@link stability} alone. */
export function isStable(system: StateSpace, options: SolverOptions & RunOptions = {}): boolean {
  return stability(system, options).stable;
}

/** Throws unless the model is stable, naming its worst pole. `name` starts the sentence. */
export function requireStable(
  system: StateSpace,
  name: string,
  advice: string = '',
  options: SolverOptions & RunOptions = {},
): void {
  const { stable, unstablePoles } = stability(system, options);
  if (stable) return;
  const region = system.sampleTime > 0 ? 'inside the unit circle' : 'in the left half-plane';
  const fault = unstablePoles.length > 0 ? `its pole ${Complex.format(unstablePoles[0])} is` : 'a pole is';
  throw new MorError(
    'unstable',
    `${name} must be stable, but ${fault} not strictly ${region}. ${advice}`.trim(),
  );
}

function leastStableFirst(list: readonly Complex[], sampleTime: number): Complex[] {
  return list
    .map(({ re, im }) => ({ re, im }))
    .sort((a, b) => stabilityDepth(a, sampleTime) - stabilityDepth(b, sampleTime) || b.im - a.im);
}
