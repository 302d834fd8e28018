import {
  add,
  columnVector,
  DenseMatrix,
  type MatrixLike,
  type MatrixSequence,
  MorError,
  SparseMatrix,
  timesTranspose,
  zeros,
} from '@mor/linalg';
import { requireFinite, requireShape } from '@mor/linalg/internal';
import type { RunOptions } from '@mor/lti';
import { checkpoint } from '@mor/lti/internal';
import { memoryCoefficients, type MemoryOptions } from '../calculus/coefficients.js';
import { History } from '../calculus/history.js';
import { requireCount, requireFiniteList } from '../checks.js';
import {
  dualSystem,
  type FractionalStateSpace,
  requireSampled,
  stateOrders,
} from './fractional-state-space.js';

/** Every state keeps its whole past, so states times samples is limited (to 2 GB). */
const MAX_HISTORY = 2 ** 28;

/** Options of {@link simulateFractional}. */
export interface FractionalSimulationOptions extends MemoryOptions, RunOptions {
  /** x[0]; the states before it are zero. Default: zero. */
  readonly initialState?: ArrayLike<number>;
}

/** A simulation, with a row for each sample. */
export interface FractionalSimulation {
  /** In seconds, from 0. */
  readonly times: Float64Array;
  readonly outputs: DenseMatrix;
  readonly states: DenseMatrix;
}

/**
 * Runs x[k+1] = A x[k] + B u[k] − Σ_{j ≥ 1} cⱼ x[k+1−j], y[k] = C x[k] + D u[k] from k = 0. The input has a row
 * for each sample, or is a plain list for a model with one input. N samples cost O(N log² N) for each state,
 * with any memory.
 */
export function simulateFractional(
  system: FractionalStateSpace,
  input: MatrixLike | ArrayLike<number>,
  options: FractionalSimulationOptions = {},
): FractionalSimulation {
  requireSampled(system, 'A simulation');
  const isList = ArrayBuffer.isView(input) || (Array.isArray(input) && typeof input[0] === 'number');
  const u = isList
    ? columnVector(input as ArrayLike<number>)
    : DenseMatrix.from(input as MatrixLike, 'The input');
  requireCount(u.rows, 'The number of input samples', 1);
  requireShape(
    u,
    u.rows,
    system.inputs,
    'The input, with a row for each sample and a column for each input,',
  );
  requireFinite(u, 'The input');
  const { initialState = new Float64Array(system.states) } = options;
  requireFiniteList(initialState, 'initialState');
  requireShape(columnVector(initialState), system.states, 1, 'initialState');

  const states = stepper(system, u.rows, options)(initialState, u);
  const outputs = add(timesTranspose(states, system.C), timesTranspose(u, system.D));
  return { times: new Float64Array(u.rows).map((_, k) => k * system.sampleTime), outputs, states };
}

/**
 * The Markov parameters g₀ = D, g_k = C φ(k−1) B for k up to `length`: the response to a unit pulse, and the taps
 * of the FIR approximation. It runs the recursion, so an unstable model shows as growth.
 */
export function fractionalImpulseResponse(
  system: FractionalStateSpace,
  options: { readonly length: number } & MemoryOptions & RunOptions,
): MatrixSequence {
  requireSampled(system, 'An impulse response');
  const { length } = { ...options };
  requireCount(length, 'length');
  const { outputs: rows, inputs: columns } = system;
  // One run gives a column of every g_k, so the side with fewer channels is the cheaper one.
  const transposed = rows < columns;
  const driven = transposed ? dualSystem(system) : system;
  const run = stepper(driven, length, options);
  const data = new Float64Array(rows * columns * (length + 1));
  data.set(system.D.data);
  for (let j = 0; j < driven.inputs; j++) {
    const response = timesTranspose(run(driven.B.columnData(j)), driven.C);
    for (let i = 0; i < driven.outputs; i++) {
      const channel = transposed ? j + rows * i : i + rows * j;
      for (let k = 0; k < length; k++) data[channel + rows * columns * (k + 1)] = response.get(k, i);
    }
  }
  return { rows, columns, data };
}

/** A function from an initial state, and an input if any, to `samples` states, one in each row. */
export function stepper(
  system: FractionalStateSpace,
  samples: number,
  options: MemoryOptions & RunOptions,
): (initialState: ArrayLike<number>, input?: DenseMatrix) => DenseMatrix {
  requireHistoryFits(system, samples);
  const orders = stateOrders(system);
  const distinct = [...new Set(orders)];
  const shared = distinct.map(
    (alpha) => new History(memoryCoefficients(alpha, options, Math.max(0, samples - 1))),
  );
  const histories = orders.map((alpha) => shared[distinct.indexOf(alpha)]);
  // Column i of a transpose lists the nonzeros of row i.
  const [A, B] = [system.A, system.B].map((matrix) => SparseMatrix.from(matrix.transpose()));

  return (initialState, input) => {
    const states = zeros(samples, system.states);
    const signals = orders.map((_, i) => states.columnData(i).fill(initialState[i], 0, 1));
    const previous = new Float64Array(system.states);
    for (let k = 1; k < samples; k++) {
      if (k % 65536 === 1) checkpoint(options, { stage: 'fractional simulation', iteration: k - 1 });
      for (let i = 0; i < signals.length; i++) previous[i] = signals[i][k - 1];
      for (let i = 0; i < signals.length; i++) {
        const driven = input ? rowProduct(B, i, input.data, k - 1, samples) : 0;
        const next = rowProduct(A, i, previous, 0, 1) + driven - histories[i].sumBefore(signals[i], k);
        if (!Number.isFinite(next)) throw overflow(i, k);
        signals[i][k] = next;
      }
    }
    return states;
  };
}

/** Throws if the past of all states over that many samples is too much to store. */
export function requireHistoryFits({ states }: FractionalStateSpace, samples: number): void {
  if (samples * states <= MAX_HISTORY) return;
  throw new MorError(
    'too-large',
    `${samples} samples of ${states} states exceed the limit of ${MAX_HISTORY} stored values. Reduce the model or shorten the run.`,
  );
}

function rowProduct(rows: SparseMatrix, row: number, x: Float64Array, first: number, stride: number): number {
  const { columnStarts, rowIndices, data } = rows;
  let sum = 0;
  for (let at = columnStarts[row], end = columnStarts[row + 1]; at < end; at++)
    sum += data[at] * x[first + stride * rowIndices[at]];
  return sum;
}

function overflow(state: number, sample: number): MorError {
  return new MorError(
    'overflow',
    `State ${state + 1} exceeds the range of a double at sample ${sample}. Check the model with fractionalStability, or shorten the run.`,
  );
}
