import { svd, transposeTimes } from '@mor/linalg';
import { dual, type ReductionResult, type StateSpace, staticGain } from '@mor/lti';
import { MorError } from '@mor/linalg';
import { requireOrder } from '@mor/lti/internal';
import type { InterpolationPoints } from './points.js';
import { fixedPoles, gramianFactor } from './pork.js';
import { type H2Options, workspaceOf } from './workspace.js';

/** Options of {@link approximateTruncation}. */
export interface ApproximateTruncationOptions extends H2Options, Partial<InterpolationPoints> {
  /** The number of states of the result, unstable ones included. There must be at least as many shifts. */
  readonly order: number;
  /** A reduced model whose poles and directions serve as the data. Default: IRKA at twice the order. */
  readonly start?: StateSpace;
}

/** The result of {@link approximateTruncation}. */
export interface ApproximateTruncationResult extends ReductionResult {
  /** Lower bounds on the singular values of the exact Gramians, one for each shift. */
  readonly singularValues: Float64Array;
}

/**
 * Balanced truncation of the two low-rank Gramians that k shifts give: A-FWBT with weights, A-FLBT in a band and
 * A-TLBT on a window. With `order` equal to k it is one step of IRKA, so give more shifts than states. There is no
 * error bound, and the result can be unstable.
 */
export function approximateTruncation(
  system: StateSpace,
  options: ApproximateTruncationOptions,
): ApproximateTruncationResult {
  const workspace = workspaceOf(system, { ...options });
  requireOrder(options?.order, system.states);
  const order = workspace.stableOrder(options.order);
  const given = options.shifts ?? options.start;
  const source = { ...options, order: given ? undefined : Math.min(2 * options.order, system.states) };
  const { model: data } = fixedPoles(system, workspace, { ...source, allowUnstable: true });
  if (given && data.states < order)
    throw new MorError(
      'invalid-order',
      `The order ${order} needs as many shifts, but there are ${data.states}.`,
    );
  if (order === 0 || data.states === 0)
    return {
      ...workspace.result(staticGain(system.D, system.sampleTime)),
      singularValues: new Float64Array(),
    };

  const { problem } = workspace;
  const [Zp, Zq] = [gramianFactor(problem, data), gramianFactor(problem.dual, dual(data))];
  const { values, left, right } = svd(transposeTimes(Zq, problem.operator.mass(Zp)));
  const kept = Math.min(order, values.filter((value) => value > 1e-14 * values[0]).length);
  const model = problem.project(Zp.mmul(right(kept)), Zq.mmul(left(kept)));
  const warnings =
    kept < order ? [`The data have the numerical rank ${kept}, so the order was lowered to it.`] : [];
  return { ...workspace.result(model, warnings), singularValues: values };
}
