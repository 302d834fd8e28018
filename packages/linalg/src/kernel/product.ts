import { heap, kernels, scratch } from './arena.js';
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

/** Longer operands pass through the arena in bands of this many rows, since its memory never shrinks. */
const BAND = 2048;

/** Rows [top, top + BAND) of a stored matrix, or as many as there are. */
function loadBand({ rows, columns, data }: Stored, top: number): Block {
  const band = Block.allocate(Math.min(BAND, rows - top), columns);
  for (let j = 0, from = top; j < columns; j++, from += rows)
    heap.set(data.subarray(from, from + band.rows), band.at(0, j));
  return band;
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
    if (transposeA && !transposeB && A.rows > BAND) {
      const sum = Block.zeros(A.columns, B.columns);
      for (let top = 0; top < A.rows; top += BAND)
        scratch(() => addProduct(sum, loadBand(A, top).transposed, loadBand(B, top)));
      return sum.store(result);
    }
    const loaded = Block.load(B);
    const right = transposeB ? loaded.transposed : loaded;
    if (transposeA || A.rows <= BAND) {
      const left = B === A ? loaded : Block.load(A);
      return product(transposeA ? left.transposed : left, right).store(result);
    }
    for (let top = 0; top < A.rows; top += BAND) {
      scratch(() => {
        const band = product(loadBand(A, top), right);
        for (let j = 0; j < band.columns; j++)
          result.data.set(heap.subarray(band.at(0, j), band.at(band.rows, j)), top + j * A.rows);
      });
    }
    return result;
  });
}
