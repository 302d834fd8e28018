import { addIdentity, Complex, type DenseMatrix, lu, maxNorm, oneNorm, schur, vstack } from '@mor/linalg';
import { remembered } from '../model/reusable.js';
import { copyModel, type DenseStateSpace, type StateSpace } from '../model/state-space.js';
import { scaleStates } from './scaling.js';

/** A model with an upper quasi-triangular A, on which matrix equations and responses need no further factorisation. */
export interface SchurRealization {
  readonly system: DenseStateSpace;
  /** In the order of the diagonal. */
  readonly poles: readonly Complex[];
  /** How far rounding may have moved a well-conditioned pole. */
  readonly margin: number;
}

/** The one Schur form of a model. It is shared between the users of a reusable model, who must not modify it. */
export function schurRealization(system: StateSpace): SchurRealization {
  return remembered(system, 'schur', () => triangularize(scaleStates(system)));
}

/** The Schur form of a model whose states are already scaled. */
export function triangularize(system: DenseStateSpace): SchurRealization {
  const { A, B, C, D, inputs, sampleTime } = system;
  // Only [Bᵀ; C] U is needed, never U itself.
  const { T, U, eigenvalues } = schur(A, { basis: vstack(B.transpose(), C) });
  return {
    system: { ...system, A: T, B: U.slice(0, inputs).transpose(), C: U.slice(inputs, U.rows), D: D.clone() },
    poles: eigenvalues,
    margin:
      sampleTime > 0
        ? 1e-13 * Math.max(maxNorm(T), 1)
        : (showsPoles(A) ? Number.EPSILON : 1e-13) * maxNorm(T),
  };
}

/** Whether A is triangular but for 2 x 2 blocks, so that finding its poles adds no error. */
function showsPoles(A: DenseMatrix): boolean {
  const isBlockUpper = (entry: (i: number, j: number) => number): boolean => {
    for (let j = 0; j + 2 < A.rows; j++) {
      if (entry(j + 1, j) !== 0 && entry(j + 2, j + 1) !== 0) return false;
      for (let i = j + 2; i < A.rows; i++) if (entry(i, j) !== 0) return false;
    }
    return true;
  };
  return A.rows > 2 && (isBlockUpper((i, j) => A.get(i, j)) || isBlockUpper((i, j) => A.get(j, i)));
}

/** The same transfer function with scaled states, no E and an upper quasi-triangular A. */
export function schurForm(system: StateSpace): DenseStateSpace {
  return copyModel(schurRealization(system).system);
}

/** How far inside the stable region a pole lies: `−Re p`, or `1 − |p|` in discrete time. */
export function stabilityDepth(pole: Complex, sampleTime: number): number {
  return sampleTime > 0 ? 1 - Complex.abs(pole) : -pole.re;
}

/** The poles that are unstable, or within rounding of the boundary. */
export function unstablePolesOf({ system, poles, margin }: SchurRealization): Complex[] {
  return poles.filter((pole) => stabilityDepth(pole, system.sampleTime) <= margin);
}

/** Whether a pole lies at zero frequency to rounding, even a multiple one that rounding has scattered. */
export function hasIntegrator(realization: SchurRealization): boolean {
  const { A, sampleTime } = realization.system;
  const rest = Number(sampleTime > 0);
  const reach = 1e-3 * Math.max(maxNorm(A), rest);
  if (!unstablePolesOf(realization).some(({ re, im }) => Math.hypot(re - rest, im) <= reach)) return false;
  const shifted = addIdentity(A, -rest);
  return !(lu(shifted).rcond * oneNorm(shifted) > realization.margin);
}
