// Two-sided Householder reductions. Within a panel the trailing matrix is left as it was, and the
// update that it is owed is kept as a low-rank product, to be applied in one matrix product.
import { allocate, heap, kernels, scratch } from '../kernel/arena.js';
import { Block } from '../kernel/block.js';
import { addLowerProduct, addProduct } from '../kernel/product.js';
import { applyReflectors, PANEL } from './householder.js';

/** The main diagonal and the one beside it. */
export interface TwoDiagonals {
  readonly diagonal: Float64Array;
  readonly offDiagonal: Float64Array;
}

/** Reduces the lower triangle of a symmetric A to tridiagonal form. The reflectors are packed from row 1 down. */
export function tridiagonalize(A: Block): TwoDiagonals & { taus: Float64Array } {
  const n = A.rows;
  const taus = new Float64Array(Math.max(0, n - 1));
  for (let start = 0; start < taus.length; start += PANEL) {
    scratch(() => {
      const width = Math.min(PANEL, taus.length - start);
      const rest = A.part(start, start);
      const P = Block.zeros(rest.rows, 2 * width);
      const Q = Block.zeros(rest.rows, 2 * width);
      const found = allocate(width);
      // prettier-ignore
      kernels.tridiagonalPanel(
        rest.rows, width, rest.offset, rest.columnStep, P.offset, Q.offset, P.columnStep, found, allocate(2 * width),
      );
      taus.set(heap.subarray(found, found + width), start);
      addLowerProduct(rest.part(width, width), P.part(width, 0), Q.part(width, 0).transposed, -1);
    });
  }
  return {
    diagonal: new Float64Array(n).map((_, i) => A.get(i, i)),
    offDiagonal: taus.map((_, i) => A.get(i + 1, i)),
    taus,
  };
}

/**
 * Reduces A, with no more columns than rows, to upper bidiagonal form. The left reflectors are packed in its
 * columns, and the right ones in its rows from column 1 on.
 */
export function bidiagonalize(A: Block): TwoDiagonals & { leftTaus: Float64Array; rightTaus: Float64Array } {
  const leftTaus = new Float64Array(A.columns);
  const rightTaus = new Float64Array(Math.max(0, A.columns - 1));
  for (let start = 0; start < A.columns; start += PANEL / 2) {
    scratch(() => {
      const width = Math.min(PANEL / 2, A.columns - start);
      const rest = A.part(start, start);
      const P = Block.zeros(rest.rows, 2 * width);
      const Q = Block.zeros(rest.columns, 2 * width);
      const left = allocate(2 * width);
      const right = left + width;
      // prettier-ignore
      kernels.bidiagonalPanel(
        rest.rows, rest.columns, width, rest.offset, rest.columnStep,
        P.offset, P.columnStep, Q.offset, Q.columnStep, left, right, allocate(2 * width),
      );
      leftTaus.set(heap.subarray(left, right), start);
      rightTaus.set(heap.subarray(right, right + Math.min(width, rest.columns - 1)), start);
      addProduct(rest.part(width, width), P.part(width, 0), Q.part(width, 0).transposed, -1);
    });
  }
  return {
    diagonal: leftTaus.map((_, i) => A.get(i, i)),
    offDiagonal: rightTaus.map((_, i) => A.get(i, i + 1)),
    leftTaus,
    rightTaus,
  };
}

/**
 * Reduces the square A to Hessenberg form Qᵀ A Q, and replaces `above` with `above` Q and `right` with
 * Qᵀ `right`: the rows and columns that a similarity of a diagonal block also changes.
 */
export function reduceToHessenberg(A: Block, above: Block, right: Block): void {
  const taus = new Float64Array(Math.max(0, A.rows - 2));
  for (let start = 0; start < taus.length; start += PANEL) {
    const panelTaus = taus.subarray(start, start + PANEL);
    const rest = A.part(start + 1, start);
    scratch(() => reduceHessenbergPanel(rest, panelTaus));
    applyReflectors(rest, panelTaus, A.part(0, start + 1, start + 1).transposed, true);
  }
  applyReflectors(A.part(1, 0), taus, above.part(0, 1).transposed, true);
  applyReflectors(A.part(1, 0), taus, right.part(1, 0), true);
  A.keepUpper(-1);
}

/** `rest` starts one row below the diagonal. With Q = H₁ H₂ …, its columns from 1 on become Qᵀ (A − Y Vᵀ). */
function reduceHessenbergPanel(rest: Block, taus: Float64Array): void {
  const m = rest.rows;
  const width = taus.length;
  const V = Block.zeros(m, width);
  const Y = Block.zeros(m, width);
  const found = allocate(width);
  // prettier-ignore
  kernels.hessenbergPanel(
    m, width, rest.offset, rest.columnStep, Y.offset, V.offset, V.columnStep, found, allocate(width),
  );
  taus.set(heap.subarray(found, found + width));
  if (taus.every((tau) => tau === 0)) return;
  addProduct(rest.part(0, width), Y, V.part(width - 1, 0).transposed, -1);
  applyReflectors(rest, taus, rest.part(0, width), true);
}
