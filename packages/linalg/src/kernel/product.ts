import { kernels, scratch } from './arena.js';
import { Block, type Stored } from './block.js';

/** C += alpha A B, by the kernel that suits the shapes and layouts. */
export function addProduct(C: Block, A: Block, B: Block, alpha: number = 1): void {
  const { rows, columns } = C;
  const depth = A.columns;
  if (rows === 0 || columns === 0 || depth === 0) return;
  if (columns > 1 && (rows === 1 || (C.rowStep !== 1 && C.columnStep === 1))) {
    addProduct(C.transposed, B.transposed, A.transposed, alpha);
    return;
  }
  // Packing pays only when the packed panel is reused.
  const thin = columns <= 2 || depth <= 2;
  if (thin && A.rowStep === 1 && C.rowStep === 1) {
    for (let j = 0; j < columns; j++)
      kernels.gemv(rows, depth, alpha, A.offset, A.columnStep, B.at(0, j), B.rowStep, C.at(0, j));
  } else if (columns <= 2 && A.columnStep === 1 && B.rowStep === 1) {
    for (let j = 0; j < columns; j++)
      kernels.gemvTransposed(depth, rows, alpha, A.offset, A.rowStep, B.at(0, j), C.at(0, j), C.rowStep);
  } else {
    // prettier-ignore
    kernels.gemm(
      rows, columns, depth, alpha,
      A.offset, A.rowStep, A.columnStep,
      B.offset, B.rowStep, B.columnStep,
      C.offset, C.rowStep, C.columnStep,
    );
  }
}

/** A B in a new block. */
export function product(A: Block, B: Block): Block {
  const C = Block.zeros(A.rows, B.columns);
  addProduct(C, A, B);
  return C;
}

/** C += alpha A B on the lower triangle of a square C. Entries above the diagonal become arbitrary. */
export function addLowerProduct(C: Block, A: Block, B: Block, alpha: number): void {
  if (C.rows <= 32) {
    addProduct(C, A, B, alpha);
    return;
  }
  const half = splitPoint(C.rows);
  const left = B.part(0, 0, B.rows, half);
  addLowerProduct(C.part(0, 0, half, half), A.part(0, 0, half), left, alpha);
  addProduct(C.part(half, 0, C.rows - half, half), A.part(half, 0), left, alpha);
  addLowerProduct(C.part(half, half), A.part(half, 0), B.part(0, half), alpha);
}

/** Where a recursive algorithm splits n > 4: near the middle, on a multiple of the register tile. */
export function splitPoint(n: number): number {
  return Math.max(4, (n >> 3) << 2);
}

/** Writes the product of two stored matrices, each optionally transposed, into `result`. */
export function multiplyArrays<T extends Stored>(
  A: Stored,
  transposeA: boolean,
  B: Stored,
  transposeB: boolean,
  result: T,
): T {
  return scratch(() => {
    const left = Block.load(A);
    const right = B === A ? left : Block.load(B);
    return product(transposeA ? left.transposed : left, transposeB ? right.transposed : right).store(result);
  });
}
