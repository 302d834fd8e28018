// Two-sided Householder reductions. Within a panel the trailing matrix is left as it was, and the
// update that it is owed is kept as a low-rank product, to be applied in one matrix product.
import { kernels, scratch } from '../kernel/arena.js';
import { Block } from '../kernel/block.js';
import { addLowerProduct, addProduct } from '../kernel/product.js';
import { applyReflectors, makeReflector, PANEL, unpackReflector } from './householder.js';

/** The main diagonal and the one beside it. */
export interface TwoDiagonals {
  readonly diagonal: Float64Array;
  readonly offDiagonal: Float64Array;
}

/** y −= P Qᵀ x, with `work` a column at least as long as Q is wide. */
function subtractOwed(y: Block, P: Block, Q: Block, x: Block, work: Block): void {
  const weights = work.part(0, 0, Q.columns).clear();
  addProduct(weights, Q.transposed, x);
  addProduct(y, P, weights, -1);
}

/** Reduces the lower triangle of a symmetric A to tridiagonal form. The reflectors are packed from row 1 down. */
export function tridiagonalize(A: Block): TwoDiagonals & { taus: Float64Array } {
  const n = A.rows;
  const taus = new Float64Array(Math.max(0, n - 1));
  for (let start = 0; start < taus.length; start += PANEL) {
    scratch(() => {
      const width = Math.min(PANEL, taus.length - start);
      const rest = A.part(start, start);
      const m = rest.rows;
      const [P, Q, work] = [
        Block.zeros(m, 2 * width),
        Block.zeros(m, 2 * width),
        Block.allocate(2 * width, 1),
      ];
      for (let j = 0, k = 0; j < width; j++, k += 2) {
        addProduct(rest.column(j, j), P.part(j, 0, m - j, k), Q.part(j, 0, 1, k).transposed, -1);
        const tau = (taus[start + j] = makeReflector(rest.column(j, j + 1)));
        if (tau === 0) continue;
        const v = unpackReflector(rest.column(j, j + 1), P.column(k, j + 1));
        const w = P.column(k + 1, j + 1);
        kernels.symv(v.rows, rest.at(j + 1, j + 1), rest.columnStep, v.offset, w.offset);
        subtractOwed(w, P.part(j + 1, 0, v.rows, k), Q.part(j + 1, 0, v.rows, k), v, work);
        w.scale(tau);
        kernels.axpy(v.rows, (-tau / 2) * kernels.dot(v.rows, w.offset, v.offset), v.offset, w.offset);
        Q.column(k, j + 1).assign(w);
        Q.column(k + 1, j + 1).assign(v);
      }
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
      const { rows: m, columns: n } = rest;
      const [P, Q, work] = [
        Block.zeros(m, 2 * width),
        Block.zeros(n, 2 * width),
        Block.allocate(2 * width, 1),
      ];
      for (let j = 0, k = 0; j < width; j++, k += 2) {
        addProduct(rest.column(j, j), P.part(j, 0, m - j, k), Q.part(j, 0, 1, k).transposed, -1);
        leftTaus[start + j] = makeReflector(rest.column(j, j));
        if (j + 1 === n) break;
        const v = unpackReflector(rest.column(j, j), P.column(k, j));
        const y = Q.column(k, j + 1);
        addProduct(y, rest.part(j, j + 1).transposed, v);
        subtractOwed(y, Q.part(j + 1, 0, y.rows, k), P.part(j, 0, v.rows, k), v, work);
        y.scale(leftTaus[start + j]);

        const row = rest.transposed.column(j, j + 1);
        const u = Q.column(k + 1, j + 1).assign(row);
        const owed = Q.part(j + 1, 0, u.rows, k + 1);
        addProduct(u, owed, P.part(j, 0, 1, k + 1).transposed, -1);
        rightTaus[start + j] = makeReflector(u);
        row.assign(u);
        u.set(0, 0, 1);
        const x = P.column(k + 1, j + 1);
        addProduct(x, rest.part(j + 1, j + 1), u);
        subtractOwed(x, P.part(j + 1, 0, x.rows, k + 1), owed, u, work);
        x.scale(rightTaus[start + j]);
      }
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
  const [V, Y, work] = [Block.zeros(m, width), Block.zeros(m, width), Block.allocate(width, 1)];
  for (let j = 0; j < width; j++) {
    if (j > 0) addProduct(rest.column(j), Y.part(0, 0, m, j), V.part(j - 1, 0, 1, j).transposed, -1);
    applyReflectors(rest, taus.subarray(0, j), rest.column(j), true);
    taus[j] = makeReflector(rest.column(j, j));
    if (taus[j] === 0) continue;
    const v = unpackReflector(rest.column(j, j), V.column(j, j));
    const y = Y.column(j);
    addProduct(y, rest.part(0, j + 1), v);
    subtractOwed(y, Y.part(0, 0, m, j), V.part(j, 0, v.rows, j), v, work);
    y.scale(taus[j]);
  }
  if (taus.every((tau) => tau === 0)) return;
  addProduct(rest.part(0, width), Y, V.part(width - 1, 0).transposed, -1);
  applyReflectors(rest, taus, rest.part(0, width), true);
}
