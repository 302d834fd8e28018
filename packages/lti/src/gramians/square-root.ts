import {
  type DenseMatrix,
  lyapunovFactor,
  scaleColumns,
  steinFactor,
  svd,
  transposeTimes,
} from '@mor/linalg';
import { rowSquares } from '@mor/linalg/internal';
import type { DenseStateSpace } from '../model/state-space.js';
import { overlap } from '../schur/scaling.js';

/** Factors of the two Gramians, `P = Zp Zpᵀ` and `Q = Zq Zqᵀ`, of the standard form `(E⁻¹A, E⁻¹B, C)`. */
export interface GramianFactors {
  readonly controllability: DenseMatrix;
  readonly observability: DenseMatrix;
}

/** The balancing of two Gramians, for any order. */
export interface Balancing {
  /** The square roots of the eigenvalues of P Q, descending. Those that the factors cannot hold are left out. */
  readonly singularValues: Float64Array;
  /** How many of them stand above rounding. */
  readonly rank: number;
  /** Bases with `WᵀV = I` that make both Gramians the diagonal of the first `order ≤ rank` singular values. */
  bases(order: number): { V: DenseMatrix; W: DenseMatrix };
}

/** Z with `P = Z Zᵀ` and `A P + P Aᵀ + B Bᵀ = 0`, or `A P Aᵀ − P + B Bᵀ = 0` in discrete time. */
export function gramianFactor(A: DenseMatrix, B: DenseMatrix, discrete: boolean): DenseMatrix {
  return discrete ? steinFactor(A, B) : lyapunovFactor(A, B);
}

/** Both factors of a stable model, in its own coordinates. */
export function denseGramianFactors({ A, B, C, sampleTime }: DenseStateSpace): GramianFactors {
  return {
    controllability: gramianFactor(A, B, sampleTime > 0),
    observability: gramianFactor(A.transpose(), C.transpose(), sampleTime > 0),
  };
}

/** The square-root method: `Zqᵀ Zp = U Σ Xᵀ`, `V = Zp X Σ^(−1/2)`, `W = Zq U Σ^(−1/2)`. */
export function squareRootBalancing({ controllability, observability }: GramianFactors): Balancing {
  const decomposition = svd(transposeTimes(observability, controllability));
  const { values } = decomposition;
  // The second term is the rounding of the product itself, which shows when its terms cancel.
  const noise =
    Number.EPSILON *
    Math.max(64 * (values[0] ?? 0), 8 * overlap(rowSquares(controllability), rowSquares(observability)));
  return {
    singularValues: values.slice(),
    rank: values.filter((value) => value > noise).length,
    bases(order) {
      const weights = values.slice(0, order).map((value) => 1 / Math.sqrt(value));
      return {
        V: controllability.mmul(scaleColumns(decomposition.right(order), weights)),
        W: observability.mmul(scaleColumns(decomposition.left(order), weights)),
      };
    },
  };
}

/** The sum of the values after the first `order`, added from the smallest. */
export function tailSum(values: Float64Array, order: number): number {
  return values.subarray(order).reduceRight((sum, value) => sum + value, 0);
}

/** The least order whose tail sum is at most `limit`. */
export function orderWithin(values: Float64Array, limit: number): number {
  let order = values.length;
  for (let tail = 0; order > 0 && (tail += values[order - 1]) <= limit;) order--;
  return order;
}
