import { type DenseMatrix, frobeniusNorm, MorError, transposeTimes } from '@mor/linalg';
import { attempt } from '@mor/linalg/internal';
import { type DenseStateSpace, type IterativeResult, type ReductionTarget, type StateSpace } from '@mor/lti';
import { checkpoint, requireTarget, requireTimeDomain, requireWholeNumber } from '@mor/lti/internal';
import { costOrInfinity } from '../engine/attempt.js';
import { fromModes, mirrored, toModes } from '../engine/modes.js';
import { checkFocus, refuseWeights } from '../focus/checked-focus.js';
import { operatorOf } from '../operator/dense-operator.js';
import { Cascade } from './cascade.js';
import { type InterpolationPoints, modelOfPoints } from './points.js';
import { chooseSide, requireStablePoles, type SideOptions } from './pork.js';
import { truncatedStart } from './start.js';
import { type H2Options, observedWorkspace, type Side, type Workspace, workspaceOf } from './workspace.js';

/** Options of {@link cure}. Give `steps`, or an `order`, or a `tolerance` on the relative H2 error in the focus. */
export interface CureOptions
  extends Omit<H2Options, 'inputWeight' | 'outputWeight'>, ReductionTarget, SideOptions {
  /** The shifts of each step. Their directions act on what the steps before have left of B or C. */
  readonly steps?: readonly InterpolationPoints[];
  /** The largest order at which to look for the tolerance. Default: 60. */
  readonly maxOrder?: number;
}

/** The result of {@link cure}. */
export interface CureResult extends IterativeResult {
  /** The order and the absolute H2 error in the focus after each step. The errors never rise. */
  readonly history: readonly { readonly order: number; readonly error: number }[];
}

/** A cascade, fitted in the focus, with its error. */
type Assess = (cascade: Cascade) => { model: DenseStateSpace; error: number };

const trialsPerStep = 6;

/**
 * Cumulative reduction of a continuous model: it grows a stable, pseudo-optimal model step by step and knows the
 * error after each. It is CURE; on a window, TLCURE of the V type (`input` side) or the W type (`output` side).
 * Without `steps` it picks the poles of a truncation, each time the one that gains most.
 */
export function cure(system: StateSpace, options: CureOptions): CureResult {
  requireTimeDomain(system, 'continuous', 'cure');
  refuseWeights({ ...options }, 'cure');
  const { steps, order, tolerance, maxOrder = 60 } = { ...options };
  if (!steps || order !== undefined || tolerance !== undefined) requireTarget(options, system.states);
  if (steps && !(Array.isArray(steps) && steps.length > 0))
    throw new MorError('invalid-argument', 'steps must be a list of one or more { shifts }.');
  requireWholeNumber(maxOrder, 'maxOrder');
  const name = chooseSide({ ...steps?.[0], ...options });
  const { workspace, observability } = checkFocus(system, options).limit
    ? { workspace: workspaceOf(system, options), observability: undefined }
    : observedWorkspace(system, options, name);
  const side = workspace.side(name);
  const room = order === undefined ? (steps ? Infinity : maxOrder) : workspace.stableOrder(order);
  const assess = assessor(workspace, side, observability);

  let cascade = Cascade.empty(side.problem.system, side.problem.operator);
  let current = assess(cascade);
  const norm = current.error;
  const next = steps ? given(workspace, side, steps) : greedy(workspace, side, room, options);
  const history: { order: number; error: number }[] = [];
  while (cascade.model.states < room && current.error > (tolerance ?? -1) * norm) {
    const step = next(room - cascade.model.states);
    if (!step) break;
    cascade = cascade.with(step);
    current = assess(cascade);
    history.push({ order: current.model.states + (workspace.kept?.states ?? 0), error: current.error });
    checkpoint(options, { stage: 'CURE', iteration: history.length, residual: current.error / norm });
  }
  if (tolerance !== undefined && current.error > tolerance * norm) {
    throw new MorError(
      'tolerance-not-met',
      `CURE reached the relative error ${(current.error / norm).toPrecision(3)} at order ${current.model.states}, ` +
        `not ${tolerance}. Raise the tolerance or maxOrder, or use irka, which needs fewer states.`,
    );
  }
  const short = order !== undefined && current.model.states < room;
  const warnings = short ? [`No further step was left after ${current.model.states} states.`] : [];
  const end = { converged: true, iterations: history.length, stopReason: 'converged' } as const;
  return { ...workspace.result(side.view(current.model), warnings), ...end, history };
}

