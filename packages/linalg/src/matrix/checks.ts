import { MorError } from '../errors.js';

interface Shape {
  readonly rows: number;
  readonly columns: number;
}

/** A dense matrix, by columns. */
interface Entries extends Shape {
  readonly data: Float64Array;
}

/** The size as text, such as `3 x 2`. */
export function formatShape({ rows, columns }: Shape): string {
  return `${rows} x ${columns}`;
}

/** Throws unless both dimensions are whole numbers from zero up. */
export function requireDimensions(rows: number, columns: number): void {
  if (Number.isInteger(rows) && Number.isInteger(columns) && rows >= 0 && columns >= 0) return;
  throw new MorError('invalid-argument', `A matrix cannot have the size ${rows} x ${columns}.`);
}

/** Throws unless the matrix has the given size. */
export function requireShape(matrix: Shape, rows: number, columns: number, name: string): void {
  if (matrix.rows === rows && matrix.columns === columns) return;
  throw new MorError(
    'dimension-mismatch',
    `${name} must be ${rows} x ${columns}, but is ${formatShape(matrix)}.`,
  );
}

/** Throws unless the matrix is square. */
export function requireSquare(matrix: Shape, name: string): void {
  if (matrix.rows === matrix.columns) return;
  throw new MorError('dimension-mismatch', `${name} must be square, but is ${formatShape(matrix)}.`);
}

/** Throws unless the product of the two exists. */
export function requireProduct(left: Shape, right: Shape): void {
  if (left.columns === right.rows) return;
  throw new MorError(
    'dimension-mismatch',
    `Cannot multiply a ${formatShape(left)} matrix by a ${formatShape(right)} one.`,
  );
}

/** The position of the first NaN or infinity, or −1. */
export function indexOfNonFinite(values: Float64Array): number {
  for (let i = 0; i < values.length; i++) if (values[i] * 0 !== 0) return i;
  return -1;
}

/** Throws on NaN or an infinity, naming its place (counted from 1). */
export function requireFinite({ data, rows }: Entries, name: string): void {
  const index = indexOfNonFinite(data);
  if (index < 0) return;
  const place = `row ${(index % rows) + 1}, column ${Math.floor(index / rows) + 1}`;
  throw new MorError(
    'not-finite',
    `${name} holds ${data[index]} at ${place}; every entry must be a finite number.`,
  );
}

/** The result of a computation on finite data, unless it has left the range of a double. */
export function requireNoOverflow<Matrix extends Entries>(result: Matrix, name: string): Matrix {
  if (indexOfNonFinite(result.data) < 0) return result;
  throw new MorError('overflow', `${name} has entries beyond the range of a double (1.8e308).`);
}
