import { ComplexMatrix, DenseMatrix, type MatrixLike, SparseMatrix } from '@mor/linalg';

/** A numeric array of any rank, in column-major order. A scalar has the shape `[]` or `[1, 1]`. */
export interface DenseValue {
  readonly type: 'dense';
  readonly shape: readonly number[];
  readonly re: Float64Array;
  readonly im?: Float64Array;
}

/** A sparse matrix. The two parts of a complex one may have different patterns. */
export interface SparseValue {
  readonly type: 'sparse';
  readonly shape: readonly number[];
  readonly re: SparseMatrix;
  readonly im?: SparseMatrix;
}

/** A string, or the rows of a character matrix. */
export interface TextValue {
  readonly type: 'text';
  readonly rows: readonly string[];
}

/** A cell array or a list, in column-major order. */
export interface CellValue {
  readonly type: 'cell';
  readonly shape: readonly number[];
  readonly elements: readonly Value[];
}

/** A struct, an array of structs in column-major order, or an object whose fields are stored openly. */
export interface StructValue {
  readonly type: 'struct';
  readonly shape: readonly number[];
  readonly elements: readonly Variables[];
}

/** Something that cannot be read, such as a function handle. It is an error only when it is needed. */
export interface UnreadableValue {
  readonly type: 'unreadable';
  /** What it is, and how to save it readably. */
  readonly reason: string;
}

/** A dense or sparse array of numbers. */
export type NumericValue = DenseValue | SparseValue;

/** Whatever a file can hold under one name. */
export type Value = NumericValue | TextValue | CellValue | StructValue | UnreadableValue;

/** Values by name, in the order of the file. */
export type Variables = ReadonlyMap<string, Value>;

/** What can be written under one name: a number, a vector, a matrix, or a numeric value as it was read. */
export type NumericInput = number | ArrayLike<number> | MatrixLike | ComplexMatrix | NumericValue;

/** The number of elements of an array of this shape. */
export function elementCount(shape: readonly number[]): number {
  return shape.reduce((count, length) => count * length, 1);
}

/** Whether the value is a dense or sparse array of numbers. */
export function isNumeric(value: Value | undefined): value is NumericValue {
  return value?.type === 'dense' || value?.type === 'sparse';
}

/** The shape with at least two dimensions: a scalar is 1 x 1 and a plain vector a column. */
export function matrixShape(shape: readonly number[]): number[] {
  return [shape[0] ?? 1, shape[1] ?? 1, ...shape.slice(2)];
}

/** A struct of one element. */
export function structOf(fields: Variables): StructValue {
  return { type: 'struct', shape: [1, 1], elements: [fields] };
}

/** The input as a value, sharing its storage where it can. */
export function toValue(input: NumericInput, name: string): NumericValue {
  if (typeof input === 'number') return { type: 'dense', shape: [], re: Float64Array.of(input) };
  if (input instanceof SparseMatrix) return { type: 'sparse', shape: [input.rows, input.columns], re: input };
  if (input instanceof ComplexMatrix) {
    return { type: 'dense', shape: [input.rows, input.columns], re: input.re.data, im: input.im.data };
  }
  if (input instanceof Object && 'shape' in input) return input;
  if (isVector(input)) return { type: 'dense', shape: [input.length], re: Float64Array.from(input) };
  const { rows, columns, data } = DenseMatrix.from(input, name);
  return { type: 'dense', shape: [rows, columns], re: data };
}

function isVector(input: unknown): input is ArrayLike<number> {
  return ArrayBuffer.isView(input) || (Array.isArray(input) && input.every((x) => typeof x === 'number'));
}

/** The value in a few words, such as `3 x 2` or `text`. */
export function describeValue(value: Value): string {
  if (value.type === 'text' || value.type === 'unreadable') return value.type;
  const size = matrixShape(value.shape).join(' x ');
  return isNumeric(value) ? size : `${size} ${value.type}`;
}

/** The first few names with their sizes, for a message. */
export function describeVariables(variables: Variables): string {
  const shown = [...variables].slice(0, 12).map(([name, value]) => `${name} (${describeValue(value)})`);
  if (variables.size > shown.length) shown.push(`${variables.size - shown.length} more`);
  return shown.join(', ') || 'nothing';
}

/** Column-major entries from row-major ones. With the shape reversed it goes the other way. */
export function fromRowMajor(entries: Float64Array, shape: readonly number[]): Float64Array {
  if (shape.length < 2) return entries;
  const result = new Float64Array(entries.length);
  const strides = shape.map((_, axis) => elementCount(shape.slice(0, axis)));
  const index = shape.map(() => 0);
  for (let from = 0, to = 0; from < entries.length; from++) {
    result[to] = entries[from];
    for (let axis = shape.length - 1; axis >= 0; axis--) {
      to += strides[axis];
      if (++index[axis] < shape[axis]) break;
      to -= strides[axis] * shape[axis];
      index[axis] = 0;
    }
  }
  return result;
}
