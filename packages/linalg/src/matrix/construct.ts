import { MorError } from '../errors.js';
import { requireShape } from './checks.js';
import { DenseMatrix } from './dense-matrix.js';

/** A matrix of zeros. */
export function zeros(rows: number, columns: number): DenseMatrix {
  return new DenseMatrix(rows, columns);
}

/** Ones on the main diagonal, zeros elsewhere. */
export function identity(rows: number, columns: number = rows): DenseMatrix {
  const result = new DenseMatrix(rows, columns);
  for (let i = 0; i < Math.min(rows, columns); i++) result.set(i, i, 1);
  return result;
}

/** The square matrix with the given diagonal. */
export function diagonal(values: ArrayLike<number>): DenseMatrix {
  const result = new DenseMatrix(values.length, values.length);
  for (let i = 0; i < values.length; i++) result.set(i, i, values[i]);
  return result;
}

/** The values as a matrix of one column. */
export function columnVector(values: ArrayLike<number>): DenseMatrix {
  return new DenseMatrix(values.length, 1, Float64Array.from(values));
}

/** A matrix from rows of blocks. `null` is a zero block, sized by its neighbours. */
export function blockMatrix(blocks: readonly (readonly (DenseMatrix | null)[])[]): DenseMatrix {
  if (blocks.some((row) => row.length !== blocks[0].length)) {
    throw new MorError('dimension-mismatch', 'Every row of a block matrix needs the same number of blocks.');
  }
  const heights = blocks.map((row) => row.find(Boolean)?.rows ?? 0);
  const widths = (blocks[0] ?? []).map((_, j) => blocks.find((row) => row[j])?.[j]?.columns ?? 0);
  const result = new DenseMatrix(total(heights), total(widths));
  for (let i = 0, top = 0; i < heights.length; top += heights[i++]) {
    for (let j = 0, left = 0; j < widths.length; left += widths[j++]) {
      const block = blocks[i][j];
      if (!block) continue;
      requireShape(block, heights[i], widths[j], `Block (${i + 1}, ${j + 1})`);
      result.setBlock(top, left, block);
    }
  }
  return result;
}

/** `[A, B, ...]`, side by side. */
export function hstack(...blocks: DenseMatrix[]): DenseMatrix {
  return blockMatrix([blocks]);
}

/** `[A; B; ...]`, one below the other. */
export function vstack(...blocks: DenseMatrix[]): DenseMatrix {
  return blockMatrix(blocks.map((block) => [block]));
}

/** The blocks along the diagonal; they need not be square. */
export function blockDiagonal(...blocks: DenseMatrix[]): DenseMatrix {
  return blockMatrix(blocks.map((block, i) => blocks.map((_, j) => (i === j ? block : null))));
}

/** The Kronecker product A ⊗ B. */
export function kronecker(A: DenseMatrix, B: DenseMatrix): DenseMatrix {
  return DenseMatrix.generate(
    A.rows * B.rows,
    A.columns * B.columns,
    (i, j) => A.get(Math.floor(i / B.rows), Math.floor(j / B.columns)) * B.get(i % B.rows, j % B.columns),
  );
}

/** A copy with zeros below the given diagonal (0 is the main one, −1 the one below it). */
export function upperTriangle(A: DenseMatrix, lowestDiagonal: number = 0): DenseMatrix {
  const result = A.clone();
  for (let j = 0; j < A.columns; j++) result.columnData(j).fill(0, Math.max(0, j + 1 - lowestDiagonal));
  return result;
}

/** The integers from 0 to `count − 1`. */
export function indices(count: number): Int32Array {
  return new Int32Array(count).map((_, i) => i);
}

/** The permutation that undoes the given one. */
export function invertPermutation(permutation: ArrayLike<number>): Int32Array {
  const inverse = new Int32Array(permutation.length);
  for (let i = 0; i < permutation.length; i++) inverse[permutation[i]] = i;
  return inverse;
}

function total(values: number[]): number {
  return values.reduce((sum, value) => sum + value, 0);
}
