import { MorError } from '../errors.js';
import { scratch } from '../kernel/arena.js';
import { Block } from '../kernel/block.js';
import { solveLowerInPlace, solveUpperInPlace } from '../kernel/triangular.js';
import { scaleColumns, scaleRows } from '../matrix/arithmetic.js';
import { requireNoOverflow } from '../matrix/checks.js';
import type { ComplexMatrix } from '../matrix/complex-matrix.js';
import { identity } from '../matrix/construct.js';
import {
  DenseMatrix,
  type MatrixLike,
  rightHandSide,
  squareMatrix,
  toMatrix,
} from '../matrix/dense-matrix.js';
import { nearestPowerOfTwo } from '../matrix/norms.js';
import { complexLu, lu } from './lu.js';

/** Powers of two for the rows and columns of a real or complex matrix that bring the largest entry of each near 1. */
export function equilibrate(...planes: DenseMatrix[]): { rows: Float64Array; columns: Float64Array } {
  const [{ rows: n, data }, imaginary] = planes;
  const sizes = imaginary ? sumOfModuli(data, imaginary.data) : data;
  const rows = new Float64Array(n).fill(1);
  const columns = rows.slice();
  // Half steps on both sides at once (Ruiz, 2001) undo a similarity scaling; one full step on each does not.
  for (let sweep = 0, settled = false; sweep < 12 && !settled; sweep++) {
    const rowPeaks = new Float64Array(n);
    settled = true;
    const factor = (peak: number): number => {
      if (peak === 0 || (peak > 1 / 16 && peak < 16)) return 1;
      settled = false;
      return nearestPowerOfTwo(1 / Math.sqrt(peak));
    };
    for (let j = 0; j < n; j++) columns[j] *= factor(columnPeak(sizes, j * n, rows, columns[j], rowPeaks));
    for (let i = 0; i < n; i++) rows[i] *= factor(rowPeaks[i]);
  }
  return { rows, columns };
}

function sumOfModuli(re: Float64Array, im: Float64Array): Float64Array {
  const sum = new Float64Array(re.length);
  for (let p = 0; p < sum.length; p++) sum[p] = Math.abs(re[p]) + Math.abs(im[p]);
  return sum;
}

/** The largest scaled entry of a column, which also raises `rowPeaks`. As a small function it is compiled early. */
function columnPeak(
  data: Float64Array,
  start: number,
  rows: Float64Array,
  factor: number,
  rowPeaks: Float64Array,
): number {
  let peak = 0;
  for (let i = 0; i < rows.length; i++) {
    const size = Math.abs(data[start + i]) * rows[i] * factor;
    if (size > peak) peak = size;
    if (size > rowPeaks[i]) rowPeaks[i] = size;
  }
  return peak;
}

/** A⁻¹ B. Throws `singular`, calling A by `name`, if A is singular to working precision after equilibration. */
export function solve(matrix: MatrixLike, B: MatrixLike, name: string = 'The matrix'): DenseMatrix {
  const A = squareMatrix(matrix, name);
  const { rows, columns } = equilibrate(A);
  const factors = lu(scaleColumns(scaleRows(A, rows), columns));
  if (factors.rcond < Number.EPSILON) {
    throw new MorError(
      'singular',
      `${name} is singular to working precision (reciprocal condition number ${factors.rcond.toExponential(1)}).`,
    );
  }
  return requireNoOverflow(
    scaleRows(factors.solve(scaleRows(rightHandSide(B, A.rows), rows)), columns),
    'The solution',
  );
}

/** B A⁻¹; see `solve`. */
export function solveRight(B: MatrixLike, A: MatrixLike, name?: string): DenseMatrix {
  return solve(DenseMatrix.from(A, name).transpose(), DenseMatrix.from(B).transpose(), name).transpose();
}

/** A⁻¹; see `solve`. */
export function inverse(matrix: MatrixLike, name?: string): DenseMatrix {
  const A = DenseMatrix.from(matrix, name);
  return solve(A, identity(A.rows), name);
}

/** A⁻¹ B for a complex A. Throws `singular` on a zero pivot. */
export function complexSolve(A: ComplexMatrix, B: ComplexMatrix | MatrixLike): ComplexMatrix {
  return complexLu(A).solve(B);
}

/** T⁻¹ B, or T⁻ᵀ B if `transposed`. Only the upper triangle of T is read, or the lower one if `lower`. */
export function solveTriangular(
  matrix: MatrixLike,
  B: MatrixLike,
  { lower = false, transposed = false }: { readonly lower?: boolean; readonly transposed?: boolean } = {},
): DenseMatrix {
  const T = squareMatrix(matrix);
  const zero = T.diag().indexOf(0);
  if (zero >= 0)
    throw new MorError('singular', `The triangular matrix is singular: diagonal entry ${zero + 1} is zero.`);
  return scratch(() => {
    const triangle = Block.load(T);
    const X = Block.load(rightHandSide(B, T.rows));
    (lower === transposed ? solveUpperInPlace : solveLowerInPlace)(
      transposed ? triangle.transposed : triangle,
      X,
    );
    return requireNoOverflow(toMatrix(X), 'The solution');
  });
}
