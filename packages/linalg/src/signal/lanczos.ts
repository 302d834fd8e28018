import { symmetricEigen } from '../spectral/symmetric-eigen.js';
import { requireSquare } from '../matrix/checks.js';
import { DenseMatrix } from '../matrix/dense-matrix.js';
import { seededRandom } from '../random.js';
import { divide, KrylovBasis, vectorNorm } from './krylov-basis.js';
import { iterate, type LeadingValuesOptions, type RitzPairs, ROUNDING } from './krylov-iteration.js';
import type { MatrixOperator } from './operator.js';

/** A X = X diag(values), with orthonormal columns and the values by falling modulus. */
export interface LeadingEigenpairs {
  readonly values: Float64Array;
  readonly vectors: DenseMatrix;
}

/**
 * The `count` eigenvalues of largest modulus of a symmetric operator, repeated ones included, by Lanczos'
 * method with full reorthogonalisation and a seeded start. Stores one vector per step.
 */
export function leadingEigenpairs(
  A: MatrixOperator,
  count: number,
  options: LeadingValuesOptions = {},
): LeadingEigenpairs {
  requireSquare(A, 'A symmetric operator');
  const basis = new KrylovBasis(A.rows);
  let norm = 0;
  const step = (q: Float64Array): Float64Array => {
    const image = A.apply(q);
    norm = Math.max(norm, vectorNorm(image));
    return basis.absorb(image, ROUNDING * norm);
  };
  const ritz = (images: readonly Float64Array[]): RitzPairs => {
    const projected = DenseMatrix.generate(
      images.length,
      images.length,
      (i, j) => images[Math.max(i, j)][Math.min(i, j)],
    );
    const { values, vectors } = symmetricEigen(projected);
    const wanted = [...values.keys()]
      .sort((i, j) => Math.abs(values[j]) - Math.abs(values[i]))
      .slice(0, count);
    return { values: Float64Array.from(wanted, (i) => values[i]), weights: vectors.pick(null, wanted) };
  };
  const amplify = (x: Float64Array, level: number): Float64Array => divide(A.apply(x), level);
  const { values, weights } = iterate({ basis, step, ritz, amplify }, count, seededRandom(1), options);
  return { values, vectors: basis.combine(weights) };
}
