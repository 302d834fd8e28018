import { scratch } from '../kernel/arena.js';
import { Block } from '../kernel/block.js';
import { indices } from '../matrix/construct.js';
import { type DenseMatrix, type MatrixLike, squareMatrix, toMatrix } from '../matrix/dense-matrix.js';
import { tridiagonalize } from '../orthogonal/condensed-forms.js';
import { applyReflectors } from '../orthogonal/householder.js';
import { RotationLog } from '../orthogonal/rotation-log.js';
import { diagonalizeTridiagonal } from './two-diagonal-qr.js';

/** A = V diag(values) Vᵀ. */
export interface SymmetricEigen {
  /** In ascending order. */
  readonly values: Float64Array;
  /** V, orthogonal. */
  readonly vectors: DenseMatrix;
}

/** The eigenvalues of a symmetric block, which is destroyed. Each of `panels` is multiplied by the eigenvectors. */
export function diagonalizeSymmetric(A: Block, panels: Block[]): Float64Array {
  const form = tridiagonalize(A);
  const wanted = panels.filter((panel) => panel.rows > 0);
  const log = wanted.length > 0 ? new RotationLog() : undefined;
  diagonalizeTridiagonal(form, log);
  for (const panel of wanted) {
    applyReflectors(A.part(1, 0), form.taus, panel.part(0, 1).transposed, true);
    log?.replay(panel);
  }
  return form.diagonal;
}

/** The eigenvalues and eigenvectors of a symmetric matrix. Only its lower triangle is read. */
export function symmetricEigen(matrix: MatrixLike): SymmetricEigen {
  return scratch(() => {
    const A = Block.load(squareMatrix(matrix));
    const V = Block.identity(A.rows);
    const values = diagonalizeSymmetric(A, [V]);
    const order = indices(A.rows).sort((i, j) => values[i] - values[j]);
    return { values: values.sort(), vectors: toMatrix(V).pick(null, order) };
  });
}

/** The eigenvalues of a symmetric matrix, in ascending order. Only its lower triangle is read. */
export function symmetricEigenvalues(matrix: MatrixLike): Float64Array {
  return scratch(() => diagonalizeSymmetric(Block.load(squareMatrix(matrix)), []).sort());
}
