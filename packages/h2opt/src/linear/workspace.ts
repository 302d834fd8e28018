import { type DenseMatrix, innerProduct, MorError } from '@mor/linalg';
import { attempt } from '@mor/linalg/internal';
import {
  type DenseStateSpace,
  dual,
  type Focus,
  isStable,
  parallel,
  type ReductionResult,
  reusable,
  type RunOptions,
  type SolverOptions,
  type StateSpace,
} from '@mor/lti';
import {
  copyModel,
  lazy,
  mayFallBack,
  needsStandIn,
  remembered,
  sparseStandIn,
  stableDecomposition,
  usesSparseSolver,
} from '@mor/lti/internal';
import { Problem } from '../engine/problem.js';
import { type CheckedFocus, checkFocus } from '../focus/checked-focus.js';
import { gramianMetric } from '../metric/gramian-metric.js';
import type { Metric } from '../metric/metric.js';
import { sampledMetric } from '../metric/sampled-metric.js';
import { DenseOperator } from '../operator/dense-operator.js';
import { scaledSparse } from '../operator/scaled-sparse.js';
import { sample, type Samples } from '../sampling/samples.js';
import { convergedSpace, isAccurate, notCompressible, withoutSpuriousPoles } from '../surrogate/stand-in.js';

/** What every method of this package takes. */
export interface H2Options extends Focus, SolverOptions, RunOptions {}

/** One side of a problem with its metric. Its methods take reduced models as that side sees them. */
export interface Side {
  readonly problem: Problem;
  readonly metric: Metric;
  readonly transposed: boolean;
  /** A model as this side sees it, and back again: itself or its dual. */
  view(model: DenseStateSpace): DenseStateSpace;
}

/** A model made ready for a focus: all that does not depend on the order. */
export class Workspace {
  /** The unstable part, which every result keeps. */
  readonly kept?: DenseStateSpace;
  /** The model as given, if the problem is all of it in Schur form. It may remember Gramians. */
  readonly whole?: StateSpace;
  readonly warnings: readonly string[];

  readonly samples: () => Samples | undefined = lazy(() => {
    const { dense, problem } = this;
    const wanted = problem.focus.limit !== undefined || this.alwaysSampled;
    return dense && wanted ? sample(dense, problem.focus.limit) : undefined;
  });

  private alwaysSampled = false;
  private readonly sampled: () => Workspace = lazy(() =>
    Object.assign(new Workspace(this.problem, this.focus, this), { alwaysSampled: true }),
  );

  /** ‖G‖² of a dense model without weights, by its Gramian. */
  readonly squaredNorm: () => number = lazy(() => {
    const { C } = this.problem.system;
    return this.dense ? innerProduct(C.mmul(this.problem.gramian(this.dense)), C) : NaN;
  });

  constructor(
    /** The stable part. Under a limit, a sparse model is replaced by a dense one that equals it there. */
    readonly problem: Problem,
    readonly focus: Focus,
    { kept, whole, warnings = [] }: Partial<Pick<Workspace, 'kept' | 'whole' | 'warnings'>> = {},
  ) {
    [this.kept, this.whole, this.warnings] = [kept, whole, warnings];
  }

  /** The model of the problem, unless it is sparse. */
  get dense(): DenseStateSpace | undefined {
    const { system, operator } = this.problem;
    return operator instanceof DenseOperator ? (system as DenseStateSpace) : undefined;
  }

  /** The same focus on a small model. */
  on(system: DenseStateSpace): Workspace {
    return new Workspace(Problem.of(system, this.problem.focus), this.focus);
  }

  /** A workspace that resolves the error of this model: with samples, if Gramians lose it to cancellation. */
  resolving(model: DenseStateSpace): Workspace {
    const { limit, inputWeight, outputWeight } = this.problem.focus;
    if (!this.dense || (limit ?? inputWeight ?? outputWeight)) return this;
    const squared = this.squaredNorm() + this.problem.excess(model);
    return squared < 1e-9 * this.squaredNorm() ? this.sampled() : this;
  }

