import { Complex } from '../complex.js';
import { reorderSchur, schur } from '../schur/schur.js';
import { requireSquare } from '../matrix/checks.js';
import { DenseMatrix } from '../matrix/dense-matrix.js';
import { seededRandom } from '../random.js';
import { divide, KrylovBasis, vectorNorm } from './krylov-basis.js';
import { iterate, type LeadingValuesOptions, type RitzPairs, ROUNDING } from './krylov-iteration.js';
import type { MatrixOperator } from './operator.js';

/** The invariant subspaces that belong to the eigenvalues of largest modulus. */
export interface DominantSubspace {
  /** By falling modulus. */
  readonly eigenvalues: readonly Complex[];
  /** An orthonormal basis for the first `count`. It has more columns where that would split values of equal modulus. */
  basis(count: number): DenseMatrix;
}

/**
 * The `count` eigenvalues of largest modulus of an operator that need not be symmetric, by Arnoldi's method with
 * full reorthogonalisation and a seeded start. It does not look for further copies of a repeated eigenvalue.
 */
export function dominantSubspace(
  A: MatrixOperator,
  count: number,
  options: LeadingValuesOptions = {},
): DominantSubspace {
  requireSquare(A, 'An operator with eigenvalues');
  const krylov = new KrylovBasis(A.rows);
  let norm = 0;
  const step = (q: Float64Array): Float64Array => {
    const image = A.apply(q);
    norm = Math.max(norm, vectorNorm(image));
    return krylov.absorb(image, ROUNDING * norm);
  };
  const ritz = (images: readonly Float64Array[]): RitzPairs & DominantSubspace => {
    const form = schur(DenseMatrix.generate(images.length, images.length, (i, j) => images[j][i] ?? 0));
    const eigenvalues = form.eigenvalues.toSorted((a, b) => Complex.abs(b) - Complex.abs(a)).slice(0, count);
    const basis = (size: number): DenseMatrix => {
      const level = Complex.abs(eigenvalues[size - 1]) * (1 - 1e-9);
      const { U, selected } = reorderSchur(form, (value) => Complex.abs(value) >= level);
      return U.sliceColumns(0, selected);
    };
    // The Schur vectors come in no particular order, so each must meet the standard of the smallest value.
    const weights = basis(count);
    const values = new Float64Array(weights.columns)
      .fill(Complex.abs(eigenvalues[count - 1]))
      .fill(Complex.abs(eigenvalues[0]), 0, 1);
    return { values, weights, eigenvalues, basis };
  };
  const amplify = (x: Float64Array, level: number): Float64Array => divide(A.apply(x), level);
  const result = iterate({ basis: krylov, step, ritz, amplify }, count, seededRandom(1), {
    ...options,
    distinct: true,
  });
  return { eigenvalues: result.eigenvalues, basis: (size) => krylov.combine(result.basis(size)) };
}
