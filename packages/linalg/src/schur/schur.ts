import { Complex } from '../complex.js';
import { MorError } from '../errors.js';
import { scratch } from '../kernel/arena.js';
import { Block } from '../kernel/block.js';
import { requireShape } from '../matrix/checks.js';
import {
  type DenseMatrix,
  finiteMatrix,
  type MatrixLike,
  squareMatrix,
  toMatrix,
} from '../matrix/dense-matrix.js';
import { reduceToHessenberg } from '../orthogonal/condensed-forms.js';
import { diagonalizeSymmetric } from '../spectral/symmetric-eigen.js';
import { triangularBlocks } from './block-structure.js';
import { triangularizeHessenberg } from './hessenberg-qr.js';
import { moveBlockUp } from './swap.js';
import { blockSizeAt, diagonalEigenvalues, SchurWorkspace } from './workspace.js';

/** A = U T Uᵀ. */
export interface SchurForm {
  /** Upper triangular but for a 2 × 2 block for each complex pair. */
  readonly T: DenseMatrix;
  /** The orthogonal U, or X U where a `basis` X was given. */
  readonly U: DenseMatrix;
  /** In the order of the diagonal of T; of a pair, the one with positive imaginary part comes first. */
  readonly eigenvalues: Complex[];
}

function isSymmetric(A: Block): boolean {
  for (let j = 0; j < A.rows; j++) for (let i = 0; i < j; i++) if (A.get(i, j) !== A.get(j, i)) return false;
  return true;
}

function triangularizeBlock(workspace: SchurWorkspace, low: number, high: number): void {
  const [block, above, right] = [
    workspace.diagonalBlock(low, high),
    workspace.above(low, high),
    workspace.rightOf(low, high),
  ];
  if (block.rows === 2) workspace.standardizePair(low);
  else if (isSymmetric(block)) {
    const values = diagonalizeSymmetric(block, [above, right.transposed]);
    block.clear();
    values.forEach((value, i) => block.set(i, i, value));
  } else {
    reduceToHessenberg(block, above, right);
    triangularizeHessenberg(workspace, low, high);
  }
}

/** The real Schur form of A in the arena, with `basis` U as its panel, or else U. */
export function schurInArena(A: DenseMatrix, basis?: DenseMatrix): SchurWorkspace {
  const n = A.rows;
  const { order, ends } = triangularBlocks(A);
  const inOrder = order.every((index, i) => index === i);
  const workspace = new SchurWorkspace(Block.allocate((basis?.rows ?? n) + n, n));
  const { T, panel } = workspace;
  T.write(inOrder ? A : A.pick(order, order));
  if (basis) panel.write(basis.pick(null, order));
  else {
    panel.clear();
    order.forEach((index, j) => panel.set(index, j, 1));
  }
  ends.forEach((high, k) => {
    const low = ends[k - 1] ?? 0;
    if (high - low > 1) triangularizeBlock(workspace, low, high);
  });
  return workspace;
}

function toSchurForm({ T, panel }: SchurWorkspace): SchurForm {
  return { T: toMatrix(T), U: toMatrix(panel), eigenvalues: diagonalEigenvalues(T) };
}

/**
 * The real Schur form. Symmetric, triangular and decoupled parts of A are noticed and cost less; A is not balanced.
 * Given a `basis` X of a few rows, the result holds X U and U is never formed, which halves the work.
 */
export function schur(matrix: MatrixLike, options: { readonly basis?: MatrixLike } = {}): SchurForm {
  const A = squareMatrix(matrix);
  const basis = options.basis && finiteMatrix(options.basis, 'The basis');
  if (basis) requireShape(basis, basis.rows, A.rows, 'The basis');
  return scratch(() => toSchurForm(schurInArena(A, basis)));
}

/** The Schur form whose first `selected` eigenvalues are those that pass `select`. A pair moves if either member passes. */
export function reorderSchur(
  form: SchurForm,
  select: (eigenvalue: Complex) => boolean,
): SchurForm & { readonly selected: number } {
  return scratch(() => {
    const workspace = new SchurWorkspace(Block.allocate(form.U.rows + form.T.rows, form.T.rows));
    workspace.T.write(form.T);
    workspace.panel.write(form.U);
    let selected = 0;
    for (let i = 0; i < form.T.rows; i += blockSizeAt(form.T, i)) {
      const block = form.eigenvalues.slice(i, i + blockSizeAt(form.T, i));
      if (!block.some((value) => select(value))) continue;
      if (!moveBlockUp(workspace, i, block.length, selected)) {
        throw new MorError(
          'singular',
          `The eigenvalue ${Complex.format(block[0])} is too close to one that was not selected for the two to be separated.`,
        );
      }
      selected += block.length;
    }
    return { ...toSchurForm(workspace), selected };
  });
}

/** A = Q H Qᵀ, with Q orthogonal and H zero below its first subdiagonal. */
export function hessenberg(matrix: MatrixLike): { readonly H: DenseMatrix; readonly Q: DenseMatrix } {
  return scratch(() => {
    const H = Block.load(squareMatrix(matrix));
    const Q = Block.identity(H.rows);
    if (H.rows > 2) reduceToHessenberg(H, Q, H.part(0, H.rows));
    return { H: toMatrix(H), Q: toMatrix(Q) };
  });
}
