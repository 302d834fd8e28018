import { type DenseMatrix, transposeTimes } from '@mor/linalg';
import { type DenseStateSpace, dual, type StateSpace } from '@mor/lti';
import { costOrInfinity, oncePer } from '../engine/attempt.js';
import { extrapolated } from '../engine/extrapolate.js';
import {
  iterate,
  type IterationOptions,
  type IterationResult,
  requireIterationOptions,
  type Scheme,
} from '../engine/iterate.js';
import { hasStablePoles } from '../engine/poles.js';
import { orthonormalColumns } from '../engine/projection.js';
import { refuseFocus } from '../focus/checked-focus.js';
import { needsStability } from '../focus/limit.js';
import { withDominantModes } from './dominant.js';
import { standIns } from './enrich.js';
import { type Feedthrough, requireFeedthrough, withFeedthrough } from './feedthrough.js';
import { polished } from './polish.js';
import { mirror, refitted } from './refit.js';
import { chooseStart, type Start, type StartOptions } from './start.js';
import { type H2Options, observedWorkspace, type Workspace, workspaceOf } from './workspace.js';

/** Options of {@link irka}. */
export interface IrkaOptions extends H2Options, StartOptions, IterationOptions {
  /** Mirror the unstable poles of an iterate before the next step. Default: on, except in a band or window. */
  readonly reflectUnstable?: boolean;
  /**
   * Return the better of the best stable iterate and the best one with its poles mirrored and refitted. Default:
   * on, except in a band or window and for the `last` iterate.
   */
  readonly requireStable?: boolean;
  /** End with a `refit`, which meets the optimality conditions in B and C. Default: false. */
  readonly refit?: boolean;
  /** Default: `keep`. */
  readonly feedthrough?: Feedthrough;
}

/** Options of {@link isrka}. */
export type IsrkaOptions = Pick<H2Options, 'solver'> & StartOptions & IterationOptions;

/**
 * The iterative rational Krylov algorithm, continuous or discrete: project on the two cross Gramians of the current
 * reduced model until its poles settle. With no focus, a fixed point is a stationary point of the H2 error; the
 * steps are then extrapolated, and a dense model whose best iterate is no fixed point is polished from there.
 *
 * With a band it is FLTSIA, FLITIA and FLHMOR; with a window, TLIRKA, TLITIA and TLHMOR; with weights, D-POWI and
 * NOWI. Those fixed points are good but not stationary, and in a band or window often unstable: see `refit`,
 * `requireStable` and `polish`. Unstable poles of the full model are kept.
 */
export function irka(system: StateSpace, options: IrkaOptions): IterationResult<DenseStateSpace> {
  const workspace = workspaceOf(system, { ...options });
  requireFeedthrough(workspace, options?.feedthrough);
  const outcome = irkaOn(system, workspace, { ...options });
  const model = withFeedthrough(workspace, outcome.model, options.feedthrough);
  return { ...outcome, ...workspace.result(model, outcome.warnings) };
}

/**
 * The iterative SVD-rational Krylov algorithm of Gugercin (2008): the right basis of IRKA, and the observability
 * Gramian times it as the left one. Every iterate of a minimal model is stable; the error is near that of IRKA.
 */
export function isrka(system: StateSpace, options: IsrkaOptions): IterationResult<DenseStateSpace> {
  refuseFocus({ ...options } as H2Options, 'isrka');
  const { workspace, observability: Z } = observedWorkspace(system, { ...options }, 'input');
  const { problem } = workspace;
  const start = chooseStart(system, workspace, { ...options });
  const step = (model: DenseStateSpace): DenseStateSpace => {
    const V = orthonormalColumns(problem.cross(model));
    return problem.project(V, Z.mmul(orthonormalColumns(transposeTimes(Z, problem.operator.mass(V)))));
  };
  const outcome = run(start, { name: 'ISRKA', step, cost: workspace.side().metric.cost }, options);
  return { ...outcome, ...workspace.result(outcome.model, outcome.warnings) };
}

