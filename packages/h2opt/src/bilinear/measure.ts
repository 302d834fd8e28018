import {
  add,
  blockDiagonal,
  compressFactor,
  type DenseMatrix,
  frobeniusNorm,
  hstack,
  MorError,
  scale,
  subtract,
  timesTranspose,
  transposeTimes,
} from '@mor/linalg';
import { difference, type MeasuredNorm, type ModelError } from '@mor/lti';
import { checkpoint } from '@mor/lti/internal';
import { type Adjoint, type Gradient, stateGradient } from '../engine/gradient.js';
import { compareForm, confirmedError, confirmedNorm } from '../extended/confirmation.js';
import { errorOf, limitedFactor, type LimitOptions } from '../extended/focus.js';
import { requireSameFeedthrough } from '../linear/gradient.js';
import { type Bilinear, type BilinearModel, dualOf, inSchurForm, kernels, unwrap } from './model.js';
import { type BilinearOptions, convergent, unwrapReduced, type Volterra, volterraOf } from './volterra.js';

/** The gradient of a squared bilinear error. */
export interface BilinearGradient extends Gradient {
  readonly N: readonly DenseMatrix[];
}

const mostTerms = 300;

/**
 * The factor by which the terms of the Volterra series shrink: the spectral radius of `X ↦ L⁻¹ T(Σ N X Nᵀ)`. The
 * Gramians and the norm exist only if it is below 1; a stable A is not enough.
 */
export function volterraRadius(system: BilinearModel, options: LimitOptions = {}): number {
  return volterraOf(system, options).volterra.radius();
}

/** The H2 norm `√tr(C P Cᵀ)` of the Volterra kernels, without D. Throws if the Gramians do not exist. */
export function bilinearNorm(system: BilinearModel, options: BilinearOptions = {}): number {
  return bilinearSystemNorm(system, options).value;
}

/** {@link bilinearNorm}, with whether direct solves on the matrices of the model have confirmed it. */
export function bilinearSystemNorm(system: BilinearModel, options: BilinearOptions = {}): MeasuredNorm {
  const { volterra } = convergent(system, options);
  const value = Math.sqrt(Math.max(0, volterra.energy()));
  return confirmedNorm(value, true, compareForm(unwrap(system), volterra.system, kernels, volterra.limit));
}

/**
 * The H2 norm of the difference of two bilinear models with one D: infinite if the reduced one has no norm. A small
 * error is summed from factors of the Gramian of the difference, so it does not cancel.
 */
export function bilinearError(
  system: BilinearModel,
  model: BilinearModel,
  options: BilinearOptions = {},
): ModelError {
  const reduced = inSchurForm(unwrapReduced(system, model)).model;
  requireSameFeedthrough(system, model);
  const { volterra } = convergent(system, options);
  const energy = Math.max(0, volterra.energy());
  const squared = energy + volterra.excess(reduced);
  if (squared === Infinity) return errorOf(Infinity, 1, true);
  const { error, complete } =
    squared > 1e-5 * energy ? { error: Math.sqrt(squared), complete: true } : summedError(volterra, reduced);
  return confirmedError(
    errorOf(error, Math.sqrt(energy), complete),
    compareForm(unwrap(system), volterra.system, kernels, volterra.limit),
    compareForm(unwrap(model), reduced, kernels, volterra.limit),
  );
}

/** The gradient of the squared error with the whole Volterra series, in the coordinates of the reduced model. */
export function bilinearGradient(
  system: BilinearModel,
  model: BilinearModel,
  options: LimitOptions = {},
): BilinearGradient {
  const reduced = unwrapReduced(system, model);
  const { volterra } = convergent(system, { ...options, volterraTerms: undefined });
  if (!volterra.of(reduced).hasNorm())
    throw new MorError('no-solution', 'The reduced model has no finite norm, so its error has no gradient.');
  const [own, cross] = [volterra.of(reduced), volterra].map((side) => terms(side, reduced));
  const twice = (first: DenseMatrix, second: DenseMatrix): DenseMatrix => scale(subtract(first, second), 2);
  return {
    ...stateGradient(volterra.weighting, reduced, own, cross),
    N: own.N.map((term, k) => twice(term, cross.N[k])),
    C: twice(own.C, cross.C),
  };
}

/** What the cross Gramians of one model with the reduced one add to the gradient. */
function terms(side: Volterra, reduced: Bilinear): Adjoint & Pick<BilinearGradient, 'N' | 'C'> {
  const { system, operator, weighting } = side;
  const transposed = dualOf(reduced);
  const [P, Q] = [side.cross(reduced), side.dual().cross(transposed)];
  const observed = add(transposeTimes(system.C, reduced.C), side.dual().coupled(Q, transposed));
  return {
    operator,
    P,
    U: operator.dual.sylvester(transposed.A, observed),
    inputs: weighting.images(operator, system.B),
    forcing: weighting.images(operator, add(timesTranspose(system.B, reduced.B), side.coupled(P, reduced))),
    N: system.N.map((N) => transposeTimes(Q, N.mmul(P))),
    C: system.C.mmul(P),
  };
}

function summedError(
  { system, limit, options }: Volterra,
  reduced: Bilinear,
): { error: number; complete: boolean } {
  const { A, B, C } = difference(system, reduced);
  const couplings = system.N.map((N, k) => blockDiagonal(N, reduced.N[k]));
  let [source, squared, reached] = [B, 0, 0];
  for (let term = 1; term <= (options.volterraTerms ?? mostTerms); term++) {
    checkpoint(options, { stage: 'Volterra series of the error', iteration: term });
    const Z = limitedFactor(A, source, limit);
    const [share, reach] = [frobeniusNorm(C.mmul(Z)) ** 2, frobeniusNorm(Z) ** 2];
    [squared, reached] = [squared + share, reached + reach];
    if (share <= 1e-8 * squared && reach <= 1e-8 * reached)
      return { error: Math.sqrt(squared), complete: true };
    source = compressFactor(hstack(...couplings.map((N) => N.mmul(Z))), Number.EPSILON);
  }
  return { error: Math.sqrt(squared), complete: options.volterraTerms !== undefined };
}
