import { subtract } from '../matrix/arithmetic.js';
import { DenseMatrix } from '../matrix/dense-matrix.js';
import { frobeniusNorm } from '../matrix/norms.js';
import { SparseMatrix } from '../sparse/sparse-matrix.js';
import type { FactoredSum, Planes } from './direct-solver.js';
import { ExtendedMatrix, type StoredMatrix } from './extended-matrix.js';

/** Options of {@link refinedSolve}. */
export interface RefinementOptions {
  /** Gives C X in place of X, with no digit lost to cancellation in that product. */
  readonly C?: DenseMatrix;
  /** Solves with Mᵀ. */
  readonly transposed?: boolean;
  /** The relative error to reach. Default: that of rounding the result. */
  readonly tolerance?: number;
}

/** A solution with its accuracy. */
export interface RefinedSolution {
  readonly value: Planes;
  /** An estimate of the Frobenius norm of the error, from the corrections. */
  readonly error: number;
  /** The error before refinement, which is about what one more rounding of the entries would change. */
  readonly sensitivity: number;
  /** False if the corrections did not die out: M is then singular to working precision. */
  readonly converged: boolean;
}

/** Enough for corrections that only halve at each step. */
const MAX_STEPS = 60;
/** Corrections that twice shrink by less than this have reached their floor, or diverge. */
const STALL = 0.7;

/**
 * The X of `M X = B` by iterative refinement, with residuals in twice the working precision (Wilkinson, 1963). It
 * converges to the solution for the matrices as stored, unless their rounding could make M singular.
 */
export function refinedSolve(
  M: FactoredSum,
  B: DenseMatrix | ExtendedMatrix,
  { C, transposed, tolerance = Number.EPSILON }: RefinementOptions = {},
): RefinedSolution {
  const { rows, columns } = B instanceof DenseMatrix ? B : B.high;
  const blank = (height: number): ExtendedMatrix[] =>
    Array.from({ length: M.isReal ? 1 : 2 }, () => new ExtendedMatrix(new DenseMatrix(height, columns)));
  const [residual, result] = [blank(rows), blank(C?.rows ?? rows)];
  residual[0].addMultiple(B, 1);
  const reach = C && withModuli(C);

  let [plain, scale, previous, stalls]: [Planes, number, number, number] = [[], 0, 0, 0];
  for (let step = 0; ; step++) {
    const correction = M.solve(rounded(residual), transposed);
    correction.forEach((plane, k) => (C ? result[k].addProduct(C, plane) : result[k].addMultiple(plane, 1)));
    const [value, size] = [rounded(result), normOf(correction)];
    if (step === 0) [plain, scale] = [value, size];
    // The corrections fall geometrically, so their ratio tells the sum of those still to come.
    const ratio = size && size / previous;
    if (step > 0 && !(ratio < STALL)) stalls++;
    const effect = reach ? normOf(correction.map((plane) => reach.mmul(withModuli(plane)))) : size;
    const remaining = effect * (ratio < STALL ? ratio / (1 - ratio) : MAX_STEPS);
    const settled = (step > 0 || size === 0) && remaining <= tolerance * normOf(value);
    if (settled || stalls === 2 || step === MAX_STEPS) {
      return {
        value,
        error: remaining + Number.EPSILON * normOf(value),
        sensitivity: normOf(value.map((plane, k) => subtract(plane, plain[k]))),
        converged: settled || size <= Math.sqrt(Number.EPSILON) * scale,
      };
    }
    M.subtractProduct(residual, correction, transposed);
    previous = size;
  }
}

/** The planes in working precision. */
export function rounded(planes: Planes<ExtendedMatrix>): Planes {
  return planes.map((plane) => plane.rounded());
}

/** The Frobenius norm. */
export function normOf(planes: Planes): number {
  return Math.hypot(...planes.map((plane) => frobeniusNorm(plane)));
}

/** The matrix of the moduli of the entries, in the same storage. */
export function withModuli(M: StoredMatrix): StoredMatrix {
  const data = M.data.map(Math.abs);
  return M instanceof SparseMatrix
    ? new SparseMatrix(M.rows, M.columns, M.columnStarts, M.rowIndices, data)
    : new DenseMatrix(M.rows, M.columns, data);
}
