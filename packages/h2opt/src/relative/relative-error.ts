import { add, multiply, scale, timesTranspose, transposeTimes } from '@mor/linalg';
import {
  type DenseStateSpace,
  difference,
  h2Norm,
  inverseSystem,
  isStable,
  series,
  standardForm,
  type StateSpace,
  stateSpace,
  type TimeWindow,
} from '@mor/lti';
import { requireStable } from '@mor/lti/internal';
import { type Gradient, linearAdjoint, stateGradient } from '../engine/gradient.js';
import { Problem } from '../engine/problem.js';
import { requireSameFeedthrough } from '../linear/gradient.js';
import { requireCompatible } from '../linear/start.js';
import { type H2Options, type Workspace, workspaceOf } from '../linear/workspace.js';
import { convergedSpace, isAccurate, notCompressible, withoutSpuriousPoles } from '../surrogate/stand-in.js';
import { type InverseOptions, inverseWeight, regularizationFor, regularized } from './inverse-weight.js';

/** Options of the relative H2 error. */
export interface RelativeOptions extends InverseOptions, Pick<H2Options, 'solver' | 'onProgress' | 'signal'> {
  /** Default: all time. */
  readonly window?: TimeWindow;
}

/** A relative H2 error with what it depends on. */
export interface RelativeError {
  /** The H2 norm of `W (G − Gr)` on the window. */
  readonly value: number;
  /** The ε that stood for a singular D, or 0. */
  readonly regularization: number;
  /** Whether the zeros of the reduced model are stable, so that `outer` is the true inverse. */
  readonly minimumPhase: boolean;
  /** False if a projection stood in for a sparse model. */
  readonly exact: boolean;
}

/** The energy on a window of the impulse response of `Gr⁻¹ (G − Gr)`, for square, continuous models with one D. */
export function relativeH2Error(
  system: StateSpace,
  model: StateSpace,
  options: RelativeOptions = {},
): RelativeError {
  const { workspace, regularization } = relativeWorkspace(system, options, model);
  const full = workspace.dense ?? compact(workspace, options);
  const reduced = regularized(standardForm(model), regularization);
  return {
    value: relativeNorm(regularized(full, regularization), reduced, options),
    regularization,
    minimumPhase: isStable(inverseSystem(reduced)),
    exact: full.states === system.states,
  };
}

/** The gradient of the squared relative error with the weight `inverse`, in the coordinates of the reduced model. */
export function relativeH2Gradient(
  system: StateSpace,
  model: StateSpace,
  options: Omit<RelativeOptions, 'weight'> = {},
): Gradient {
  const { workspace, regularization } = relativeWorkspace(system, options, model);
  const full = regularized(workspace.dense ?? compact(workspace, options), regularization);
  const reduced = regularized(standardForm(model, { keepCoordinates: true }), regularization);
  // Gr⁻¹ (G − Gr) = Gr⁻¹ G − I: the strictly proper part of one cascade, whose last states are those of Gr.
  const inverse = inverseSystem(reduced);
  const { A, B, C } = series(full, inverse);
  const cascade = stateSpace({ A, B, C });
  const problem = Problem.of(cascade, workspace.problem.focus);
  const P = problem.gramian(cascade);
  const slopes = stateGradient(problem.weighting, cascade, linearAdjoint(problem, cascade, P));
  const [first, end] = [full.states, cascade.states];
  const rows = slopes.A.slice(first, end);
  const own = rows.sliceColumns(first);
  const outputs = add(transposeTimes(reduced.B, own), multiply(C, P.sliceColumns(first)), 2);
  return {
    A: own,
    B: add(timesTranspose(rows, C), slopes.B.slice(first, end)),
    C: scale(transposeTimes(inverse.D, outputs), -1),
  };
}

/** The workspace of a stable, square model on the window, with its ε. */
export function relativeWorkspace(
  system: StateSpace,
  options: RelativeOptions,
  model?: StateSpace,
): { workspace: Workspace; regularization: number } {
  const regularization = regularizationFor(system, options);
  requireStable(system, 'For a relative error, the full model');
  if (model) requireCompatible(system, model, 'The reduced model');
  if (model) requireSameFeedthrough(system, model);
  const { window, solver, onProgress, signal } = options;
  return { workspace: workspaceOf(system, { window, solver, onProgress, signal }), regularization };
}

/** The relative error of two dense models with the same, invertible D. */
export function relativeNorm(
  full: DenseStateSpace,
  model: DenseStateSpace,
  options: RelativeOptions,
): number {
  const error = difference(full, { ...model, D: full.D });
  return h2Norm(series(error, inverseWeight(model, options)), { window: options.window });
}

/** A small dense model with the response of the full one up to the end of the window. */
export function compact({ problem, dense }: Workspace, options: RelativeOptions): DenseStateSpace {
  if (dense && dense.states <= 100) return dense;
  const { limit } = problem.focus;
  const growth = convergedSpace(problem.system, problem.operator, limit, options);
  if (isAccurate(growth)) return withoutSpuriousPoles(growth.space.projected(), limit);
  if (dense) return dense;
  throw notCompressible(growth, limit);
}
