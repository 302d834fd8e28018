import { type DenseMatrix, type MatrixLike, MorError, scaleRows } from '@mor/linalg';
import { type DenseStateSpace, stateSpace } from '@mor/lti';
import { requireDenseSize, requirePositive, toDense } from '@mor/lti/internal';
import { requireAlpha } from '../checks.js';

/** What {@link fractionalStateSpace} takes. */
export interface FractionalStateSpaceInput {
  readonly A: MatrixLike;
  readonly B: MatrixLike;
  readonly C: MatrixLike;
  /** Default: zero. */
  readonly D?: MatrixLike | number;
  /** One order for all states, or one for each; 0 < α < 2. */
  readonly alpha: number | ArrayLike<number>;
  /** In seconds; 0 means continuous time. Default 1, so that frequencies are in rad/sample. */
  readonly sampleTime?: number;
}

/**
 * Δ^α x[k+1] = A x[k] + B u[k], y[k] = C x[k] + D u[k], with the Grünwald-Letnikov difference Δ^α;
 * in continuous time, d^α x / dt^α = A x + B u. For α = 1 the discrete model is the ordinary one with A + I.
 */
export interface FractionalStateSpace {
  readonly kind: 'fractional';
  readonly A: DenseMatrix;
  readonly B: DenseMatrix;
  readonly C: DenseMatrix;
  readonly D: DenseMatrix;
  /** A number if all states share one order (a commensurate model), else the order of each state. */
  readonly alpha: number | readonly number[];
  /** In seconds; 0 means continuous time. */
  readonly sampleTime: number;
  readonly states: number;
  readonly inputs: number;
  readonly outputs: number;
}

/** A checked fractional model. */
export function fractionalStateSpace(input: FractionalStateSpaceInput): FractionalStateSpace {
  const { A, B, C, D, E, ...sizes } = stateSpace({ ...input, sampleTime: input?.sampleTime ?? 1 });
  if (E)
    throw new MorError(
      'unsupported',
      'A fractional model takes no E. Multiply A and B by its inverse first.',
    );
  requireDenseSize(sizes, 'A fractional model');
  return { ...sizes, kind: 'fractional', A: toDense(A), B, C, D, alpha: checkedAlpha(input.alpha, A.rows) };
}

/** Whether the value is a model made by {@link fractionalStateSpace}. */
export function isFractional(value: unknown): value is FractionalStateSpace {
  return typeof value === 'object' && value !== null && 'kind' in value && value.kind === 'fractional';
}

/** Throws unless the value is a fractional model. */
export function requireFractional(value: unknown): asserts value is FractionalStateSpace {
  if (isFractional(value)) return;
  throw new MorError(
    'invalid-argument',
    'The model must be a fractional one. Build it with fractionalStateSpace({ A, B, C, alpha }).',
  );
}

/**
 * Samples a continuous model with period h: row i of A and of B is multiplied by h^αᵢ. The rule is explicit
 * and of first order, so it needs ω h ≪ 1 and is stable only below `maxStableSampleTime`.
 */
export function discretizeFractional(system: FractionalStateSpace, sampleTime: number): FractionalStateSpace {
  requireFractional(system);
  if (system.sampleTime !== 0) {
    throw new MorError(
      'sample-time-mismatch',
      `The model is already discrete (sample time ${system.sampleTime}). Build a continuous one with sampleTime: 0.`,
    );
  }
  requirePositive(sampleTime, 'sampleTime');
  const factors = stateOrders(system).map((alpha) => sampleTime ** alpha);
  const [A, B] = [system.A, system.B].map((matrix) => scaleRows(matrix, factors));
  return fractionalStateSpace({ ...system, A, B, sampleTime });
}

/** The order of each state. */
export function stateOrders({ alpha, states }: FractionalStateSpace): readonly number[] {
  return typeof alpha === 'number' ? new Array<number>(states).fill(alpha) : alpha;
}

/** The model with the transposed transfer function. */
export function dualSystem(system: FractionalStateSpace): FractionalStateSpace {
  const [A, B, C, D] = [system.A, system.C, system.B, system.D].map((matrix) => matrix.transpose());
  return fractionalStateSpace({ ...system, A, B, C, D });
}

/** The matrices as an ordinary model in the variable w, which like s is 0 at DC: for scaling, zeros and connections. */
export function inSymbol({ A, B, C, D }: FractionalStateSpace): DenseStateSpace {
  return stateSpace({ A, B, C, D });
}

/** The order that all states share; `task` names what needs it in the error. */
export function commonOrder(system: FractionalStateSpace, task: string): number {
  requireFractional(system);
  const { alpha } = system;
  if (typeof alpha === 'number') return alpha;
  throw new MorError(
    'unsupported',
    `${task} needs one order for all states, but the orders run from ${Math.min(...alpha)} to ${Math.max(...alpha)}. ` +
      'fractionalStability, simulateFractional and rationalApproximation take such a model.',
  );
}

/** Throws for a continuous model; `task` names what needs a discrete one. */
export function requireSampled(system: FractionalStateSpace, task: string): void {
  requireFractional(system);
  if (system.sampleTime > 0) return;
  throw new MorError(
    'unsupported',
    `${task} needs a discrete fractional model, but this one is continuous. Sample it with discretizeFractional.`,
  );
}

function checkedAlpha(alpha: number | ArrayLike<number>, states: number): number | number[] {
  if (typeof alpha !== 'object' || alpha === null) {
    requireAlpha(alpha);
    return alpha;
  }
  const orders = Array.from(alpha);
  if (orders.length === 0 || (orders.length !== states && orders.length !== 1)) {
    throw new MorError(
      'dimension-mismatch',
      `alpha holds ${orders.length} orders for ${states} states. Give one number, or one for each state.`,
    );
  }
  orders.forEach((order, i) => requireAlpha(order, `The order of state ${i + 1}`));
  return orders.every((order) => order === orders[0]) ? orders[0] : orders;
}
