import { kernels, scratch } from '../kernel/arena.js';
import { Block } from '../kernel/block.js';
import { identity, indices } from '../matrix/construct.js';
import {
  type DenseMatrix,
  finiteMatrix,
  type MatrixLike,
  rightHandSide,
  toMatrix,
} from '../matrix/dense-matrix.js';
import { applyReflectors, makeReflector, PANEL } from './householder.js';

/** A P = Q R for an m × n matrix A. */
export interface QrFactorization {
  /** Upper triangular, min(m, n) × n. With pivoting its diagonal falls in magnitude. */
  readonly R: DenseMatrix;
  /** Column j of A P is column `permutation[j]` of A. */
  readonly permutation: Int32Array;
  /** The first columns of Q: min(m, n) by default, at most m. */
  q(columns?: number): DenseMatrix;
  /** Q B, with the square Q. */
  applyQ(B: MatrixLike): DenseMatrix;
  /** Qᵀ B, with the square Q. */
  applyQTransposed(B: MatrixLike): DenseMatrix;
}

function eliminateColumn(A: Block, j: number): number {
  const tau = makeReflector(A.column(j, j));
  if (tau !== 0)
    kernels.reflect(A.rows - j, A.columns - j - 1, tau, A.at(j, j), A.at(j, j + 1), A.columnStep);
  return tau;
}

/** Overwrites A with R and the packed reflectors; returns their taus. */
export function factorQr(A: Block, panel: number = PANEL): Float64Array {
  const taus = new Float64Array(Math.min(A.rows, A.columns));
  if (A.columns <= 8 || A.rows * A.columns <= 8192) return taus.map((_, j) => eliminateColumn(A, j));
  for (let j = 0; j < taus.length; j += panel) {
    const packed = A.part(j, j, A.rows - j, Math.min(panel, taus.length - j));
    const panelTaus = factorQr(packed, 8);
    applyReflectors(packed, panelTaus, A.part(j, j + packed.columns), true);
    taus.set(panelTaus, j);
  }
  return taus;
}

/**
 * As `factorQr`, largest column first. Given a tolerance, it stops when no remaining column exceeds that
 * share of the first, so the number of taus is the rank.
 */
export function factorPivotedQr(
  A: Block,
  tolerance?: number,
): { taus: Float64Array; permutation: Int32Array } {
  const taus = new Float64Array(Math.min(A.rows, A.columns));
  const permutation = indices(A.columns);
  const norms = Float64Array.from(permutation, (j) => A.column(j).columnNorm());
  const measured = norms.slice();
  for (let j = 0; j < taus.length; j++) {
    let best = j;
    for (let k = j + 1; k < A.columns; k++) if (norms[k] > norms[best]) best = k;
    if (tolerance !== undefined && norms[best] <= (j === 0 ? 0 : tolerance * Math.abs(A.get(0, 0)))) {
      return { taus: taus.subarray(0, j), permutation };
    }
    A.swapColumns(j, best);
    [permutation[j], permutation[best]] = [permutation[best], permutation[j]];
    norms[best] = norms[j];
    measured[best] = measured[j];
    taus[j] = eliminateColumn(A, j);
    for (let k = j + 1; k < A.columns; k++) {
      if (norms[k] === 0) continue;
      const share = A.get(j, k) / norms[k];
      norms[k] *= Math.sqrt(Math.max(0, 1 - share * share));
      // The running norm has lost half its digits by now.
      if (norms[k] < 1e-4 * measured[k]) measured[k] = norms[k] = A.column(k, j + 1).columnNorm();
    }
  }
  return { taus, permutation };
}

/** The Householder QR factorisation, with column pivoting if `pivot`. */
export function qr(
  matrix: MatrixLike,
  { pivot = false }: { readonly pivot?: boolean } = {},
): QrFactorization {
  const A = finiteMatrix(matrix);
  const { packed, R, taus, permutation } = scratch(() => {
    const block = Block.load(A);
    const factors = pivot
      ? factorPivotedQr(block)
      : { taus: factorQr(block), permutation: indices(A.columns) };
    return {
      ...factors,
      packed: toMatrix(block),
      R: toMatrix(block.part(0, 0, factors.taus.length).keepUpper()),
    };
  });
  const apply = (B: MatrixLike, transposed: boolean, count: number = taus.length): DenseMatrix =>
    scratch(() => {
      const C = Block.load(rightHandSide(B, packed.rows));
      applyReflectors(Block.load(packed), taus.subarray(0, count), C, transposed);
      return toMatrix(C);
    });
  return {
    R,
    permutation,
    q: (columns = taus.length) =>
      apply(identity(packed.rows, Math.min(columns, packed.rows)), false, columns),
    applyQ: (B) => apply(B, false),
    applyQTransposed: (B) => apply(B, true),
  };
}
