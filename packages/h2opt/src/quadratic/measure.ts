import { type DenseMatrix, scale, subtract, transposeTimes } from '@mor/linalg';
import { difference, type MeasuredNorm, type ModelError } from '@mor/lti';
import { requireStable } from '@mor/lti/internal';
import { type Adjoint, type Gradient, stateGradient } from '../engine/gradient.js';
import { hasStablePoles } from '../engine/poles.js';
import {
  compareForm,
  confirmedError,
  confirmedNorm,
  length,
  lengthBetween,
} from '../extended/confirmation.js';
import { errorOf, limitedFactor } from '../extended/focus.js';
import { needsStability } from '../focus/limit.js';
import { requireSameFeedthrough } from '../linear/gradient.js';
import {
  type DenseQuadratic,
  inSchurForm,
  kernels,
  type QuadraticModel,
  unwrap,
  unwrapReduced,
} from './model.js';
import { type QuadraticOptions, QuadraticProblem } from './problem.js';

/** The gradient of a squared quadratic-output error. */
export interface QuadraticGradient extends Gradient {
  readonly M: readonly DenseMatrix[];
}

/**
 * The H2 norm `√(tr(C P Cᵀ) + Σ tr(M P M P))`, without D. The linear part scales with B and the quadratic part with
 * its square, so the norm, and every reduced model, depends on the units of the inputs.
 */
export function quadraticNorm(system: QuadraticModel, options: QuadraticOptions = {}): number {
  return quadraticSystemNorm(system, options).value;
}

/** {@link quadraticNorm}, with whether direct solves on the given matrices have confirmed it. */
export function quadraticSystemNorm(system: QuadraticModel, options: QuadraticOptions = {}): MeasuredNorm {
  const problem = QuadraticProblem.of(system, options);
  const { model, exact } = problem.compact(options);
  const value = length(kernels(model, () => limitedFactor(model.A, model.B, problem.limit)));
  return confirmedNorm(value, exact, compareForm(unwrap(system), model, kernels, problem.limit));
}

/**
 * The H2 norm of the difference of two quadratic-output models with one D. It subtracts their kernels in a factor of
 * the joint Gramian, so it does not cancel. For a sparse model it is an estimate from a projection.
 */
export function quadraticError(
  system: QuadraticModel,
  model: QuadraticModel,
  options: QuadraticOptions = {},
): ModelError {
  const reduced = inSchurForm(unwrapReduced(system, model));
  requireSameFeedthrough(system, model);
  const problem = QuadraticProblem.of(system, options);
  if (needsStability(problem.limit) && !hasStablePoles(reduced)) return errorOf(Infinity, 1, true);
  const { model: full, exact } = problem.compact(options);
  const { A, B } = difference(full, reduced);
  const Z = limitedFactor(A, B, problem.limit);
  const [first, second] = [
    kernels(full, () => Z.slice(0, full.states)),
    kernels(reduced, () => Z.slice(full.states, Z.rows)),
  ];
  return confirmedError(
    errorOf(lengthBetween(first, second), length(first), exact),
    compareForm(unwrap(system), full, kernels, problem.limit),
    compareForm(unwrap(model), reduced, kernels, problem.limit),
  );
}

/** The gradient of the squared error, in the coordinates of the reduced model. */
export function quadraticGradient(
  system: QuadraticModel,
  model: QuadraticModel,
  options: QuadraticOptions = {},
): QuadraticGradient {
  const reduced = unwrapReduced(system, model);
  const problem = QuadraticProblem.of(system, options);
  if (needsStability(problem.limit)) requireStable(reduced, 'Outside a band or window, the reduced model');
  const [own, cross] = [QuadraticProblem.dense(reduced, problem.limit), problem].map((side) =>
    terms(side, reduced),
  );
  const twice = (first: DenseMatrix, second: DenseMatrix): DenseMatrix => scale(subtract(first, second), 2);
  return {
    ...stateGradient(problem.linear.weighting, reduced, own, cross),
    C: twice(own.C, cross.C),
    M: own.M.map((term, i) => twice(term, cross.M[i])),
  };
}

/** What the cross Gramian of one model with the reduced one adds to the gradient. */
function terms(
  side: QuadraticProblem,
  reduced: DenseQuadratic,
): Adjoint & Pick<QuadraticGradient, 'C' | 'M'> {
  const { operator, system, images, cross } = side.linear;
  const P = cross(reduced);
  const U = operator.dual.sylvester(reduced.A.transpose(), side.observed(reduced));
  return {
    operator,
    P,
    U,
    inputs: images(),
    C: system.C.mmul(P),
    M: system.M.map((M) => transposeTimes(P, M.mmul(P))),
  };
}
