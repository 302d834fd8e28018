import { MorError } from '../errors.js';
import { scratch } from '../kernel/arena.js';
import { Block } from '../kernel/block.js';
import { ComplexMatrix, realEmbedding } from '../matrix/complex-matrix.js';
import { indices, vstack, zeros } from '../matrix/construct.js';
import { type DenseMatrix, finiteMatrix, type MatrixLike, toMatrix } from '../matrix/dense-matrix.js';
import { frobeniusNorm } from '../matrix/norms.js';
import { bidiagonalize } from '../orthogonal/condensed-forms.js';
import { applyReflectors } from '../orthogonal/householder.js';
import { qr } from '../orthogonal/qr.js';
import { RotationLog } from '../orthogonal/rotation-log.js';
import { diagonalizeBidiagonal } from './two-diagonal-qr.js';

/** A = U diag(values) Vᵀ. The vectors are computed on request, and a few cost much less than all. */
export interface Svd {
  /** The min(m, n) singular values, in descending order. */
  readonly values: Float64Array;
  /** The first columns of U: min(m, n) by default, at most m. */
  left(count?: number): DenseMatrix;
  /** The first columns of V: min(m, n) by default, at most n. */
  right(count?: number): DenseMatrix;
}

/** Whether a QR step first saves work. */
function isTall({ rows, columns }: DenseMatrix): boolean {
  return rows > 2 * columns && rows > 64;
}

/** The singular value decomposition of an m × n matrix. */
export function svd(matrix: MatrixLike): Svd {
  return decompose(finiteMatrix(matrix));
}

function decompose(A: DenseMatrix): Svd {
  const { rows, columns } = A;
  if (rows < columns) {
    const { values, left, right } = decompose(A.transpose());
    return { values, left: right, right: left };
  }
  if (!isTall(A)) return decomposeDirectly(A);
  const { R, applyQ } = qr(A);
  const { values, left, right } = decomposeDirectly(R);
  const tallLeft = (count: number = columns): DenseMatrix => {
    requireCount(count, rows);
    const leading = left(Math.min(count, columns));
    const vectors =
      count > columns
        ? zeros(rows, count).setBlock(0, 0, leading)
        : vstack(leading, zeros(rows - columns, count));
    for (let j = columns; j < count; j++) vectors.set(j, j, 1);
    return applyQ(vectors);
  };
  return { values, left: tallLeft, right };
}

function decomposeDirectly(A: DenseMatrix): Svd {
  const n = A.columns;
  const [leftLog, rightLog] = [new RotationLog(), new RotationLog()];
  const { packed, form } = scratch(() => {
    const block = Block.load(A);
    return { form: bidiagonalize(block), packed: toMatrix(block) };
  });
  diagonalizeBidiagonal(form, leftLog, rightLog);
  const signed = form.diagonal;
  const order = indices(n).sort((i, j) => Math.abs(signed[j]) - Math.abs(signed[i]));

  const vectors = (side: 'left' | 'right', count: number): DenseMatrix =>
    scratch(() => {
      const size = side === 'left' ? packed.rows : n;
      requireCount(count, size);
      const X = Block.zeros(size, count);
      for (let j = 0; j < count; j++)
        X.set(order[j] ?? j, j, side === 'right' && signed[order[j]] < 0 ? -1 : 1);
      (side === 'left' ? leftLog : rightLog).replay(X.part(0, 0, n).transposed, true);
      const reflectors = Block.load(packed);
      if (side === 'left') applyReflectors(reflectors, form.leftTaus, X, false);
      else if (n > 1)
        applyReflectors(reflectors.part(0, 1, n - 1).transposed.copy(), form.rightTaus, X.part(1, 0), false);
      return toMatrix(X);
    });
  return {
    values: Float64Array.from(order, (i) => Math.abs(signed[i])),
    left: (count = n) => vectors('left', count),
    right: (count = n) => vectors('right', count),
  };
}

function requireCount(count: number, available: number): void {
  if (Number.isInteger(count) && count >= 0 && count <= available) return;
  throw new MorError('invalid-argument', `Cannot give ${count} singular vectors: there are ${available}.`);
}

/** The singular values of a real or complex matrix, in descending order. */
export function singularValues(matrix: MatrixLike | ComplexMatrix): Float64Array {
  // The embedding has each singular value twice.
  if (matrix instanceof ComplexMatrix)
    return singularValues(realEmbedding(matrix)).filter((_, i) => i % 2 === 0);
  const given = finiteMatrix(matrix);
  const A = given.rows < given.columns ? given.transpose() : given;
  const form = scratch(() => bidiagonalize(Block.load(isTall(A) ? qr(A).R : A)));
  diagonalizeBidiagonal(form);
  return form.diagonal.map(Math.abs).sort().reverse();
}

/** The largest singular value of a real or complex matrix; 0 for an empty one. */
export function spectralNorm(matrix: MatrixLike | ComplexMatrix): number {
  const parts = (matrix instanceof ComplexMatrix ? [matrix.re, matrix.im] : [matrix]).map((part) =>
    finiteMatrix(part),
  );
  if (Math.min(parts[0].rows, parts[0].columns) <= 1) return Math.hypot(...parts.map(frobeniusNorm));
  return singularValues(matrix)[0];
}
