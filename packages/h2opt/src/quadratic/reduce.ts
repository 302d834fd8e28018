import { compressFactor, hstack, MorError } from '@mor/linalg';
import type { ReductionResult, ReductionTarget, RunOptions } from '@mor/lti';
import { checkpoint, requireOrder, requireTarget } from '@mor/lti/internal';
import { alternate } from '../engine/alternate.js';
import {
  iterate,
  type IterationOptions,
  type IterationResult,
  requireIterationOptions,
} from '../engine/iterate.js';
import { hasStablePoles } from '../engine/poles.js';
import { limitedFactor, stabilityWarnings } from '../extended/focus.js';
import { balanceFactors, type TruncationResult } from '../extended/truncation.js';
import type { Limit } from '../focus/limit.js';
import { solveNormal } from '../metric/least-squares.js';
import { rationalKrylov } from '../surrogate/rational-krylov.js';
import { filteredLimit } from './filter.js';
import {
  type DenseQuadratic,
  type DenseQuadraticModel,
  type QuadraticModel,
  unwrapReduced,
  withOutputs,
  wrap,
} from './model.js';
import { projected, type QuadraticOptions, QuadraticProblem } from './problem.js';

/** Options of {@link quadraticIrka}. */
export interface QuadraticIrkaOptions extends QuadraticOptions, IterationOptions {
  /** The start is then the balanced truncation in the same focus; of a sparse model, that of a small projection. */
  readonly order?: number;
  readonly start?: QuadraticModel;
  /**
   * Take the band as a Butterworth filter with this many states, an even number for a band-pass, or `exact`.
   * Default: `exact` for a dense model and 16 for a sparse one.
   */
  readonly filterOrder?: number | 'exact';
  /** End with {@link quadraticRefit}. Default: false. */
  readonly refit?: boolean;
}

/**
 * Balanced truncation of a quadratic-output model, whose observability Gramian has the source `CᵀC + Σ M P M`: BT, or
 * in a band FLBT. A `tolerance` keeps the singular values above that share of the largest. There is no error bound,
 * and in a band or window the result can be unstable.
 */
export function quadraticTruncation(
  system: QuadraticModel,
  options: QuadraticOptions & ReductionTarget,
): TruncationResult<DenseQuadraticModel> {
  const problem = QuadraticProblem.of(system, { ...options });
  requireTarget(options, system.states);
  const { model, singularValues, warnings } = truncated(
    problem.compact(options).model,
    problem.limit,
    options,
  );
  return { ...resultOf(model, warnings), singularValues };
}

/**
 * IRKA for quadratic outputs: HOMORA, or in a band FLHNOIA. With no focus a fixed point is stationary for the H2
 * error; with one it is not, and `refit` improves it. The best stable iterate is returned, if there is one.
 */
export function quadraticIrka(
  system: QuadraticModel,
  options: QuadraticIrkaOptions,
): IterationResult<DenseQuadraticModel> {
  const exact = QuadraticProblem.of(system, { ...options });
  requireIterationOptions({ ...options });
  const { limit, sparse } = exact;
  const { start, order = start?.states, filterOrder = sparse ? 16 : 'exact' } = { ...options };
  requireOrder(order, system.states);
  if (start && start.states !== order)
    throw new MorError('invalid-order', `The order is ${order}, but the start has ${start.states} states.`);
  const filtered = limit?.kind === 'band' && filterOrder !== 'exact';
  const problem = filtered ? exact.within(filteredLimit(limit.interval, filterOrder)) : exact;
  const first = start
    ? { model: unwrapReduced(system, start, 'The start'), warnings: [] }
    : truncated(sparse ? sketch(exact, order, options) : exact.compact(options).model, limit, {
        ...options,
        order,
      });
  const scheme = {
    name: 'Quadratic-output IRKA',
    step: (model: DenseQuadratic) => problem.step(model),
    cost: (model: DenseQuadratic) => exact.excess(model),
    preferStable: true,
  };
  const outcome = iterate({ ...first.model, D: system.D }, scheme, options);
  const model = options.refit ? refitted(exact, outcome.model, options) : outcome.model;
  return { ...outcome, ...resultOf(model, [...first.warnings, ...outcome.warnings]) };
}

/**
 * Keeps A and B of a reduced model and sets `Cr = C V`, `Mr = Vᵀ M V` with `V = P12 Pr⁻¹`. That is the exact
 * minimiser over the outputs, so the error cannot rise.
 */
export function quadraticRefit(
  system: QuadraticModel,
  model: QuadraticModel,
  options: QuadraticOptions = {},
): ReductionResult<DenseQuadraticModel> {
  const start = unwrapReduced(system, model);
  return resultOf(refitted(QuadraticProblem.of(system, options), start, options), []);
}

function refitted(problem: QuadraticProblem, start: DenseQuadratic, options: RunOptions): DenseQuadratic {
  const { linear } = problem;
  const fit = (model: DenseQuadratic): DenseQuadratic =>
    withOutputs(model, linear.system, solveNormal(linear.cross(model), linear.gramian(model)));
  return alternate(start, [fit], (model) => problem.excess(model), { ...options, maxIterations: 1 }).model;
}

function truncated(
  system: DenseQuadratic,
  limit: Limit | undefined,
  options: ReductionTarget & RunOptions,
): Omit<TruncationResult<DenseQuadratic>, 'stable' | 'errorBound'> {
  const { A, B, C, M } = system;
  checkpoint(options, { stage: 'Gramians' });
  const Z = limitedFactor(A, B, limit);
  const source = compressFactor(hstack(C.transpose(), ...M.map((matrix) => matrix.mmul(Z))));
  const { V, W, ...rest } = balanceFactors(Z, limitedFactor(A.transpose(), source, limit), options);
  return { model: QuadraticProblem.dense(system, limit).project(V, W), ...rest };
}

/** A rough projection of a sparse model, large enough to start from. */
function sketch(
  { linear, limit }: QuadraticProblem,
  order: number,
  { onProgress, signal }: RunOptions,
): DenseQuadratic {
  const { system, operator } = linear;
  const maxSize = 30 + 3 * (order + system.inputs);
  const { space } = rationalKrylov(system, operator, {
    limit,
    tolerance: 1e-13,
    maxSize,
    wholeState: true,
    onProgress,
    signal,
  });
  return projected(system, space, limit);
}

function resultOf(model: DenseQuadratic, warnings: readonly string[]): ReductionResult<DenseQuadraticModel> {
  const stable = hasStablePoles(model);
  return {
    model: wrap(model),
    stable,
    warnings: [...warnings, ...stabilityWarnings(stable)],
    errorBound: null,
  };
}
