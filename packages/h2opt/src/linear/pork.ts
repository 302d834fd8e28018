import { Complex, type DenseMatrix, MorError } from '@mor/linalg';
import { type DenseStateSpace, dual, type ReductionResult, standardForm, type StateSpace } from '@mor/lti';
import { requireChoice, requireStable, usesSparseSolver } from '@mor/lti/internal';
import { growthRate, polesOf } from '../engine/poles.js';
import { Problem } from '../engine/problem.js';
import { checkFocus } from '../focus/checked-focus.js';
import { needsStability } from '../focus/limit.js';
import { inverseRoot } from '../metric/least-squares.js';
import { SparseOperator } from '../operator/sparse-operator.js';
import { type Feedthrough, requireFeedthrough, withFeedthrough } from './feedthrough.js';
import { irkaOn } from './irka.js';
import { type InterpolationPoints, modelOfPoints } from './points.js';
import { mirror } from './refit.js';
import { chooseStart, type StartOptions } from './start.js';
import { type H2Options, type Workspace, workspaceOf } from './workspace.js';

/** Which directions are fixed along with the poles. */
export interface SideOptions {
  /**
   * The `input` side fixes the right directions and fits C; the `output` side, the left ones and B. Default: the
   * side that has directions or a weight, else `input`.
   */
  readonly side?: 'input' | 'output';
}

/** Options of {@link pork}. */
export interface PorkOptions extends H2Options, StartOptions, SideOptions {
  /** Accept shifts that give unstable poles, in a band or window. Default: false. */
  readonly allowUnstable?: boolean;
  /** Default: `keep`. */
  readonly feedthrough?: Feedthrough;
}

/**
 * Pseudo-optimal rational Krylov reduction, with no iteration: the shifts fix the poles, the directions fix B, and C
 * is the least-squares optimum in the focus. So the model is stable, and `‖G − Gr‖² = ‖G‖² − ‖Gr‖²`.
 *
 * It is PORK; with a band FLPORK, with a window TLPORK, and with a weight I-POWI or O-POWI. Given only an order, it
 * takes the data of an IRKA run in the same focus, with unstable poles mirrored.
 */
export function pork(system: StateSpace, options: PorkOptions): ReductionResult {
  const workspace = workspaceOf(system, { ...options });
  requireFeedthrough(workspace, options?.feedthrough);
  const { metric, view } = workspace.side(chooseSide({ ...options }));
  const { model, warnings } = fixedPoles(system, workspace, { ...options });
  if (model.states === 0) return workspace.result(model, warnings);
  const seen = view(model);
  const fitted = view({ ...seen, C: metric.fit(seen) });
  return workspace.result(withFeedthrough(workspace, fitted, options.feedthrough), warnings);
}

/**
 * The factor Z of the low-rank approximation `Z Zᵀ = X Pr⁻¹ Xᵀ` that the data give of the controllability Gramian in
 * the focus, in the coordinates of the model; on the `output` side, of the observability Gramian. It never exceeds
 * the Gramian, and grows as shifts are added.
 */
export function approximateGramianFactor(
  system: StateSpace,
  options: H2Options & InterpolationPoints & SideOptions,
): DenseMatrix {
  const focus = checkFocus(system, options);
  requireStable(system, 'A model whose Gramian is approximated');
  const problem = usesSparseSolver(system, options.solver)
    ? new Problem(system, SparseOperator.of(system), focus)
    : Problem.of(standardForm(system, { keepCoordinates: true }), focus);
  const model = modelOfPoints(problem, options);
  if (needsStability(focus.limit)) requireStablePoles(model, false);
  if (chooseSide(options) === 'input') return gramianFactor(problem, model);
  return problem.dual.operator.mass(gramianFactor(problem.dual, dual(model)));
}

/** X Pr^{-1/2}. */
export function gramianFactor(problem: Problem, model: DenseStateSpace): DenseMatrix {
  return problem.cross(model).mmul(inverseRoot(problem.gramian(model)));
}

/** A model with the poles and directions that the options ask for, stable unless they allow otherwise. */
export function fixedPoles(
  system: StateSpace,
  workspace: Workspace,
  options: PorkOptions,
): { model: DenseStateSpace; warnings: readonly string[] } {
  const possible = !needsStability(workspace.problem.focus.limit);
  const allowed = possible && options.allowUnstable === true;
  if (!options.shifts && !options.start) {
    const { order, onProgress, signal } = options;
    const { model, warnings } = irkaOn(system, workspace, {
      order,
      onProgress,
      signal,
      requireStable: !allowed,
    });
    return { model: allowed ? model : mirror(model), warnings };
  }
  const start = chooseStart(system, workspace, options);
  if (!allowed) requireStablePoles(start.model, possible);
  return start;
}

/** The side that the options name or imply. */
export function chooseSide(
  options: SideOptions & H2Options & Partial<InterpolationPoints>,
): 'input' | 'output' {
  const { rightDirections, leftDirections, inputWeight, outputWeight } = options;
  const onlyOutputs = !rightDirections && (leftDirections || (outputWeight && !inputWeight));
  const { side = onlyOutputs ? 'output' : 'input' } = options;
  requireChoice(side, ['input', 'output'], 'side');
  return side;
}

/** Throws unless the poles that some shifts gave are stable. */
export function requireStablePoles(model: DenseStateSpace, canAllow: boolean): void {
  const discrete = model.sampleTime > 0;
  const pole = polesOf(model).find((each) => growthRate(each, discrete) >= 0);
  if (!pole) return;
  throw new MorError(
    'unstable',
    `The reduced model would have the unstable pole ${Complex.format(pole)}. Choose shifts ` +
      `${discrete ? 'outside the unit circle' : 'with positive real parts'}${canAllow ? ', or set allowUnstable' : ''}.`,
  );
}
