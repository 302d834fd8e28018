import {
  type DenseMatrix,
  qr,
  scaleColumns,
  scaleRows,
  solveTriangular,
  symmetricEigen,
  symmetrize,
  zeros,
} from '@mor/linalg';
import { requireFinite } from '@mor/linalg/internal';
import { columnScales } from '../engine/projection.js';

/** The span of some columns, without those that depend on the others to rounding. */
export interface Span {
  /** The X that minimises ‖Φ X − Y‖. */
  coefficients(Y: DenseMatrix): DenseMatrix;
  /** Y less its projection on the span, orthogonal to it however small. */
  remainder(Y: DenseMatrix): DenseMatrix;
}

/** The span of the columns of Φ, by a pivoted QR factorisation after scaling them. */
export function spanOf(features: DenseMatrix): Span {
  requireFinite(features, 'The response of the reduced model');
  const scales = columnScales(features);
  const factors = qr(scaleColumns(features, scales), { pivot: true });
  const { R, permutation } = factors;
  let rank = 0;
  while (rank < Math.min(R.rows, R.columns) && Math.abs(R.get(rank, rank)) > 1e-14) rank++;
  return {
    coefficients(Y) {
      const solved = solveTriangular(R.slice(0, rank, 0, rank), factors.applyQTransposed(Y).slice(0, rank));
      const X = zeros(features.columns, Y.columns);
      for (let k = 0; k < rank; k++) X.setBlock(permutation[k], 0, solved.slice(k, k + 1));
      return scaleRows(X, scales);
    },
    remainder: (Y) => factors.applyQ(factors.applyQTransposed(Y).setBlock(0, 0, zeros(rank, Y.columns))),
  };
}

/** S with S Sᵀ a generalised inverse of a Gram matrix, without the directions that rounding has made up. */
export function inverseRoot(gram: DenseMatrix): DenseMatrix {
  requireFinite(gram, 'The Gramian of the reduced model');
  const scales = gram.diag().map((entry) => (entry > 0 ? 1 / Math.sqrt(entry) : 0));
  const { values, vectors } = symmetricEigen(symmetrize(scaleRows(scaleColumns(gram, scales), scales)));
  const noise = Math.max(1e-15 * values.length, -10 * values[0]);
  const kept = values.filter((value) => value > noise).map((value) => 1 / Math.sqrt(value));
  return scaleRows(scaleColumns(vectors.sliceColumns(values.length - kept.length), kept), scales);
}

/** The X that solves the normal equations `X · gram = products`. */
export function solveNormal(products: DenseMatrix, gram: DenseMatrix): DenseMatrix {
  const root = inverseRoot(gram);
  return products.mmul(root).mmul(root.transpose());
}
