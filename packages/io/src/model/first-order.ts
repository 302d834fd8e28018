import { DenseMatrix, MorError, zeros } from '@mor/linalg';
import { requireSquare } from '@mor/linalg/internal';
import { type StateSpace, stateSpace, type SystemMatrix } from '@mor/lti';
import { requireWithin } from '../limits.js';
import type { Value } from '../values.js';
import type { Lookup } from './lookup.js';
import { denseMatrix, hasSize, isEmpty, realMatrix } from './matrices.js';
import type { Found } from './scope.js';

/** `E x' = A x + B u`, `y = C x + D u`. A missing C is Bᵀ, or has `zeroOutputs` rows of zeros if that is given. */
export function firstOrderModel(lookup: Lookup, sampleTime: number, zeroOutputs?: number): StateSpace {
  const A = squareMatrix(lookup.require('A'));
  const n = A.rows;
  const B = inputMatrix(lookup, lookup.require('B'), n);
  const output = lookup.optional('C', (value) => hasLength(value, n));
  const fallback = (): DenseMatrix => (zeroOutputs ? zeros(zeroOutputs, n) : collocatedOutput(lookup, B));
  const C = output ? outputMatrix(lookup, output, n) : n === 0 ? zeros(0, 0) : fallback();
  const E = lookup.optional('E', (value) => hasSize(value, n, n));
  return stateSpace({
    A,
    B,
    C,
    D: feedthrough(lookup, C.rows, B.columns),
    E: E && realMatrix(E),
    sampleTime,
  });
}

/** The variable as a square matrix. */
export function squareMatrix(found: Found): SystemMatrix {
  const matrix = realMatrix(found);
  const { rows, columns } = matrix;
  if (rows === columns + 1 && matrix.getRow(0).every((entry, j) => entry === j)) {
    throw new MorError(
      'dimension-mismatch',
      `${found.name} must be square, but is ${rows} x ${columns}. Its first row looks like column numbers: ` +
        'in pandas, save with to_csv(..., header=False, index=False).',
    );
  }
  requireSquare(matrix, found.name);
  return matrix;
}

/** The variable as a matrix of `n` rows; a vector may lie either way. */
export function inputMatrix(lookup: Lookup, found: Found, n: number): DenseMatrix {
  if (n > 0 && isEmpty(found.value)) {
    throw new MorError('dimension-mismatch', `${found.name} is empty, but a model needs at least one input.`);
  }
  return oriented(lookup, found, { rows: n });
}

/** The variable as a matrix of `n` columns; a vector may lie either way. */
export function outputMatrix(lookup: Lookup, found: Found, n: number): DenseMatrix {
  return oriented(lookup, found, { columns: n });
}

/** Bᵀ, the convention of benchmark collections for a missing C. */
export function collocatedOutput(lookup: Lookup, B: DenseMatrix): DenseMatrix {
  lookup.warn('There is no output matrix C; C = Bᵀ is assumed.');
  return B.transpose();
}

/** D, if there is one. A single zero stands for zeros of any size. */
export function feedthrough(lookup: Lookup, outputs: number, inputs: number): DenseMatrix | undefined {
  requireWithin('entries', outputs * inputs, 'D');
  const found = lookup.optional(
    'D',
    (value) => hasSize(value, outputs, inputs) || hasSize(value, inputs, outputs),
  );
  const D = found && oriented(lookup, found, { rows: outputs, columns: inputs });
  return D?.size === 1 && D.get(0, 0) === 0 && outputs * inputs > 1 ? undefined : D;
}

function hasLength(value: Value, n: number): boolean {
  return 'shape' in value && (value.shape.includes(n) || n === 1);
}

/** The sizes that a matrix should have, as far as they are known. */
export interface WantedShape {
  readonly rows?: number;
  readonly columns?: number;
}

/** The variable as a dense matrix, transposed if it is a vector that has the wanted shape only that way. */
export function oriented(lookup: Lookup, found: Found, wanted: WantedShape): DenseMatrix {
  const matrix = denseMatrix(realMatrix(found), found.name);
  const { rows, columns } = matrix;
  const fits = (height: number, width: number): boolean =>
    height === (wanted.rows ?? height) && width === (wanted.columns ?? width);
  if (Math.min(rows, columns) !== 1 || fits(rows, columns) || !fits(columns, rows)) return matrix;
  if ('shape' in found.value && found.value.shape.length > 1) {
    // Any vector fits one way beside a single state, so only a length that is asked for shows a transposition.
    if (![wanted.rows, wanted.columns].includes(rows * columns)) return matrix;
    lookup.warn(`${found.name} is ${rows} x ${columns}, and is taken as ${columns} x ${rows}.`);
  }
  return matrix.transpose();
}
