import { blockMatrix, DenseMatrix, type MatrixLike, MorError, zeros } from '@mor/linalg';
import { requireFinite, requireShape } from '@mor/linalg/internal';
import { requireRoesser, type Roesser } from './roesser.js';

/** The states on the two edges where a simulation starts or ends. */
export interface BoundaryStates<Matrix = DenseMatrix> {
  /** xh, with a column for each column j of the input. */
  readonly horizontal: Matrix;
  /** xv, with a column for each row i of the input. */
  readonly vertical: Matrix;
}

/** The result of {@link simulateRoesser}. */
export interface RoesserSimulation {
  /** y[i, j], as one matrix for each output. */
  readonly outputs: DenseMatrix[];
  /** The states past the last row and column: the boundary of the neighbouring tiles. */
  readonly boundary: BoundaryStates;
}

/**
 * Runs the recursion of any Roesser model over the matrix u[i, j], or over a list with one matrix for each input.
 * The boundary states xh[0, j] and xv[i, 0] default to zero. For images, `filterImage` is much faster.
 */
export function simulateRoesser(
  model: Roesser,
  input: MatrixLike | readonly MatrixLike[],
  { boundary = {} }: { readonly boundary?: Partial<BoundaryStates<MatrixLike>> } = {},
): RoesserSimulation {
  requireRoesser(model);
  const inputs = readInputs(input, model.inputs);
  const { rows, columns } = inputs[0];
  const [n, m] = model.order;
  const horizontal = readBoundary(boundary.horizontal, n, columns, 'The horizontal boundary');
  const vertical = readBoundary(boundary.vertical, m, rows, 'The vertical boundary');
  const outputs = Array.from({ length: model.outputs }, () => zeros(rows, columns));
  const { A1, A2, A3, A4, B1, B2, C1, C2, D } = model;
  const weights = blockMatrix([
    [A1, A2, B1],
    [A3, A4, B2],
    [C1, C2, D],
  ]).transpose().data;

  const known = new Float64Array(n + m + model.inputs);
  const equation = (row: number): number => {
    let sum = 0;
    for (let k = 0, at = row * known.length; k < known.length; k++) sum += weights[at++] * known[k];
    return sum;
  };
  const [xh, xv] = [horizontal.data, vertical.data];
  for (let j = 0, at = 0; j < columns; j++) {
    for (let i = 0; i < rows; i++, at++) {
      for (let k = 0; k < n; k++) known[k] = xh[k + n * j];
      for (let k = 0; k < m; k++) known[n + k] = xv[k + m * i];
      for (let k = 0; k < inputs.length; k++) known[n + m + k] = inputs[k].data[at];
      for (let k = 0; k < n; k++) xh[k + n * j] = equation(k);
      for (let k = 0; k < m; k++) xv[k + m * i] = equation(n + k);
      for (let k = 0; k < outputs.length; k++) outputs[k].data[at] = equation(n + m + k);
    }
  }
  if (!outputs.every(({ data }) => data.every(Number.isFinite))) {
    throw new MorError(
      'overflow',
      'The output exceeds the range of a double. Check the model with roesserStability.',
    );
  }
  return { outputs, boundary: { horizontal, vertical } };
}

function readInputs(input: MatrixLike | readonly MatrixLike[], count: number): DenseMatrix[] {
  const first: unknown = Array.isArray(input) ? input[0] : undefined;
  const isRow = ArrayBuffer.isView(first) || (Array.isArray(first) && typeof first[0] !== 'object');
  const list = (typeof first === 'object' && !isRow ? input : [input]) as readonly MatrixLike[];
  if (list.length !== count) {
    throw new MorError(
      'dimension-mismatch',
      `The model needs a matrix for each of its ${count} inputs, but got ${list.length}.`,
    );
  }
  const inputs = list.map((matrix) => DenseMatrix.from(matrix, 'The input'));
  inputs.forEach((matrix, k) => {
    requireShape(matrix, inputs[0].rows, inputs[0].columns, `Input ${k + 1}`);
    requireFinite(matrix, `Input ${k + 1}`);
  });
  return inputs;
}

function readBoundary(
  given: MatrixLike | undefined,
  rows: number,
  columns: number,
  name: string,
): DenseMatrix {
  if (given === undefined) return zeros(rows, columns);
  const states = DenseMatrix.from(given, name).clone();
  if (rows > 0 || states.rows > 0) requireShape(states, rows, columns, name);
  requireFinite(states, name);
  return states;
}
