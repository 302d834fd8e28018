import { type DenseMatrix, MorError } from '@mor/linalg';
import { type IterativeResult, type ReductionResult, type ReductionTarget, stateSpace } from '@mor/lti';
import { requireChoice, requireOrder, requireTarget } from '@mor/lti/internal';
import { alternate, type Optimum } from '../engine/alternate.js';
import {
  iterate,
  type IterationOptions,
  type IterationResult,
  requireIterationOptions,
} from '../engine/iterate.js';
import { hasStablePoles } from '../engine/poles.js';
import { type Projection, projectOn } from '../engine/projection.js';
import { stabilityWarnings } from '../extended/focus.js';
import { balanceFactors, factorOf, type TruncationResult } from '../extended/truncation.js';
import { solveNormal } from '../metric/least-squares.js';
import { type Bilinear, type BilinearModel, dualOf, wrap } from './model.js';
import { type BilinearOptions, convergent, unwrapReduced, type Volterra } from './volterra.js';

/** Options of {@link bilinearIrka}. */
export interface BilinearIrkaOptions extends BilinearOptions, IterationOptions {
  /** The start is then the balanced truncation in the same focus. */
  readonly order?: number;
  readonly start?: BilinearModel;
  /** End with {@link bilinearRefit}: FLPHMORA and TLPHMORA. Default: false. */
  readonly refit?: boolean;
}

/** Options of {@link bilinearRefit}. */
export interface BilinearRefitOptions extends BilinearOptions {
  /** What to fit. Default: `both`, in turn, starting with B. */
  readonly matrices?: 'B' | 'C' | 'both';
  /** Sweeps. Default: 500. */
  readonly maxIterations?: number;
}

/**
 * Balanced truncation of a bilinear model: BT, in a band FLBT, on a window TLBT. A `tolerance` keeps the singular
 * values above that share of the largest. There is no error bound, and the result can be unstable.
 */
export function bilinearTruncation(
  system: BilinearModel,
  options: BilinearOptions & ReductionTarget,
): TruncationResult<BilinearModel> {
  const { volterra } = convergent(system, { ...options });
  requireTarget(options, system.states);
  const { model, singularValues, warnings } = truncated(volterra, options);
  return { ...resultOf(volterra, model, warnings), singularValues };
}

/**
 * Bilinear IRKA (B-IRKA, HOMORA); in a band FLHMORA, on a window TLHMORA. With no focus a fixed point is stationary
 * for the H2 error; with one it is not, and `refit` improves it. The best stable iterate is returned, if there is one.
 */
export function bilinearIrka(
  system: BilinearModel,
  options: BilinearIrkaOptions,
): IterationResult<BilinearModel> {
  const { volterra } = convergent(system, { ...options });
  const outcome = iterateOn(system, volterra, { ...options });
  const model = options.refit
    ? refitted(volterra, outcome.model, { ...options, maxIterations: undefined }).model
    : outcome.model;
  return { ...outcome, ...resultOf(volterra, model, outcome.warnings) };
}

/**
 * Keeps A and N of a reduced model and fits `B = Qr⁻¹ Q12ᵀ B` and `C = C P12 Pr⁻¹` in turn. Each is an exact
 * least-squares step, so the error never rises; in the end `‖S − Sr‖² = ‖S‖² − ‖Sr‖²`.
 */
export function bilinearRefit(
  system: BilinearModel,
  model: BilinearModel,
  options: BilinearRefitOptions = {},
): IterativeResult<BilinearModel> {
  const start = unwrapReduced(system, model);
  const { volterra } = convergent(system, options);
  const { model: fitted, ...end } = refitted(volterra, start, options);
  return { ...resultOf(volterra, fitted, []), ...end, converged: end.stopReason === 'converged' };
}

/** The iteration in Schur coordinates. `seen` learns of each projection. */
export function iterateOn(
  system: BilinearModel,
  volterra: Volterra,
  options: BilinearIrkaOptions,
  seen?: (projection: Projection) => void,
): IterationResult<Bilinear> {
  requireIterationOptions(options);
  const { order = options.start?.states, start } = options;
  requireOrder(order, system.states);
  const first = start
    ? { model: unwrapReduced(system, start, 'The start'), warnings: [] }
    : truncated(volterra, { order });
  if (start && start.states !== order)
    throw new MorError('invalid-order', `The order is ${order}, but the start has ${start.states} states.`);
  const step = (model: Bilinear): Bilinear =>
    project(volterra, volterra.cross(model), volterra.dual().cross(dualOf(model)), seen);
  const scheme = {
    name: 'Bilinear IRKA',
    step,
    cost: (model: Bilinear) => volterra.excess(model),
    preferStable: true,
  };
  const outcome = iterate({ ...first.model, D: system.D }, scheme, options);
  return { ...outcome, warnings: [...first.warnings, ...outcome.warnings] };
}

function truncated(
  volterra: Volterra,
  target: ReductionTarget,
): Omit<TruncationResult<Bilinear>, 'stable' | 'errorBound'> {
  const { V, W, ...rest } = balanceFactors(
    factorOf(volterra.gramian()),
    factorOf(volterra.dual().gramian()),
    target,
  );
  return { model: project(volterra, V, W), ...rest };
}

function project(
  { system, operator }: Volterra,
  X: DenseMatrix,
  Y: DenseMatrix,
  seen?: (projection: Projection) => void,
): Bilinear {
  const projection = projectOn(operator, system.B, X, Y);
  const { A, B, V, left } = projection;
  seen?.(projection);
  return {
    ...stateSpace({ A, B, C: system.C.mmul(V), D: system.D }),
    N: system.N.map((N) => left(N.mmul(V))),
  };
}

function refitted(volterra: Volterra, start: Bilinear, options: BilinearRefitOptions): Optimum<Bilinear> {
  const { matrices = 'both', maxIterations = 500 } = options;
  requireChoice(matrices, ['B', 'C', 'both'], 'matrices');
  const outputs = (side: Volterra, model: Bilinear): Bilinear => ({
    ...model,
    C: solveNormal(side.system.C.mmul(side.cross(model)), side.of(model).gramian()),
  });
  const fits = [
    ...(matrices === 'C' ? [] : [(model: Bilinear) => dualOf(outputs(volterra.dual(), dualOf(model)))]),
    ...(matrices === 'B' ? [] : [(model: Bilinear) => outputs(volterra, model)]),
  ];
  return alternate(start, fits, (model) => volterra.excess(model), { ...options, maxIterations });
}

function resultOf(
  volterra: Volterra,
  model: Bilinear,
  warnings: readonly string[],
): ReductionResult<BilinearModel> {
  const stable = hasStablePoles(model);
  const diverges =
    'The Volterra series of the reduced model diverges, so its error is infinite. Try another order.';
  return {
    model: wrap(model),
    stable,
    warnings: [
      ...warnings,
      ...stabilityWarnings(stable),
      ...(stable && !volterra.of(model).hasNorm() ? [diverges] : []),
    ],
    errorBound: null,
  };
}
