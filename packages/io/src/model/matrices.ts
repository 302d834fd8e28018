import { DenseMatrix, MorError, SparseMatrix } from '@mor/linalg';
import type { SystemMatrix } from '@mor/lti';
import { requireWithin } from '../limits.js';
import {
  describeValue,
  elementCount,
  isNumeric,
  matrixShape,
  type NumericValue,
  type Value,
} from '../values.js';
import type { Found } from './scope.js';

/** Whether the value is `[]`, which stands for "not given". */
export function isEmpty(value: Value): boolean {
  return 'shape' in value && elementCount(value.shape) === 0;
}

/** Whether the value is a numeric matrix of this size. */
export function hasSize(value: Value, rows: number, columns: number): boolean {
  if (!isNumeric(value)) return false;
  const shape = matrixShape(value.shape);
  return shape[0] === rows && shape[1] === columns && elementCount(shape) === rows * columns;
}

/** Whether the value is a row or a column of this length. */
export function isVectorOf(value: Value, length: number): boolean {
  return hasSize(value, length, 1) || hasSize(value, 1, length);
}

/** The variable as a real matrix, dense or sparse as it was stored. */
export function realMatrix(found: Found): SystemMatrix {
  const value = realValue(found);
  if (value.type === 'sparse') return value.re;
  const [rows, columns] = matrixShape(value.shape);
  if (rows * columns === value.re.length) return new DenseMatrix(rows, columns, value.re);
  throw new MorError('dimension-mismatch', `${found.name} must be a matrix, but is ${describeValue(value)}.`);
}

/** The matrix as a dense one, if that is within the limits. */
export function denseMatrix(matrix: SystemMatrix, name: string): DenseMatrix {
  if (!(matrix instanceof SparseMatrix)) return matrix;
  requireWithin('entries', matrix.rows * matrix.columns, `As a dense matrix, ${name}`);
  return matrix.toDense();
}

/**
 * The n x n matrices in a value, or `undefined` if it is anything else. They may be cells, stand side by side,
 * or be the slices of a 3-D array along its last or its first axis; `firstAxis` settles the case of a cube.
 */
export function squareSlices(found: Found, n: number, firstAxis: boolean): SystemMatrix[] | undefined {
  const { name, value } = found;
  if (hasSize(value, n, n)) return [realMatrix(found)];
  if (value.type === 'cell') {
    if (isEmpty(value) || !value.elements.every((element) => hasSize(element, n, n))) return undefined;
    return value.elements.map((element) => realMatrix({ name, value: element }));
  }
  if (!isNumeric(value) || isEmpty(value) || value.shape.length > 3) return undefined;
  const [rows, columns, pages] = matrixShape(value.shape);
  const trailing = rows === n && (pages === undefined ? columns % n === 0 : columns === n);
  const leading = columns === n && pages === n && (firstAxis || !trailing);
  if (!trailing && !leading) return undefined;
  const { re } = realValue(found);
  return Array.from({ length: elementCount(value.shape) / (n * n) }, (_, k) => {
    if (re instanceof SparseMatrix) return sparseColumns(re, k * n, n);
    return DenseMatrix.generate(n, n, (i, j) => re[leading ? k + rows * (i + n * j) : i + n * (j + n * k)]);
  });
}

function sparseColumns(
  { rows, columnStarts, rowIndices, data }: SparseMatrix,
  first: number,
  count: number,
): SparseMatrix {
  const [from, to] = [columnStarts[first], columnStarts[first + count]];
  const starts = columnStarts.slice(first, first + count + 1).map((start) => start - from);
  return new SparseMatrix(rows, count, starts, rowIndices.slice(from, to), data.slice(from, to));
}

function realValue({ name, value }: Found): NumericValue {
  if (value.type === 'unreadable') throw unreadable(name, value.reason);
  if (!isNumeric(value)) {
    const isList = value.type === 'cell' && value.shape.length === 1;
    const found = isList ? 'a list whose rows differ in length or hold something else' : describeValue(value);
    throw new MorError('invalid-file', `${name} must be a matrix of numbers, but is ${found}.`);
  }
  const imaginary = value.im instanceof SparseMatrix ? value.im.data : value.im;
  if (!imaginary?.some((entry) => entry !== 0)) return value;
  throw new MorError(
    'unsupported',
    `${name} is complex, and models must be real. Save a real form of the model.`,
  );
}

/** The error for a variable that is needed and cannot be read. */
export function unreadable(name: string, reason: string): MorError {
  return new MorError('unsupported-format', `${name} cannot be read. ${reason}`);
}
