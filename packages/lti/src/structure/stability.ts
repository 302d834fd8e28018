import { Complex, MorError, pencilStability, type RunOptions } from '@mor/linalg';
import { remembered } from '../model/reusable.js';
import type { StateSpace } from '../model/state-space.js';
import { schurRealization, stabilityDepth, unstablePolesOf } from './schur-form.js';
import { isQuickWhenDense, pencilOf, type SolverOptions, usesSparseSolver } from './solver.js';

/** A stability verdict. */
export interface Stability {
  readonly stable: boolean;
  /** False where only some poles of a large sparse model were examined. */
  readonly exact: boolean;
  /** The poles on the boundary or beyond it, the most unstable first. Only some of them, if not `exact`. */
  readonly unstablePoles: readonly Complex[];
}

/** The verdict of `stability`, for which the sparse solver stops at the first unstable poles that it finds. */
export function verdictOf(system: StateSpace, options: SolverOptions & RunOptions = {}): Stability {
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

/** The verdict of `stability` alone, which for an unstable sparse model is quicker. */
export function isStable(system: StateSpace, options: SolverOptions & RunOptions = {}): boolean {
  return verdictOf(system, options).stable;
}

/** Throws unless the model is stable, naming its worst pole. `name` starts the sentence. */
export function requireStable(
  system: StateSpace,
  name: string,
  advice: string = '',
  options: SolverOptions & RunOptions = {},
): void {
  const { stable, unstablePoles } = verdictOf(system, options);
  if (stable) return;
  const region = system.sampleTime > 0 ? 'inside the unit circle' : 'in the left half-plane';
  const fault = unstablePoles.length > 0 ? `its pole ${Complex.format(unstablePoles[0])} is` : 'a pole is';
  throw new MorError(
    'unstable',
    `${name} must be stable, but ${fault} not strictly ${region}. ${advice}`.trim(),
  );
}

/** A copy of the poles, by rising depth in the stable region. */
export function leastStableFirst(list: readonly Complex[], sampleTime: number): Complex[] {
  return list
    .map(({ re, im }) => ({ re, im }))
    .sort((a, b) => stabilityDepth(a, sampleTime) - stabilityDepth(b, sampleTime) || b.im - a.im);
}
