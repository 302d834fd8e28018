import {
  type DenseStateSpace,
  type IterativeResult,
  type RunOptions,
  schurForm,
  type StateSpace,
} from '@mor/lti';
import { requireChoice } from '@mor/lti/internal';
import { alternate, type Optimum } from '../engine/alternate.js';
import { fromModes, mirrored, toModes } from '../engine/modes.js';
import { hasStablePoles } from '../engine/poles.js';
import { needsStability } from '../focus/limit.js';
import { checkReduced, lessKept, withoutKept } from './start.js';
import { type H2Options, type Workspace, workspaceOf } from './workspace.js';

/** Options of {@link refit} and `polish`. */
export interface ImproveOptions extends H2Options {
  /**
   * Mirror the unstable poles of the reduced model first. That can raise the error in a band or window, so it is
   * off there by default; elsewhere the error of an unstable model is infinite, and it is always on.
   */
  readonly requireStable?: boolean;
  /** Sweeps of {@link refit} (default 20), or steps of `polish` (default 200). */
  readonly maxIterations?: number;
}

/** Options of {@link refit}. */
export interface RefitOptions extends ImproveOptions {
  /** What to fit. Default: `both`, in turn. */
  readonly matrices?: 'B' | 'C' | 'both';
}

/**
 * Keeps the poles and D of a reduced model and fits C and B by least squares in the focus, so that the first-order
 * conditions `C X = Cr Pr` and `Yᵀ B = Qr Br` hold. The error does not rise, unless poles had to be mirrored.
 * Pass a `reusable` system to share its factorisations and samples between calls.
 */
export function refit(system: StateSpace, model: StateSpace, options: RefitOptions = {}): IterativeResult {
  requireChoice(options.matrices ?? 'both', ['B', 'C', 'both'], 'matrices');
  return improve(system, model, options, 'The refit', (workspace, start) =>
    refitted(workspace, start, options),
  );
}

/** The frame of {@link refit} and `polish`: checks, the unstable part set aside, mirroring, and the result. */
export function improve(
  system: StateSpace,
  model: StateSpace,
  options: ImproveOptions,
  name: string,
  descend: (workspace: Workspace, start: DenseStateSpace) => Optimum<DenseStateSpace>,
): IterativeResult {
  let workspace = workspaceOf(system, options);
  const { limit, inputWeight, outputWeight } = workspace.problem.focus;
  const given = checkReduced(system, model, 'The reduced model');
  // In a band or window the error is finite even if the unstable poles are only approximated.
  if (!needsStability(limit) && !lessKept(workspace, given)) workspace = workspace.on(schurForm(system));
  let start = withoutKept(workspace, given);
  const warnings: string[] = [];
  // Any other D makes the error infinite on an unbounded band, and only adds to it on the whole circle.
  const ownFeedthrough =
    inputWeight || outputWeight || (limit?.kind === 'band' && limit.interval[1] < Infinity);
  if (!ownFeedthrough) start = { ...start, D: system.D };
  if ((options.requireStable || needsStability(limit)) && !hasStablePoles(start)) {
    start = mirror(start);
    warnings.push('The unstable poles of the reduced model were mirrored.');
  }
  const empty = start.states === 0 || workspace.problem.system.states === 0;
  const { model: better, ...end } = empty
    ? ({ model: start, iterations: 0, stopReason: 'converged' } as const)
    : descend(workspace.resolving(start), start);
  if (end.stopReason === 'breakdown')
    warnings.push(`${name} could not go on: the error of the reduced model is infinite or lost to rounding.`);
  return { ...workspace.result(better, warnings), ...end, converged: end.stopReason === 'converged' };
}

/** The alternating fit of C and B. */
export function refitted(
  workspace: Workspace,
  start: DenseStateSpace,
  {
    matrices = 'both',
    maxIterations = 20,
    ...run
  }: Pick<RefitOptions, 'matrices' | 'maxIterations'> & RunOptions,
): Optimum<DenseStateSpace> {
  // With one input, C alone reaches every residue; with one output, B does.
  const only =
    matrices !== 'both' ? matrices : start.inputs === 1 ? 'C' : start.outputs === 1 ? 'B' : undefined;
  const names = only ? ([only === 'C' ? 'input' : 'output'] as const) : (['input', 'output'] as const);
  const fits = names.map((name) => {
    const { metric, view } = workspace.side(name);
    return (model: DenseStateSpace) => {
      const seen = view(model);
      return view({ ...seen, C: metric.fit(seen) });
    };
  });
  return alternate(start, fits, workspace.side().metric.cost, { ...run, maxIterations });
}

/** The model in modal form with its unstable poles mirrored; itself if it has none. */
export function mirror(model: DenseStateSpace): DenseStateSpace {
  if (hasStablePoles(model)) return model;
  return fromModes(mirrored(toModes(model), model.sampleTime > 0), model);
}
