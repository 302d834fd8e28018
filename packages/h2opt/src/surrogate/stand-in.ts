import { type Complex, MorError } from '@mor/linalg';
import { type DenseStateSpace, type RunOptions, schurForm, type StateSpace } from '@mor/lti';
import { splitByPoles } from '@mor/lti/internal';
import { growthRate } from '../engine/poles.js';
import type { Limit } from '../focus/limit.js';
import type { Operator } from '../operator/operator.js';
import { type Growth, rationalKrylov } from './rational-krylov.js';
import { abscissa } from './shifts.js';

/** The most columns of n entries that a space may have: about 500 MB of them, and a quick Schur form. */
export function largestSpace(states: number): number {
  return Math.min(600, Math.max(40, Math.floor(6e7 / states)));
}

/** A space on which the projected model equals the large one in the limit, nearly to rounding if that fits. */
export function convergedSpace(
  system: StateSpace,
  operator: Operator,
  limit: Limit | undefined,
  { onProgress, signal, wholeState }: RunOptions & { readonly wholeState?: boolean },
): Growth {
  const maxSize = Math.min(largestSpace(system.states), Math.max(120, system.states / 2));
  return rationalKrylov(system, operator, {
    limit,
    tolerance: 1e-11,
    maxSize,
    wholeState,
    onProgress,
    signal,
  });
}

/** Whether the space is accurate enough to take the place of the model. */
export function isAccurate({ error }: Growth): boolean {
  return error <= 1e-6;
}

/** The refusal of a model that no small one can stand in for. */
export function notCompressible({ space, error }: Growth, limit: Limit | undefined): MorError {
  return new MorError(
    'no-convergence',
    `A projection on ${space.size} rational Krylov vectors still has the relative error ${error.toPrecision(2)}: ` +
      `the model has too many lightly damped poles${limit ? ` for this ${limit.kind}. Narrow it` : '. Give a band'}, ` +
      'or use irka with no band or window, which needs no such projection.',
  );
}

/**
 * A projection of a stable model, less the unstable poles that projecting has made up. Dropping them is an
 * orthogonal projection, so it cannot raise the error; in a band they do no harm, and stay.
 */
export function withoutSpuriousPoles(projected: StateSpace, limit: Limit | undefined): DenseStateSpace {
  if (limit?.kind === 'band') return schurForm(projected);
  const genuine = (pole: Complex): boolean => growthRate(pole, projected.sampleTime > 0) < abscissa(limit);
  return splitByPoles(projected, genuine)[0];
}