/** With no limit the cascade is fitted already, and its error is the norm of its residual. */
function assessor(workspace: Workspace, { metric }: Side, observability?: DenseMatrix): Assess {
  return ({ model, residual }) => {
    if (observability) return { model, error: frobeniusNorm(transposeTimes(observability, residual)) };
    if (model.states === 0) return { model, error: Math.sqrt(workspace.squaredNorm()) };
    const fitted = { ...model, C: metric.fit(model) };
    const cost = metric.cost(fitted);
    // A difference of squared norms cannot show less than its rounding.
    const squared = workspace.samples()
      ? cost
      : Math.max(workspace.squaredNorm() + cost, 1e-14 * Math.abs(cost));
    return { model: fitted, error: Math.sqrt(squared) };
  };
}

/** The next step of at most `room` states, or nothing if there is none. */
type StepSource = (room: number) => DenseStateSpace | undefined;

function given({ problem }: Workspace, side: Side, steps: readonly InterpolationPoints[]): StepSource {
  const waiting = steps.map((points) => side.view(modelOfPoints(problem, points)));
  for (const step of waiting) requireStablePoles(step, false);
  return (room) => (waiting[0]?.states <= room ? waiting.shift() : undefined);
}

/**
 * Offers the modes of a truncation of this order, each time the one that gains most. In the truncation's own modal
 * coordinates, a row of the residual is the direction that its mode still needs. Gains mostly shrink, so the last
 * ones tell which modes are worth another trial.
 */
function greedy(workspace: Workspace, side: Side, order: number, options: CureOptions): StepSource {
  const { model: truncated } = truncatedStart(
    workspace,
    Math.min(order, side.problem.system.states),
    options,
  );
  if (truncated.states === 0) return () => undefined;
  const modes = mirrored(toModes(side.view(truncated)), false);
  const reference = fromModes(modes, side.problem.system);
  const limited = side.problem.focus.limit && assessor(workspace, side);
  const cost = (trial: Cascade): number =>
    limited ? limited(trial).error ** 2 : -(frobeniusNorm(trial.model.C) ** 2);
  let cascade = Cascade.empty(reference, operatorOf(reference));
  let row = 0;
  let waiting = modes.map((mode) => ({
    mode,
    rows: [row, (row += mode.B.rows)] as const,
    gain: Number.MAX_VALUE,
  }));

  return () => {
    const before = cost(cascade);
    const trials = waiting
      .sort((a, b) => b.gain - a.gain)
      .filter(({ gain }, k) => k < trialsPerStep || gain === Number.MAX_VALUE)
      .flatMap((candidate) => {
        const step = fromModes(
          [{ ...candidate.mode, B: cascade.residual.slice(...candidate.rows) }],
          reference,
        );
        const longer = attempt(() => cascade.with(step));
        candidate.gain = 0;
        if (longer instanceof MorError) return [];
        candidate.gain = Math.max(0, before - costOrInfinity(() => cost(longer))) / step.states;
        return [{ candidate, step, longer }];
      });
    if (trials.length === 0) return undefined;
    const best = trials.reduce((most, trial) => (trial.candidate.gain > most.candidate.gain ? trial : most));
    [cascade, waiting] = [best.longer, waiting.filter((candidate) => candidate !== best.candidate)];
    return best.step;
  };
}
