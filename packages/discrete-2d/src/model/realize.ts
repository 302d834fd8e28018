import { DenseMatrix, identity, type MatrixLike, MorError, multiply } from '@mor/linalg';
import { formatShape, requireFinite } from '@mor/linalg/internal';
import { roesser, type Roesser } from './roesser.js';

/** N(z₁, z₂) / (d₁(z₁) d₂(z₂)), all by rising powers of z₁⁻¹ and z₂⁻¹. */
export interface SeparableTransferFunction {
  /** Entry (k, l) multiplies z₁⁻ᵏ z₂⁻ˡ. */
  readonly numerator: MatrixLike;
  /** d₁ and d₂. Their first coefficients must not be zero. */
  readonly denominators: readonly [first: ArrayLike<number>, second: ArrayLike<number>];
}

/**
 * The exact model, with A3 = 0, of the causal filter y[i, j] = Σ h[k][l] u[i − k, j − l]. Its order is the size
 * of the kernel less one, not counting zero rows and columns at the end.
 */
export function roesserFromKernel(kernel: MatrixLike): Roesser {
  return roesserFromTransferFunction({ numerator: readKernel(kernel), denominators: [[1], [1]] });
}

/** The exact model, with A3 = 0, of a recursive filter whose denominator is separable. */
export function roesserFromTransferFunction({ numerator, denominators }: SeparableTransferFunction): Roesser {
  const N = trimmed(readKernel(numerator, 'The numerator'));
  if (denominators?.length !== 2) {
    throw new MorError(
      'invalid-argument',
      'denominators must be two lists of coefficients, such as [[1, -0.5], [1]].',
    );
  }
  const [first, second] = [N.rows, N.columns].map((taps, axis) => companion(denominators[axis], taps, axis));
  const [n, m] = [first.A.rows, second.A.rows];
  const padded = new DenseMatrix(n + 1, m + 1).setBlock(0, 0, N);
  const h = multiply(first.division, padded, second.division.transpose());
  return roesser({
    A1: first.A,
    A2: h.slice(1, n + 1, 1),
    A4: second.A.transpose(),
    B1: h.slice(1, n + 1, 0, 1),
    B2: identity(m, 1),
    C1: identity(1, n),
    C2: h.slice(0, 1, 1),
    D: h.slice(0, 1, 0, 1),
  });
}

/** The kernel as a matrix that is not empty and holds finite numbers. */
export function readKernel(kernel: MatrixLike, name: string = 'The kernel'): DenseMatrix {
  const matrix = DenseMatrix.from(kernel, name);
  if (matrix.data.length === 0) {
    throw new MorError(
      'invalid-argument',
      `${name} is ${formatShape(matrix)}, but needs at least one entry.`,
    );
  }
  requireFinite(matrix, name);
  return matrix;
}

function trimmed(kernel: DenseMatrix): DenseMatrix {
  let [rows, columns] = [1, 1];
  kernel.data.forEach((value, at) => {
    if (value === 0) return;
    rows = Math.max(rows, (at % kernel.rows) + 1);
    columns = Math.floor(at / kernel.rows) + 1;
  });
  return kernel.slice(0, rows, 0, columns);
}

/** The observer form of 1/d, and the map that splits a numerator into its feedthrough and the remainder. */
function companion(
  denominator: ArrayLike<number>,
  taps: number,
  axis: number,
): { A: DenseMatrix; division: DenseMatrix } {
  const d = readKernel([denominator], `Denominator ${axis + 1}`).data;
  if (d[0] === 0) {
    throw new MorError(
      'invalid-argument',
      `Denominator ${axis + 1} starts with 0, so the filter is not causal.`,
    );
  }
  const order = Math.max(
    taps - 1,
    d.findLastIndex((value) => value !== 0),
  );
  const feedback = (k: number): number => (d[k] ? -d[k] / d[0] : 0);
  return {
    A: DenseMatrix.generate(order, order, (i, j) => (j === 0 ? feedback(i + 1) : Number(j === i + 1))),
    division: DenseMatrix.generate(
      order + 1,
      order + 1,
      (i, j) => (i === j ? 1 : j === 0 ? feedback(i) : 0) / d[0],
    ),
  };
}
