import type { DenseStateSpace, IterativeResult, StateSpace } from '@mor/lti';
import { requireWholeNumber } from '@mor/lti/internal';
import { improves, type Optimum } from '../engine/alternate.js';
import { costOrInfinity } from '../engine/attempt.js';
import { poleChange, polesOf } from '../engine/poles.js';
import { refuseWeights } from '../focus/checked-focus.js';
import { gramianObjective, sampledObjective } from '../polish/objective.js';
import { optimize } from '../polish/optimize.js';
import { standIns } from './enrich.js';
import { improve, type ImproveOptions, refitted } from './refit.js';
import { truncatedStart } from './start.js';
import type { Workspace } from './workspace.js';

type Budget = ImproveOptions & { readonly maxIterations: number };

const passes = 10;

/**
 * Moves the poles and residues of a reduced model to a local minimum of the plain, band- or time-limited H2 error,
 * by a quasi-Newton descent on the exact gradient. A stable model stays stable, and the error does not rise unless
 * poles had to be mirrored. Pass a `reusable` system to share its factorisations and samples between calls.
 */
export function polish(system: StateSpace, model: StateSpace, options: ImproveOptions = {}): IterativeResult {
  refuseWeights(options, 'polish');
  if (options.maxIterations !== undefined) requireWholeNumber(options.maxIterations, 'maxIterations');
  return improve(system, model, options, 'The descent', (workspace, start) =>
    polished(workspace, start, options),
  );
}

/** The descent from a reduced stable part. */
export function polished(
  workspace: Workspace,
  start: DenseStateSpace,
  options: ImproveOptions,
): Optimum<DenseStateSpace> {
  const budget = { ...options, maxIterations: options.maxIterations ?? 200 };
  return (workspace.dense ? polishDense : polishSparse)(workspace, start, budget);
}

function polishDense(
  workspace: Workspace,
  start: DenseStateSpace,
  options: Budget,
): Optimum<DenseStateSpace> {
  // The refit works in the coordinates given, and so also helps where the modal form is too ill-conditioned.
  const fitted = refitted(workspace, start, { ...options, matrices: 'both', maxIterations: 2 }).model;
  // The descent runs over the directions of the narrower side.
  const { problem, metric, transposed, view } = workspace.side(
    start.outputs < start.inputs ? 'output' : 'input',
  );
  const samples = workspace.samples();
  const objective = samples
    ? sampledObjective(problem, samples, transposed, view(start))
    : gramianObjective(problem, workspace.squaredNorm());
  const optimum = optimize(objective, metric, view(fitted), polesOf(workspace.dense ?? start), options);
  return { ...optimum, model: view(optimum.model) };
}

/** Descends on small stand-ins, and takes a result only if the large model confirms it. */
function polishSparse(
  workspace: Workspace,
  start: DenseStateSpace,
  options: Budget,
): Optimum<DenseStateSpace> {
  const { space } = truncatedStart(workspace, start.states, options);
  const standIn = space && standIns(workspace, space);
  const { cost } = workspace.side().metric;
  let [best, shown, iterations] = [start, start, 0];
  for (let pass = 0; pass < passes; pass++) {
    const small = standIn?.(shown);
    if (!small) break;
    const found = polishDense(small, best, { ...options, maxIterations: options.maxIterations - iterations });
    iterations += found.iterations;
    const settled = poleChange(polesOf(best), polesOf(found.model), start.sampleTime > 0) < 1e-5;
    shown = found.model;
    if (
      improves(
        costOrInfinity(() => cost(found.model)),
        cost(best),
      )
    )
      best = found.model;
    if (settled || iterations >= options.maxIterations)
      return { model: best, iterations, stopReason: settled ? found.stopReason : 'max-iterations' };
  }
  return { model: best, iterations, stopReason: 'stagnated' };
}
