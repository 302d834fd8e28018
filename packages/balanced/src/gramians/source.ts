import { add, type DenseMatrix, hstack, qr, scaleColumns, symmetricEigen, timesTranspose } from '@mor/linalg';

/**
 * The symmetric matrix `X = left rightᵀ + right leftᵀ`. Every weighted or limited Gramian solves a Lyapunov
 * equation whose constant term, its source, has this form: of low rank, and in general indefinite.
 */
export interface Source {
  readonly left: DenseMatrix;
  readonly right: DenseMatrix;
}

/** `X = vectors diag(values) vectorsᵀ`, with orthonormal vectors and no zero among the values. */
export interface Spectrum {
  readonly values: readonly number[];
  readonly vectors: DenseMatrix;
}

/** The source as an n x n matrix. */
export function sourceMatrix({ left, right }: Source): DenseMatrix {
  const half = timesTranspose(left, right);
  return add(half, half.transpose());
}

/**
 * The eigenpairs above `threshold` times the largest modulus. They come from a thin QR factorisation, so the
 * zeros that the rank forces are exact.
 */
export function sourceSpectrum({ left, right }: Source, threshold: number): Spectrum {
  const both = hstack(left, right);
  const basis = qr(both).q();
  const inBasis = basis.transpose();
  const { values, vectors } = symmetricEigen(
    sourceMatrix({ left: inBasis.mmul(left), right: inBasis.mmul(right) }),
  );
  const largest = Math.max(0, ...values.map(Math.abs));
  const kept = [...values.keys()].filter((i) => Math.abs(values[i]) > threshold * largest);
  return { values: kept.map((i) => values[i]), vectors: basis.mmul(vectors.pick(null, kept)) };
}

/** F with `F Fᵀ = |X|`. */
export function absoluteFactor({ values, vectors }: Spectrum): DenseMatrix {
  return scaleColumns(
    vectors,
    values.map((value) => Math.sqrt(Math.abs(value))),
  );
}
