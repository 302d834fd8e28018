import { kernels } from './arena.js';
import type { Block } from './block.js';
import { addProduct, splitPoint } from './product.js';

const LEAF = 8;

/** B ← L⁻¹ B. Only the lower triangle of L is read. For B L⁻ᵀ, pass `B.transposed`. */
export function solveLowerInPlace(L: Block, B: Block, unitDiagonal: boolean = false): void {
  const n = L.rows;
  if (n <= LEAF) {
    kernels.solveLower(
      n,
      B.columns,
      unitDiagonal,
      L.offset,
      L.rowStep,
      L.columnStep,
      B.offset,
      B.rowStep,
      B.columnStep,
    );
    return;
  }
  const half = splitPoint(n);
  solveLowerInPlace(L.part(0, 0, half, half), B.part(0, 0, half), unitDiagonal);
  addProduct(B.part(half, 0), L.part(half, 0, n - half, half), B.part(0, 0, half), -1);
  solveLowerInPlace(L.part(half, half), B.part(half, 0), unitDiagonal);
}

/** B ← U⁻¹ B. Only the upper triangle of U is read. For B U⁻ᵀ, pass `B.transposed`. */
export function solveUpperInPlace(U: Block, B: Block, unitDiagonal: boolean = false): void {
  if (U.rows <= LEAF) {
    // Read backwards, an upper triangle is a lower one.
    solveLowerInPlace(U.upsideDown.mirrored, B.upsideDown, unitDiagonal);
    return;
  }
  const half = splitPoint(U.rows);
  solveUpperInPlace(U.part(half, half), B.part(half, 0), unitDiagonal);
  addProduct(B.part(0, 0, half), U.part(0, half, half), B.part(half, 0), -1);
  solveUpperInPlace(U.part(0, 0, half, half), B.part(0, 0, half), unitDiagonal);
}
