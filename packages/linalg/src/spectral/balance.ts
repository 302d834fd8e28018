import { type DenseMatrix, type MatrixLike, squareMatrix } from '../matrix/dense-matrix.js';
import { frobeniusNorm, nearestPowerOfTwo } from '../matrix/norms.js';

/** `matrix` = S⁻¹ A S, with S = diag(`scaling`). */
export interface Balancing {
  /** Powers of two, so the transformation is exact. */
  readonly scaling: Float64Array;
  readonly matrix: DenseMatrix;
}

const MAX_SWEEPS = 200;

/**
 * The factor for a column, and divisor for its row, given their sums off the diagonal. Counting the diagonal
 * entry in both stops the scaling once it no longer matters to the norm (James, Langou and Lowery, 2014).
 */
function balancingFactor(column: number, row: number, diagonal: number): number {
  if (column + diagonal === 0 || row + diagonal === 0) return 1;
  const factor = nearestPowerOfTwo(Math.sqrt(row + diagonal) / Math.sqrt(column + diagonal));
  return column * factor + row / factor + diagonal < 0.95 * (column + row + diagonal) ? factor : 1;
}

/** A diagonal similarity that makes each row about as large as its column, for accurate eigenvalues. */
export function balance(input: MatrixLike): Balancing {
  const matrix = squareMatrix(input).clone();
  const { rows: n, data } = matrix;
  const scaling = new Float64Array(n).fill(1);
  for (let sweep = 0, changed = true; changed && sweep < MAX_SWEEPS; sweep++) {
    changed = false;
    // One pass in storage order finds the indices that are worth the strided pass along their row.
    const [rowSums, columnSums] = [new Float64Array(n), new Float64Array(n)];
    for (let j = 0; j < n; j++) {
      let sum = 0;
      for (let i = 0; i < n; i++) {
        const size = i === j ? 0 : Math.abs(data[i + j * n]);
        rowSums[i] += size;
        sum += size;
      }
      columnSums[j] = sum;
    }
    for (let k = 0; k < n; k++) {
      const diagonal = data[k + k * n];
      if (balancingFactor(columnSums[k], rowSums[k], Math.abs(diagonal)) === 1) continue;
      let [column, row] = [0, 0];
      for (let i = 0; i < n; i++) {
        if (i === k) continue;
        column += Math.abs(data[i + k * n]);
        row += Math.abs(data[k + i * n]);
      }
      const factor = balancingFactor(column, row, Math.abs(diagonal));
      if (factor === 1 || Math.abs(Math.log2(scaling[k] * factor)) > 480) continue;
      for (let i = 0; i < n; i++) {
        data[i + k * n] *= factor;
        data[k + i * n] /= factor;
      }
      data[k + k * n] = diagonal;
      scaling[k] *= factor;
      changed = true;
    }
  }
  return { scaling, matrix };
}

/** As `balance`, unless that barely lowers the norm: scaling can raise residuals in the caller's coordinates. */
export function balanceIfItPays(A: DenseMatrix): Balancing {
  const balanced = balance(A);
  return frobeniusNorm(balanced.matrix) < frobeniusNorm(A) / 64
    ? balanced
    : { scaling: balanced.scaling.fill(1), matrix: A };
}
