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

/** `T X Tᵀ`. */
export function mapSource(T: DenseMatrix, { left, right }: Source): Source {
  return { left: T.mmul(left), right: T.mmul(right) };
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
export function sourceSpectrum(source: Source, threshold: number): Spectrum {
  const basis = qr(hstack(source.left, source.right)).q();
  const { values, vectors } = symmetricEigen(sourceMatrix(mapSource(basis.transpose(), source)));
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
