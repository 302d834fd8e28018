import { Complex, MorError, pencilStability, type RunOptions } from '@mor/linalg';
import { refineEigenvalue } from '@mor/linalg/internal';
import { remembered } from '../model/reusable.js';
import type { StateSpace } from '../model/state-space.js';
import { pencilSolver } from '../response/witness.js';
import { stabilityDepth } from '../schur/boundary.js';
import { judgedPoles, unstablePolesOf } from '../schur/realization.js';
import { isQuickWhenDense, mayFallBack, pencilOf, type SolverOptions, usesSparseSolver } from './solver.js';

/** A stability verdict. */
export interface Stability {
  /** A pole on the boundary counts as `unstable`. */
  readonly verdict: 'stable' | 'unstable' | 'undecided';
  /** Whether the verdict is `stable`. */
  readonly stable: boolean;
  /** False if it is undecided, or if only some poles of a large sparse model were examined. */
  readonly exact: boolean;
  /** The poles that are not known to be stable, the most unstable first. Only some of them, if not `exact`. */
  readonly unstablePoles: readonly Complex[];
  /** Why it is undecided, as a sentence. */
  readonly reason?: string;
}

type Options = SolverOptions & RunOptions;

/** The verdict of `stability`, for which the sparse solver stops at the first unstable poles that it finds. */
export function verdictOf(system: StateSpace, options: Options = {}): Stability {
  const found = quickVerdict(system, options);
  return found.verdict === 'undecided' && mayFallBack(system, options.solver) ? denseVerdict(system) : found;
}

/** {@link verdictOf}, but the dense solver steps in only where it takes seconds. */
export function quickVerdict(system: StateSpace, options: Options = {}): Stability {
  if (!usesSparseSolver(system, options.solver)) return denseVerdict(system);
  const found = sparseVerdict(system, options);
  return found.stable || !isQuickWhenDense(system, options.solver) ? found : denseVerdict(system);
}

/** Whether a method may go ahead as on a stable model: a quick look has found no pole that is not. */
export function isPresumedStable(system: StateSpace, options: Options = {}): boolean {
  const { verdict, unstablePoles } = quickVerdict(system, options);
  return verdict !== 'unstable' && unstablePoles.length === 0;
}

/** The verdict from all the poles. */
export function denseVerdict(system: StateSpace): Stability {
  const form = judgedPoles(system);
  const unstablePoles = leastStableFirst(unstablePolesOf(form), system.sampleTime);
  const open = form.poles.filter((_, i) => form.verdicts[i].side === 'undecided');
  if (unstablePoles.length === 0) return { verdict: 'stable', stable: true, exact: true, unstablePoles };
  if (open.length < unstablePoles.length)
    return { verdict: 'unstable', stable: false, exact: true, unstablePoles };
  return undecided(
    unstablePoles,
    `Rounding the entries of the model could move its pole ${Complex.format(unstablePoles[0])} to either side of the boundary.`,
  );
}

function sparseVerdict(system: StateSpace, { onProgress, signal }: Options): Stability {
  const { sampleTime } = system;
  return remembered(system, 'sparse stability', () => {
    const { stable, exact, conclusive, poles } = pencilStability(pencilOf(system), {
      discrete: sampleTime > 0,
      onProgress,
      signal,
    });
    const unstablePoles = leastStableFirst(poles, sampleTime);
    if (stable && conclusive) return { verdict: 'stable', stable, exact, unstablePoles };
    if (stable)
      return undecided(
        [],
        'The damping is too light for the sparse solver to examine every pole, and it found no unstable one.',
      );
    const [worst] = unstablePoles;
    // The search has one margin for all poles, which the slow ones of a stiff model can lie within.
    const located =
      worst && refineEigenvalue(pencilSolver(system), worst, Number.EPSILON * Complex.abs(worst));
    if (!located || stabilityDepth(located.value, sampleTime) <= located.radius)
      return { verdict: 'unstable', stable, exact, unstablePoles };
    return undecided(
      unstablePoles,
      `The model is too stiff for the sparse solver, which cannot tell the stable pole ${Complex.format(located.value)} from the boundary.`,
    );
  });
}

function undecided(unstablePoles: readonly Complex[], reason: string): Stability {
  return { verdict: 'undecided', stable: false, exact: false, unstablePoles, reason };
}

/** Whether `stability` finds the model stable. For an unstable sparse model this is quicker. */
export function isStable(system: StateSpace, options: SolverOptions & RunOptions = {}): boolean {
  return verdictOf(system, options).stable;
}

/** Throws unless the model is presumed stable, naming its worst pole. `name` starts the sentence. */
export function requireStable(
  system: StateSpace,
  name: string,
  advice: string = '',
  options: Options = {},
): void {
  if (isPresumedStable(system, options)) return;
  const { unstablePoles, reason } = quickVerdict(system, options);
  const region = system.sampleTime > 0 ? 'inside the unit circle' : 'in the left half-plane';
  const pole = unstablePoles.length > 0 ? `its pole ${Complex.format(unstablePoles[0])}` : 'a pole';
  const fault = reason ? `that could not be decided. ${reason}` : `${pole} is not strictly ${region}.`;
  throw new MorError('unstable', `${name} must be stable, but ${fault} ${advice}`.trim());
}

/** A copy of the poles, by rising depth in the stable region. */
export function leastStableFirst(list: readonly Complex[], sampleTime: number): Complex[] {
  return list
    .map(({ re, im }) => ({ re, im }))
    .sort((a, b) => stabilityDepth(a, sampleTime) - stabilityDepth(b, sampleTime) || b.im - a.im);
}
