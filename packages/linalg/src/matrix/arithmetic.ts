// But for `multiplyInto`, every function here returns a new matrix and leaves its arguments alone.
import { multiplyArrays } from '../kernel/product.js';
import { requireProduct, requireShape, requireSquare } from './checks.js';
import { DenseMatrix } from './dense-matrix.js';

/** The product of all the factors, from left to right. */
export function multiply(first: DenseMatrix, ...others: DenseMatrix[]): DenseMatrix {
  return others.length === 0 ? first.clone() : others.reduce((left, right) => left.mmul(right), first);
}

/** Overwrites `result` with A B, for loops that must not allocate. */
export function multiplyInto(A: DenseMatrix, B: DenseMatrix, result: DenseMatrix): DenseMatrix {
  requireProduct(A, B);
  requireShape(result, A.rows, B.columns, 'The result of a product');
  return multiplyArrays(A, false, B, false, result);
}

/** Aᵀ B, without forming the transpose. */
export function transposeTimes(A: DenseMatrix, B: DenseMatrix): DenseMatrix {
  requireProduct({ rows: A.columns, columns: A.rows }, B);
  return multiplyArrays(A, true, B, false, new DenseMatrix(A.columns, B.columns));
}

/** A Bᵀ, without forming the transpose. */
export function timesTranspose(A: DenseMatrix, B: DenseMatrix): DenseMatrix {
  requireProduct(A, { rows: B.columns, columns: B.rows });
  return multiplyArrays(A, false, B, true, new DenseMatrix(A.rows, B.rows));
}

/** A + factor B. */
export function add(A: DenseMatrix, B: DenseMatrix, factor: number = 1): DenseMatrix {
  requireShape(B, A.rows, A.columns, 'The second term of a sum');
  const result = A.clone();
  const { data } = result;
  const term = B.data;
  for (let i = 0; i < data.length; i++) data[i] += factor * term[i];
  return result;
}

/** A − B. */
export function subtract(A: DenseMatrix, B: DenseMatrix): DenseMatrix {
  return add(A, B, -1);
}

/** factor A. */
export function scale(A: DenseMatrix, factor: number): DenseMatrix {
  const result = A.clone();
  const { data } = result;
  for (let i = 0; i < data.length; i++) data[i] *= factor;
  return result;
}

/** A + shift I. */
export function addIdentity(A: DenseMatrix, shift: number): DenseMatrix {
  requireSquare(A, 'A shifted matrix');
  const result = A.clone();
  for (let i = 0; i < A.rows; i++) result.data[i * (A.rows + 1)] += shift;
  return result;
}

/** diag(factors) A. */
export function scaleRows(A: DenseMatrix, factors: ArrayLike<number>): DenseMatrix {
  requireShape(A, factors.length, A.columns, 'A matrix whose rows are scaled');
  const result = A.clone();
  for (let j = 0, at = 0; j < A.columns; j++)
    for (let i = 0; i < A.rows; i++) result.data[at++] *= factors[i];
  return result;
}

/** A diag(factors). */
export function scaleColumns(A: DenseMatrix, factors: ArrayLike<number>): DenseMatrix {
  requireShape(A, A.rows, factors.length, 'A matrix whose columns are scaled');
  const result = A.clone();
  for (let j = 0, at = 0; j < A.columns; j++)
    for (let i = 0; i < A.rows; i++) result.data[at++] *= factors[j];
  return result;
}

/** (A + Aᵀ) / 2. */
export function symmetrize(A: DenseMatrix): DenseMatrix {
  requireSquare(A, 'A matrix to symmetrize');
  const result = A.transpose();
  const { data } = result;
  for (let i = 0; i < data.length; i++) data[i] = data[i] / 2 + A.data[i] / 2;
  return result;
}

/** trace(Aᵀ B): the sum of the products of matching entries. */
export function innerProduct(A: DenseMatrix, B: DenseMatrix): number {
  requireShape(B, A.rows, A.columns, 'The second factor of an inner product');
  let sum = 0;
  for (let i = 0; i < A.data.length; i++) sum += A.data[i] * B.data[i];
  return sum;
}