  /** The `input` side fixes the poles and B and fits C; the `output` side is its dual. */
  side(name: 'input' | 'output' = 'input'): Side {
    const transposed = name === 'output';
    const problem = transposed ? this.problem.dual : this.problem;
    const samples = this.samples();
    const metric = samples ? sampledMetric(problem, samples, transposed) : gramianMetric(problem);
    return { problem, metric, transposed, view: (model) => (transposed ? dual(model) : model) };
  }

  /** The states left for the stable part. Throws if the unstable poles do not fit. */
  stableOrder(order: number): number {
    const kept = this.kept?.states ?? 0;
    if (order >= kept) return order - kept;
    throw new MorError(
      'invalid-order',
      `The model has ${kept} unstable poles, which are kept, so the order must be at least ${kept}, not ${order}.`,
    );
  }

  /** The result for a reduced stable part. */
  result(model: DenseStateSpace, warnings: readonly string[] = []): ReductionResult {
    const stable = isStable(model);
    const unstable =
      'The reduced model has unstable poles of its own. For a stable one, refit it with requireStable.';
    return {
      model: this.kept ? parallel(model, this.kept) : copyModel(model),
      stable: stable && !this.kept,
      warnings: [...this.warnings, ...warnings, ...(stable ? [] : [unstable])],
      errorBound: null,
    };
  }
}

/** The workspace of a model and a focus. A `reusable` model remembers it for each band and window. */
export function workspaceOf(system: StateSpace, options: H2Options): Workspace {
  const checked = checkFocus(system, options);
  const { band, window, inputWeight, outputWeight, solver } = options;
  const focus = checked.limit ? { band, window } : { inputWeight, outputWeight };
  const build = (): Workspace => prepare(reusable(system), focus, checked, options);
  if (inputWeight || outputWeight) return build();
  return remembered(
    system,
    `h2 ${solver ?? 'auto'} ${checked.limit?.kind} ${checked.limit?.interval}`,
    build,
  );
}

/**
 * The workspace with a factor of the observability Gramian of one of its sides. Where the sparse solver cannot find
 * that, as with very light damping, the dense one steps in if it may.
 */
export function observedWorkspace(
  system: StateSpace,
  options: H2Options,
  name: 'input' | 'output',
): { workspace: Workspace; observability: DenseMatrix } {
  const workspace = workspaceOf(system, options);
  const { operator, system: transposed } = workspace.side(name).problem.dual;
  const observability = attempt(() => operator.gramianFactor(transposed.B, options));
  if (!(observability instanceof MorError)) return { workspace, observability };
  if (workspace.dense || !mayFallBack(system, options.solver)) throw observability;
  return observedWorkspace(system, { ...options, solver: 'dense' }, name);
}

function prepare(system: StateSpace, focus: Focus, checked: CheckedFocus, options: H2Options): Workspace {
  const denseFits = mayFallBack(system, options.solver);
  const isSparse = usesSparseSolver(system, options.solver);
  const iterable = isSparse && !needsStandIn(system, options);
  if (iterable) {
    const { system: scaled, operator } = scaledSparse(system);
    const { limit } = checked;
    if (!limit) return new Workspace(new Problem(scaled, operator, checked), focus);
    const growth = convergedSpace(scaled, operator, limit, options);
    if (isAccurate(growth)) {
      const standIn = withoutSpuriousPoles(growth.space.projected(), limit);
      return new Workspace(Problem.of(reusable(standIn), checked), focus);
    }
    if (!denseFits) throw notCompressible(growth, limit);
  }
  const small = isSparse && !iterable ? sparseStandIn(system, options) : null;
  const parts = stableDecomposition(small?.realization.system ?? system);
  const [problem, unstable] = [Problem.of(reusable(parts.stable.system), checked), parts.unstable.system];
  if (unstable.states === 0)
    return new Workspace(problem, focus, { whole: small?.realization.system ?? system });
  const poles = unstable.states === 1 ? 'pole was' : 'poles were';
  const warning = `${unstable.states} unstable or marginal ${poles} kept; only the stable part was reduced.`;
  return new Workspace(problem, focus, { kept: unstable, warnings: [warning] });
}
