import {
  DenseMatrix,
  frobeniusNorm,
  hstack,
  lu,
  MorError,
  qr,
  scaleColumns,
  schur,
  transposeTimes,
} from '@mor/linalg';
import { requireFinite } from '@mor/linalg/internal';
import type { Operator } from '../operator/operator.js';

/** An oblique projection, with the state equation that it gives. */
export interface Projection {
  /** Orthonormal. */
  readonly V: DenseMatrix;
  /** `(WᵀEV)⁻¹ Wᵀ K`. */
  left(K: DenseMatrix): DenseMatrix;
  /** In real Schur form, which every later solve then finds ready. */
  readonly A: DenseMatrix;
  readonly B: DenseMatrix;
}

/** The projection on the columns of X along those of Y. Throws `singular` if the two spaces are at right angles. */
export function projectOn(operator: Operator, B: DenseMatrix, X: DenseMatrix, Y: DenseMatrix): Projection {
  const [V, W] = [X, Y].map(orthonormalColumns);
  const overlap = lu(transposeTimes(W, operator.mass(V)));
  if (!(overlap.rcond > 1e-15))
    throw new MorError('singular', 'the left and right bases are at right angles, so WᵀV is singular.');
  const order = V.columns;
  const projected = overlap.solve(hstack(transposeTimes(W, operator.times(V)), transposeTimes(W, B)));
  const { T, U } = schur(projected.sliceColumns(0, order));
  return {
    V: V.mmul(U),
    left: (K) => transposeTimes(U, overlap.solve(transposeTimes(W, K))),
    A: T,
    B: transposeTimes(U, projected.sliceColumns(order)),
  };
}

/** The reciprocal lengths of the columns; 0 for a zero column. */
export function columnScales(X: DenseMatrix): number[] {
  return Array.from(
    { length: X.columns },
    (_, j) => 1 / frobeniusNorm(new DenseMatrix(X.rows, 1, X.columnData(j))),
  ).map((factor) => (Number.isFinite(factor) ? factor : 0));
}

/** An orthonormal basis with as many columns as X, whatever their sizes. */
export function orthonormalColumns(X: DenseMatrix): DenseMatrix {
  requireFinite(X, 'A basis');
  const scales = columnScales(X);
  if (scales.includes(0)) throw new MorError('singular', 'a basis has a zero column.');
  return qr(scaleColumns(X, scales)).q();
}
