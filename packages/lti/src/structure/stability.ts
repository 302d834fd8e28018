import { Complex, MorError } from '@mor/linalg';
import type { StateSpace } from '../model/state-space.js';
import { schurRealization, stabilityDepth, unstablePolesOf } from './schur-form.js';

/** A stability verdict. */
export interface Stability {
  readonly stable: boolean;
  /** False where only some poles of a large sparse model were examined. */
  readonly exact: boolean;
  /** The poles found on the boundary or beyond it, the most unstable first. */
  readonly unstablePoles: readonly Complex[];
}

/** All the poles, the eigenvalues of `E⁻¹A`, from the least stable to the most. */
export function poles(system: StateSpace): Complex[] {
  return leastStableFirst(schurRealization(system).poles, system.sampleTime);
}

/** Whether every pole lies strictly inside the stable region. One within rounding of the boundary does not. */
export function stability(system: StateSpace): Stability {
  const unstablePoles = leastStableFirst(unstablePolesOf(schurRealization(system)), system.sampleTime);
  return { stable: unstablePoles.length === 0, exact: true, unstablePoles };
}

/** The verdict of {@link stability} alone. */
export function isStable(system: StateSpace): boolean {
  return stability(system).stable;
}

/** Throws unless the model is stable, naming its worst pole. `name` starts the sentence. */
export function requireStable(system: StateSpace, name: string, advice: string = ''): void {
  const { stable, unstablePoles } = stability(system);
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