/** IRKA on the stable part. */
export function irkaOn(
  system: StateSpace,
  workspace: Workspace,
  options: IrkaOptions,
): IterationResult<DenseStateSpace> {
  requireIterationOptions(options);
  const first = chooseStart(system, workspace, options);
  const start = seeksMinimum(workspace, options) ? withDominantModes(workspace, first) : first;
  const scheme = schemeOf(workspace, options);
  const stableIterates: { model: DenseStateSpace; cost: number }[] = [];
  const cost = (model: DenseStateSpace): number => {
    const value = scheme.cost(model);
    if (hasStablePoles(model)) stableIterates[0] = lower([...stableIterates, { model, cost: value }]);
    return value;
  };
  const accelerate = start.space && options.poleTolerance !== 0;
  const outcome = accelerate
    ? accelerated(workspace, start, { ...scheme, cost }, options)
    : run(start, { ...scheme, cost }, options);

  let { model, warnings } = outcome;
  const { requireStable = needsStability(workspace.problem.focus.limit) && options.keep !== 'last' } =
    options;
  const watch = { onProgress: options.onProgress, signal: options.signal };
  const fit = (from: DenseStateSpace): DenseStateSpace =>
    refitted(workspace.resolving(from), from, watch).model;
  const passedOver = outcome.stopReason === 'stagnated' || outcome.keptIteration < outcome.iterations;
  if (requireStable && !hasStablePoles(model)) {
    const candidates = [mirror(model), ...stableIterates.map((stable) => stable.model)].map(fit);
    model = lower(
      candidates.map((each) => ({ model: each, cost: costOrInfinity(() => scheme.cost(each)) })),
    ).model;
    const source =
      model === candidates[0] ? 'its unstable poles were mirrored' : 'the best stable one replaced it';
    warnings = [
      ...warnings,
      `The ${options.keep ?? 'best'} iterate was unstable: ${source}, and B and C were refitted.`,
    ];
  } else if (passedOver && workspace.dense && seeksMinimum(workspace, options)) {
    // The best iterate is no fixed point, but a descent from it ends at one.
    model = polished(workspace.resolving(model), model, watch).model;
  } else if (options.refit && model.states > 0) model = fit(model);
  return { ...outcome, model, warnings };
}

function schemeOf(workspace: Workspace, options: IrkaOptions): Scheme<DenseStateSpace> {
  const { problem, metric } = workspace.side();
  const { reflectUnstable = needsStability(problem.focus.limit) } = options;
  const bases = (model: DenseStateSpace): [DenseMatrix, DenseMatrix] => [
    problem.basis(model),
    problem.dual.basis(dual(model)),
  ];
  const step = (model: DenseStateSpace): DenseStateSpace =>
    problem.project(...bases(reflectUnstable ? mirror(model) : model));
  const scheme = { name: 'IRKA', step, cost: oncePer(metric.cost) };
  return seeksMinimum(workspace, options) ? extrapolated(scheme, options.poleTolerance ?? 1e-6) : scheme;
}

/** Whether the fixed points are minima of the error, and no certain step of the published iteration is asked for. */
function seeksMinimum({ problem }: Workspace, { keep, poleTolerance }: IrkaOptions): boolean {
  const { limit, inputWeight, outputWeight } = problem.focus;
  return keep !== 'last' && poleTolerance !== 0 && !(limit ?? inputWeight ?? outputWeight);
}

/** The iteration from a start of this package, with its warnings. */
export function run(
  { model, isData, warnings }: Start,
  scheme: Scheme<DenseStateSpace>,
  options: IterationOptions,
): IterationResult<DenseStateSpace> {
  const outcome = iterate(model, { ...scheme, startIsData: isData }, options);
  return { ...outcome, warnings: [...warnings, ...outcome.warnings] };
}

/** Each step iterates to the end on a stand-in, so the fixed points are the same and the large solves few. */
function accelerated(
  workspace: Workspace,
  start: Start,
  scheme: Scheme<DenseStateSpace>,
  options: IrkaOptions,
): IterationResult<DenseStateSpace> {
  const standIn = start.space && standIns(workspace, start.space);
  const { poleTolerance = 1e-6, keep, signal } = options;
  let inner: IterationResult<DenseStateSpace> | undefined;
  const step = (model: DenseStateSpace): DenseStateSpace => {
    const small = standIn?.(model);
    inner =
      small && iterate(model, schemeOf(small, options), { poleTolerance: poleTolerance / 10, keep, signal });
    return inner?.model ?? scheme.step(model);
  };
  const outcome = run(start, { ...scheme, step }, options);
  if (!outcome.converged || !inner || inner.converged) return outcome;
  const warning = `IRKA found no fixed point (${inner.stopReason}). The result is the best iterate.`;
  return {
    ...outcome,
    converged: false,
    stopReason: inner.stopReason,
    warnings: [...outcome.warnings, warning],
  };
}

function lower<Entry extends { cost: number }>(entries: readonly Entry[]): Entry {
  return entries.reduce((best, entry) => (entry.cost < best.cost ? entry : best));
}
