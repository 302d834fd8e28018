import { svd } from '../spectral/svd.js';
import { DenseMatrix } from '../matrix/dense-matrix.js';
import { seededRandom } from '../random.js';
import { divide, KrylovBasis, vectorNorm } from './krylov-basis.js';
import { iterate, type LeadingValuesOptions, type RitzPairs, ROUNDING } from './krylov-iteration.js';
import { type MatrixOperator, transposeOperator } from './operator.js';

/** A right = left diag(values), with orthonormal columns and falling values. */
export interface LeadingSingularTriplets {
  readonly values: Float64Array;
  readonly left: DenseMatrix;
  readonly right: DenseMatrix;
}

/**
 * The `count` largest singular values of an operator, repeated ones included, by Golub-Kahan
 * bidiagonalisation with full reorthogonalisation and a seeded start. Stores two vectors per step.
 */
export function leadingSingularTriplets(
  A: MatrixOperator,
  count: number,
  options: LeadingValuesOptions = {},
): LeadingSingularTriplets {
  if (A.rows < A.columns) {
    const { values, left, right } = leadingSingularTriplets(transposeOperator(A), count, options);
    return { values, left: right, right: left };
  }
  const random = seededRandom(1);
  const [leftBasis, basis] = [new KrylovBasis(A.rows), new KrylovBasis(A.columns)];
  // A V = U B, and these are the columns of the triangular B.
  const columns: Float64Array[] = [];
  let norm = 0;
  const step = (v: Float64Array): Float64Array => {
    const image = A.apply(v);
    norm = Math.max(norm, vectorNorm(image));
    columns.push(leftBasis.absorb(image, ROUNDING * norm));
    if (leftBasis.size < columns.length) leftBasis.absorb(leftBasis.randomComplement(random), 0);
    return basis.absorb(A.applyTransposed(leftBasis.vectors[columns.length - 1]), ROUNDING * norm);
  };
  const ritz = (): RitzPairs & { right: DenseMatrix } => {
    const parts = svd(DenseMatrix.generate(columns.length, columns.length, (i, j) => columns[j].at(i) ?? 0));
    return { values: parts.values.slice(0, count), weights: parts.left(count), right: parts.right(count) };
  };
  const amplify = (x: Float64Array, level: number): Float64Array =>
    divide(A.applyTransposed(divide(A.apply(x), level)), level);
  const { values, weights, right } = iterate({ basis, step, ritz, amplify }, count, random, options);
  return { values, left: leftBasis.combine(weights), right: basis.combine(right) };
}
