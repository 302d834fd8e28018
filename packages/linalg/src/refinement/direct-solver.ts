import type { Complex } from '../complex.js';
import { MorError } from '../errors.js';
import { complexLu, lu } from '../factor/lu.js';
import { equilibrate } from '../factor/solve.js';
import { scaleRows } from '../matrix/arithmetic.js';
import { ComplexMatrix } from '../matrix/complex-matrix.js';
import { DenseMatrix } from '../matrix/dense-matrix.js';
import { complexFactorization, realFactorization, uncheckedFactors } from '../sparse/factorization.js';
import { type Analysis, analyse } from '../sparse/multifrontal/analysis.js';
import { SparseMatrix } from '../sparse/sparse-matrix.js';
import { countNonzeros, isSparseSymmetric } from '../sparse/structure.js';
import { ExtendedMatrix, type StoredMatrix } from './extended-matrix.js';

/** A real matrix, or the real and the imaginary part of a complex one. */
export type Planes<Part = DenseMatrix> = readonly Part[];

/** The factors of `M = Σ cₖ Mₖ`. With complex coefficients, every operand has two planes. */
export interface FactoredSum {
  readonly isReal: boolean;
  /** M⁻¹ B, or M⁻ᵀ B. Throws `singular` or `overflow` if M is singular to working precision. */
  solve(B: Planes, transposed?: boolean): Planes;
  /** Takes M X, or Mᵀ X, from R. It is formed term by term, so that it owes nothing to the factors. */
  subtractProduct(R: Planes<ExtendedMatrix>, X: Planes, transposed?: boolean): void;
}

/** Sparse factors pay from this size on, for matrices that are at most this full. */
const LEAST_SPARSE_SIZE = 60;
const MOST_SPARSE_FILL = 0.1;

/** Factors sums `Σ cₖ Mₖ` of given square matrices, as they are: nothing is transformed or inverted first. */
export class DirectSolver {
  readonly matrices: readonly StoredMatrix[];
  private readonly analysis?: Analysis;
  private readonly nonzeros: number;
  private knownTransposes?: readonly StoredMatrix[];

  constructor(matrices: readonly StoredMatrix[]) {
    const { rows } = matrices[0];
    const counts = matrices.map(countNonzeros);
    const isSparse = (count: number): boolean => count <= MOST_SPARSE_FILL * rows * rows;
    this.matrices = matrices.map((matrix, k) => (isSparse(counts[k]) ? SparseMatrix.from(matrix) : matrix));
    this.nonzeros = counts.reduce((sum, count) => sum + count);
    if (rows < LEAST_SPARSE_SIZE || !counts.every(isSparse)) return;
    const sparse = this.matrices.map(SparseMatrix.from);
    this.analysis = analyse(sparse, sparse.every(isSparseSymmetric), 'The system matrix');
  }

  /** A model of the time, in microseconds, of one factorisation and a refined solve. Budgets count in it. */
  cost(columns: number): number {
    const { rows } = this.matrices[0];
    const factoring = this.analysis
      ? this.analysis.work / 1000 + this.analysis.factorEntries / 10 + rows
      : rows ** 3 / 3000 + rows ** 2 / 10;
    return 100 + factoring + (this.nonzeros * columns) / 20;
  }

  /** Throws `singular` if the sum is found to be so. */
  factor(coefficients: readonly Complex[]): FactoredSum {
    const isReal = coefficients.every(({ im }) => im === 0);
    return {
      isReal,
      solve: this.analysis
        ? sparseSolve(this.analysis, coefficients, isReal)
        : denseSolve(this.matrices, coefficients, isReal),
      subtractProduct: (R, X, transposed) =>
        (transposed ? this.transposes : this.matrices).forEach((matrix, k) => {
          const { re, im } = coefficients[k];
          if (re === 0 && im === 0) return;
          X.forEach((plane, part) => {
            const product = ExtendedMatrix.product(matrix, plane);
            R[part].addMultiple(product, -re);
            R[1 - part]?.addMultiple(product, part === 0 ? -im : im);
          });
        }),
    };
  }

  private get transposes(): readonly StoredMatrix[] {
    return (this.knownTransposes ??= this.matrices.map((matrix) =>
      matrix instanceof SparseMatrix ? matrix.transposed() : matrix.transpose(),
    ));
  }
}

function sparseSolve(
  analysis: Analysis,
  coefficients: readonly Complex[],
  isReal: boolean,
): FactoredSum['solve'] {
  // Refinement often converges where a condition number would refuse, and tells when it does not.
  const found = uncheckedFactors(analysis, coefficients);
  if (!found) throw new MorError('singular', 'The system matrix is singular to working precision.');
  if (isReal) {
    const factors = realFactorization(found, false);
    return (B, transposed) => B.map((plane) => factors[transposed ? 'solveTransposed' : 'solve'](plane));
  }
  const factors = complexFactorization(found, false);
  return ([re, im], transposed) => {
    const X = factors[transposed ? 'solveTransposed' : 'solve'](new ComplexMatrix(re, im));
    return [X.re, X.im];
  };
}

function denseSolve(
  matrices: readonly StoredMatrix[],
  coefficients: readonly Complex[],
  isReal: boolean,
): FactoredSum['solve'] {
  const { rows: n } = matrices[0];
  const planes = (isReal ? (['re'] as const) : (['re', 'im'] as const)).map((part) => {
    const sum = new DenseMatrix(n, n);
    matrices.forEach((matrix, k) => addMultiple(sum.data, matrix, coefficients[k][part]));
    return sum;
  });
  const { rows, columns } = equilibrate(...planes);
  for (const { data } of planes) columns.forEach((factor, j) => scaleColumn(data, j * n, rows, factor));
  const [re, im] = planes;
  const real = isReal ? lu(re) : null;
  const complex = isReal ? null : complexLu(new ComplexMatrix(re, im));
  return (given, transposed) => {
    const side = transposed ? 'solveTransposed' : 'solve';
    const B = given.map((plane) => scaleRows(plane, transposed ? columns : rows));
    const X = complex?.[side](new ComplexMatrix(B[0], B[1]));
    const solution = X ? [X.re, X.im] : B.flatMap((plane) => real?.[side](plane) ?? []);
    return solution.map((plane) => scaleRows(plane, transposed ? rows : columns));
  };
}

function scaleColumn(data: Float64Array, start: number, rows: Float64Array, factor: number): void {
  for (let i = 0; i < rows.length; i++) data[start + i] *= rows[i] * factor;
}

function addMultiple(sum: Float64Array, matrix: StoredMatrix, factor: number): void {
  const { rows, columns, data } = matrix;
  if (factor === 0) return;
  if (matrix instanceof DenseMatrix) for (let p = 0; p < data.length; p++) sum[p] += factor * data[p];
  else {
    const { columnStarts, rowIndices } = matrix;
    for (let j = 0; j < columns; j++)
      for (let p = columnStarts[j]; p < columnStarts[j + 1]; p++)
        sum[rowIndices[p] + j * rows] += factor * data[p];
  }
}
