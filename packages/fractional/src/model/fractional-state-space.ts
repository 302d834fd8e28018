import {
  DenseMatrix,
  type MatrixLike,
  MorError,
  requireFinite,
  requireShape,
  requireSquare,
  scaleRows,
  zeros,
} from '@mor/linalg';
import { requireAlpha, requirePositive } from '../checks.js';

/** What {@link fractionalStateSpace} takes. */
export interface FractionalStateSpaceInput {
  readonly A: MatrixLike;
  readonly B: MatrixLike;
  readonly C: MatrixLike;
  /** Default: zero. */
  readonly D?: MatrixLike;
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
  const [A, B, C] = (['A', 'B', 'C'] as const).map((name) => finiteMatrix(input[name], name));
  const D = input.D ? finiteMatrix(input.D, 'D') : zeros(C.rows, B.columns);
  requireSquare(A, 'A');
  requireShape(B, A.rows, B.columns, 'B');
  requireShape(C, C.rows, A.rows, 'C');
  requireShape(D, C.rows, B.columns, 'D');
  const { sampleTime = 1 } = input;
  if (sampleTime !== 0) requirePositive(sampleTime, 'A discrete sampleTime');
  const alpha = checkedAlpha(input.alpha, A.rows);
  const sizes = { states: A.rows, inputs: B.columns, outputs: C.rows };
  return { kind: 'fractional', A, B, C, D, alpha, sampleTime, ...sizes };
}

/** Whether the value is a model made by {@link fractionalStateSpace}. */
export function isFractional(value: unknown): value is FractionalStateSpace {
  return typeof value === 'object' && value !== null && 'kind' in value && value.kind === 'fractional';
}

/**
 * Samples a continuous model with period h: row i of A and of B is multiplied by h^αᵢ. The rule is explicit
 * and of first order, so it needs ω h ≪ 1 and is stable only below `maxStableSampleTime`.
 */
export function discretizeFractional(system: FractionalStateSpace, sampleTime: number): FractionalStateSpace {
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

/** The order that all states share; `task` names what needs it in the error. */
export function commonOrder({ alpha }: FractionalStateSpace, task: string): number {
  if (typeof alpha === 'number') return alpha;
  throw new MorError(
    'unsupported',
    `${task} needs one order for all states, but the orders run from ${Math.min(...alpha)} to ${Math.max(...alpha)}. ` +
      'fractionalStability, simulateFractional and rationalApproximation take such a model.',
  );
}

/** Throws for a continuous model; `task` names what needs a discrete one. */
export function requireSampled(system: FractionalStateSpace, task: string): void {
  if (system.sampleTime > 0) return;
  throw new MorError(
    'unsupported',
    `${task} needs a discrete fractional model, but this one is continuous. Sample it with discretizeFractional.`,
  );
}

function finiteMatrix(input: MatrixLike, name: string): DenseMatrix {
  const matrix = DenseMatrix.from(input, name);
  requireFinite(matrix, name);
  return matrix;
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
