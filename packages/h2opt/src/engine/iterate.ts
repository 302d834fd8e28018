import { type Complex, MorError } from '@mor/linalg';
import { attempt } from '@mor/linalg/internal';
import type { IterativeResult, RunOptions, StopReason } from '@mor/lti';
import { checkpoint, requireChoice, requireWholeNumber } from '@mor/lti/internal';
import { improves } from './alternate.js';
import { costOrInfinity } from './attempt.js';
import { type Dynamics, hasStablePoles, poleChange, polesOf } from './poles.js';

/** How a fixed-point iteration runs and ends. */
export interface IterationOptions extends RunOptions {
  /** Stop when no pole moves by more than this, relatively. 0 runs exactly `maxIterations` steps. Default: 1e-6. */
  readonly poleTolerance?: number;
  /** One iteration is one projection. Default: 100. */
  readonly maxIterations?: number;
  /** The error does not fall monotonically, so the default is the `best` iterate, the start included. */
  readonly keep?: 'best' | 'last';
}

/** The result of a fixed-point iteration. */
export interface IterationResult<Model> extends IterativeResult<Model> {
  /** The step that gave the model; 0 is the start. */
  readonly keptIteration: number;
}

/** What a method supplies to the iteration. */
export interface Scheme<Model> {
  /** For progress reports and messages. */
  readonly name: string;
  /** The projection on the two bases that belong to the model. */
  step(model: Model): Model;
  /** The squared error, up to a constant. */
  cost(model: Model): number;
  /** Whether a stable iterate beats every unstable one. */
  readonly preferStable?: boolean;
  /** Set if the start holds interpolation points only, and is no approximation to return. */
  readonly startIsData?: boolean;
}

const longestCycle = 8;
/** Steps that bring neither a better model nor a smaller move, after which the poles count as wandering. */
const patience = 20;

/** Throws unless the options are in range. */
export function requireIterationOptions({ poleTolerance, maxIterations, keep }: IterationOptions): void {
  if (maxIterations !== undefined) requireWholeNumber(maxIterations, 'maxIterations');
  if (keep !== undefined) requireChoice(keep, ['best', 'last'], 'keep');
  if (poleTolerance === undefined || (poleTolerance >= 0 && poleTolerance < 1)) return;
  throw new MorError('invalid-argument', `poleTolerance must lie in [0, 1), but is ${poleTolerance}.`);
}

/** Repeats the step until the poles settle, repeat or wander, or the step fails. Unstable iterates are carried on. */
export function iterate<Model extends Dynamics>(
  start: Model,
  scheme: Scheme<Model>,
  options: IterationOptions,
): IterationResult<Model> {
  requireIterationOptions(options);
  const { poleTolerance = 1e-6, maxIterations = 100, keep = 'best' } = options;
  const discrete = start.sampleTime > 0;
  const best = new Best(scheme);
  const history: Complex[][] = [polesOf(start)];
  let [model, iterations, change, leastChange, lastProgress] = [start, 0, Infinity, Infinity, 0];
  let stop: { reason: StopReason; cause?: string } | undefined;

  checkpoint(options, { stage: scheme.name, iteration: 0 });
  if (start.A.rows === 0) stop = { reason: 'converged' };
  else if (keep === 'best' && !scheme.startIsData) best.offer(start, 0);
  while (!stop) {
    const next = attempt(() => scheme.step(model));
    if (next instanceof MorError) {
      if (iterations === 0 && scheme.startIsData) throw brokenStart(scheme.name, next);
      stop = { reason: 'breakdown', cause: `broke down in step ${iterations + 1} (${next.message})` };
      break;
    }
    model = next;
    const moves = history.map((earlier) => poleChange(earlier, polesOf(next), discrete));
    history.unshift(polesOf(next));
    history.splice(longestCycle);
    change = moves[0];
    checkpoint(options, { stage: scheme.name, iteration: ++iterations, residual: change });

    if (change < poleTolerance) {
      if (keep === 'best') best.settle(model, iterations);
      stop = { reason: 'converged' };
      break;
    }
    if ((keep === 'best' && best.offer(model, iterations)) || change < leastChange) lastProgress = iterations;
    leastChange = Math.min(leastChange, change);
    const period = 1 + moves.findIndex((move) => move < Math.min(poleTolerance, 1e-4 * change));
    if (period > 0) stop = { reason: 'stagnated', cause: `fell into a cycle of ${period} steps` };
    else if (iterations >= maxIterations)
      stop = { reason: 'max-iterations', cause: `did not converge in ${iterations} steps` };
    else if (keep === 'best' && poleTolerance > 0 && iterations - lastProgress >= patience)
      stop = {
        reason: 'stagnated',
        cause: `made no progress in its last ${patience} of ${iterations} steps`,
      };
  }

  const kept = best.entry ?? { model, iteration: iterations };
  const moving = iterations > 0 ? `; the poles last moved by ${change.toPrecision(2)}, relatively` : '';
  const which = kept.iteration === 0 ? 'its start' : `the ${keep} iterate, of step ${kept.iteration}`;
  return {
    model: kept.model,
    stable: hasStablePoles(kept.model),
    warnings: stop.cause ? [`${scheme.name} ${stop.cause}${moving}. The result is ${which}.`] : [],
    errorBound: null,
    converged: stop.reason === 'converged',
    iterations,
    stopReason: stop.reason,
    keptIteration: kept.iteration,
  };
}

/** The best iterate so far. Of two that the cost cannot tell apart, it is the earlier, or the converged one. */
class Best<Model extends Dynamics> {
  entry?: { model: Model; iteration: number };
  private cost = Infinity;
  private preferred = false;
  /** The last step whose model was as good as the best. */
  private level = NaN;

  constructor(private readonly scheme: Scheme<Model>) {}

  /** Keeps the model if it is better, and tells whether it is. */
  offer(model: Model, iteration: number): boolean {
    const preferred = !this.scheme.preferStable || hasStablePoles(model);
    if (this.preferred && !preferred) return false;
    const cost = costOrInfinity(() => this.scheme.cost(model));
    if (cost === Infinity) return false;
    const toBeat = this.preferred === preferred ? this.cost : Infinity;
    if (!improves(toBeat, cost)) this.level = iteration;
    if (!improves(cost, toBeat)) return false;
    [this.entry, this.cost, this.preferred] = [{ model, iteration }, cost, preferred];
    return true;
  }

  /** A converged model is as good as the one before it, which saves the solves that its own cost would need. */
  settle(model: Model, iteration: number): void {
    if (this.level !== iteration - 1) this.offer(model, iteration);
    if (this.level >= iteration - 1) this.entry = { model, iteration };
  }
}

function brokenStart(name: string, cause: MorError): MorError {
  return new MorError(
    'no-convergence',
    `${name} broke down in its first step (${cause.message}) Choose other shifts or directions, or give only an order.`,
    { cause },
  );
}
