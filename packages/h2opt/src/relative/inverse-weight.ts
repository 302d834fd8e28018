import { outerInverse, withInvertibleFeedthrough } from '@mor/balanced/internal';
import { add, scale, solveRight, transposeTimes } from '@mor/linalg';
import {
  type DenseStateSpace,
  dual,
  inverseSystem,
  standardForm,
  type StateSpace,
  stateSpace,
} from '@mor/lti';
import { requireChoice, requireTimeDomain } from '@mor/lti/internal';
import { operatorOf } from '../operator/dense-operator.js';

/** How the inverse of the reduced model is taken in a relative error. */
export interface InverseOptions {
  /**
   * `inverse` is Gr⁻¹ itself, unstable if Gr has an unstable zero. `outer`, the default, mirrors those zeros and no
   * more. `printed` is the spectral factor of Zulfiqar et al., which also adds an all-pass that delays the error out
   * of the window, and for several inputs stands on the wrong side.
   */
  readonly weight?: 'outer' | 'printed' | 'inverse';
  /** ε: a singular D is replaced by ε I. The error grows like ε^(−1/2) to 1/ε. Default: 1e-4. */
  readonly regularization?: number;
}

/** The ε that stands for the D of a square, continuous model, or 0 if D is invertible. */
export function regularizationFor(
  system: StateSpace,
  { weight = 'outer', regularization }: InverseOptions,
): number {
  requireTimeDomain(system, 'continuous', 'A relative H2 error');
  requireChoice(weight, ['outer', 'printed', 'inverse'], 'weight');
  return withInvertibleFeedthrough(system, regularization).regularization;
}

/** The model with ε I in place of its D, unless ε is 0. */
export function regularized<Model extends StateSpace>(model: Model, regularization: number): Model {
  return regularization > 0 ? withInvertibleFeedthrough(model, regularization).system : model;
}

/** The weight W that stands for Gr⁻¹ in the relative error `W (G − Gr)`. A zero on the imaginary axis is refused. */
export function inverseWeight(model: StateSpace, options: InverseOptions = {}): DenseStateSpace {
  const invertible = standardForm(regularized(model, regularizationFor(model, options)));
  if (options.weight === 'inverse') return inverseSystem(invertible);
  if (options.weight !== 'printed') return outerInverse(invertible);
  // The printed Riccati equation has the solution −Q⁻¹; mirroring the zeros of that factor gives the stabilising one.
  const { A, B, C, D } = invertible;
  const Q = operatorOf(invertible).dual.sylvester(A.transpose(), transposeTimes(C, C));
  const factor = stateSpace({
    A: scale(A.transpose(), -1),
    B: add(Q.mmul(B), transposeTimes(C, D)),
    C: solveRight(C, Q, 'The observability Gramian of the reduced model'),
    D,
  });
  return dual(outerInverse(dual(factor)));
}
