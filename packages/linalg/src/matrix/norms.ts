import type { DenseMatrix } from './dense-matrix.js';

/** The largest magnitude of an entry; NaN if there is a NaN. */
export function maxNorm({ data }: DenseMatrix): number {
  let largest = 0;
  for (let i = 0; i < data.length; i++) {
    const magnitude = Math.abs(data[i]);
    if (magnitude > largest || Number.isNaN(magnitude)) largest = magnitude;
  }
  return largest;
}

/** The root of the sum of squares, free of overflow and underflow. */
export function frobeniusNorm(A: DenseMatrix): number {
  const { data } = A;
  let squares = 0;
  for (let i = 0; i < data.length; i++) squares += data[i] * data[i];
  if (squares > 1e-270 && squares < 1e300) return Math.sqrt(squares);

  const largest = maxNorm(A);
  if (largest === 0 || !Number.isFinite(largest)) return largest;
  return largest * Math.sqrt(data.reduce((sum, value) => sum + (value / largest) ** 2, 0));
}

/** The largest sum of magnitudes in a column. */
export function oneNorm({ rows, columns, data }: DenseMatrix): number {
  let largest = 0;
  for (let j = 0; j < columns; j++) {
    let sum = 0;
    for (let i = j * rows; i < (j + 1) * rows; i++) sum += Math.abs(data[i]);
    largest = Math.max(largest, sum);
  }
  return largest;
}

/** The power of two nearest to a positive number; 1 for zero. Scaling by it is exact. */
export function nearestPowerOfTwo(value: number): number {
  return value > 0 ? 2 ** Math.max(-1020, Math.min(1020, Math.round(Math.log2(value)))) : 1;
}

/** The squared length of each row: the diagonal of A Aᵀ. */
export function rowSquares({ data, rows, columns }: DenseMatrix): Float64Array {
  const squares = new Float64Array(rows);
  for (let j = 0, at = 0; j < columns; j++)
    for (let i = 0; i < rows; i++, at++) squares[i] += data[at] * data[at];
  return squares;
}
