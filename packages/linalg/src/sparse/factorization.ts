import { Complex } from '../complex.js';
import { MorError } from '../errors.js';
import { indexOfNonFinite, requireFinite, requireShape, requireSquare } from '../matrix/checks.js';
import { ComplexMatrix } from '../matrix/complex-matrix.js';
import { DenseMatrix, type MatrixLike } from '../matrix/dense-matrix.js';
import { frobeniusNorm } from '../matrix/norms.js';
import { seededRandom } from '../random.js';
import { type Analysis, analyse, entriesOf } from './multifrontal/analysis.js';
import { eliminate, type Factors } from './multifrontal/eliminate.js';
import { equilibrate } from './multifrontal/scaling.js';
import { substitute } from './multifrontal/substitute.js';
import { SparseMatrix } from './sparse-matrix.js';
import { isSparseSymmetric, requireFiniteSparse } from './structure.js';

/** The factors of a complex sparse matrix M. */
export interface ComplexSparseFactorization {
  /** M⁻¹ B. */
  solve(B: DenseMatrix | ComplexMatrix): ComplexMatrix;
  /** M⁻ᵀ B, not conjugated. */
  solveTransposed(B: DenseMatrix | ComplexMatrix): ComplexMatrix;
  /** The memory that the factors take. */
  readonly bytes: number;
}

/** The factors of a real sparse matrix M. Real right-hand sides give real solutions. */
export interface SparseFactorization {
  /** M⁻¹ B. */
  solve<T extends DenseMatrix | ComplexMatrix>(B: T): T;
  /** M⁻ᵀ B. */
  solveTransposed<T extends DenseMatrix | ComplexMatrix>(B: T): T;
  /** Overwrites the columns with M⁻¹, or M⁻ᵀ, times them. Unlike `solve`, it lets an overflow pass. */
  solveInPlace(columns: readonly Float64Array[], transposed?: boolean): void;
  /** The memory that the factors take. */
  readonly bytes: number;
  /** The number of negative eigenvalues if M was factored as L D Lᵀ, as every definite M is; else `null`. */
  readonly negativeEigenvalues: number | null;
}

/**
 * Factors a square sparse matrix: as L D Lᵀ if it is symmetric and that is stable, otherwise as L D U with
 * threshold pivoting. `name` appears in errors.
 *
 * @throws `singular` if the equilibrated matrix is singular to working precision.
 */
export function sparseLu(A: MatrixLike, name: string = 'The matrix'): SparseFactorization {
  const matrix = squareSparse(A, name);
  const { rows } = matrix;
  const factors = factorize(analyse([matrix], isSparseSymmetric(matrix), name), [Complex.of(1)]);
  if (factors) return realFactorization(factors, false);
  throw new MorError(
    'singular',
    `${name} (${rows} x ${rows}) is singular to working precision. Look for redundant equations.`,
  );
}

/**
 * Factors a symmetric positive definite sparse matrix as L D Lᵀ. `name` appears in errors.
 *
 * @throws `not-positive-definite` for any other regular matrix, and `singular`.
 */
export function sparseCholesky(A: MatrixLike, name: string = 'The matrix'): SparseFactorization {
  const factorization = sparseLu(A, name);
  const negative = factorization.negativeEigenvalues;
  if (negative === 0) return factorization;
  const cause = negative === null ? 'is unsymmetric or indefinite' : `has ${negative} negative eigenvalues`;
  throw new MorError(
    'not-positive-definite',
    `${name} must be positive definite, but ${cause}. Use sparseLu.`,
  );
}

/** The input as a sparse matrix, checked to be square and finite. */
export function squareSparse(input: MatrixLike, name: string): SparseMatrix {
  const matrix = SparseMatrix.from(input);
  requireSquare(matrix, name);
  requireFiniteSparse(matrix, name);
  return matrix;
}

/** The factors of the sum with these coefficients, or `null` if a pivot vanishes. They may be nearly singular. */
export function uncheckedFactors(analysis: Analysis, coefficients: readonly Complex[]): Factors | null {
  const entries = entriesOf(analysis, coefficients);
  const scaling = equilibrate(analysis, entries);
  return (
    (analysis.symmetric && eliminate(analysis, entries, scaling, true)) ||
    eliminate(analysis, entries, scaling, false)
  );
}

/** The factors of the sum with these coefficients, or `null` if it is singular to working precision. */
export function factorize(analysis: Analysis, coefficients: readonly Complex[]): Factors | null {
  const factors = uncheckedFactors(analysis, coefficients);
  // Rounding turns a zero pivot into one of up to n ε, which a regular matrix may have as well.
  const doubtful = factors && factors.smallestPivot < 1e3 * analysis.size * Number.EPSILON;
  return doubtful && !(inverseNorm(factors) < 1 / (2 * Number.EPSILON)) ? null : factors;
}

/** An estimate from below of the 2-norm of the inverse of the equilibrated matrix. */
function inverseNorm(factors: Factors): number {
  const ones = factors.rowScales.map(() => 1);
  const unscaled = { ...factors, rowScales: ones, columnScales: ones };
  const norm = ({ re, im }: ComplexMatrix): number => Math.hypot(frobeniusNorm(re), frobeniusNorm(im));
  const first = solveWith(unscaled, false, new ComplexMatrix(seededRandom(1).matrix(ones.length, 1)));
  return norm(solveWith(unscaled, true, first.adjoint().transpose())) / norm(first);
}

/** Solves with real factors. With `flipped`, they stand for their transpose. */
export function realFactorization(factors: Factors, flipped: boolean): SparseFactorization {
  return {
    solve: (B) => checkedSolve(factors, flipped, B),
    solveTransposed: (B) => checkedSolve(factors, !flipped, B),
    solveInPlace(columns, transposed = false) {
      for (const column of columns)
        requireShape({ rows: column.length, columns: 1 }, factors.rowSteps.length, 1, 'A right-hand side');
      substitute(factors, flipped !== transposed, columns, columns);
    },
    bytes: byteLength(factors),
    negativeEigenvalues: factors.symmetric ? factors.negativePivots : null,
  };
}

/** Solves with real or complex factors, for complex results. With `flipped`, they stand for their transpose. */
export function complexFactorization(factors: Factors, flipped: boolean): ComplexSparseFactorization {
  const solver = (transposed: boolean) => (B: DenseMatrix | ComplexMatrix) =>
    ComplexMatrix.from(checkedSolve(factors, transposed, factors.parts === 1 ? B : ComplexMatrix.from(B)));
  return { solve: solver(flipped), solveTransposed: solver(!flipped), bytes: byteLength(factors) };
}

function byteLength({ chunks }: Factors): number {
  return chunks.reduce((sum, chunk) => sum + chunk.byteLength, 0);
}

/** A matrix can be singular to working precision without any small pivot. */
function checkedSolve<T extends DenseMatrix | ComplexMatrix>(factors: Factors, transposed: boolean, B: T): T {
  const X = solveWith(factors, transposed, B);
  if (partsOf(X).every(({ data }) => indexOfNonFinite(data) < 0)) return X;
  for (const part of partsOf(B)) requireFinite(part, 'The right-hand side');
  throw new MorError(
    'singular',
    'The solution of a sparse system overflows: its matrix is singular to working precision. Move the shift, or rescale the model.',
  );
}

function partsOf(B: DenseMatrix | ComplexMatrix): DenseMatrix[] {
  return B instanceof ComplexMatrix ? [B.re, B.im] : [DenseMatrix.from(B, 'The right-hand side')];
}

function solveWith<T extends DenseMatrix | ComplexMatrix>(factors: Factors, transposed: boolean, B: T): T {
  const sources = partsOf(B);
  const { columns } = sources[0];
  requireShape(sources[0], factors.rowSteps.length, columns, 'The right-hand side');
  const targets = sources.map(({ rows }) => new DenseMatrix(rows, columns));
  const interleave = (parts: DenseMatrix[]): Float64Array[] =>
    Array.from({ length: columns }, (_, j) => parts.map((part) => part.columnData(j))).flat();
  substitute(factors, transposed, interleave(sources), interleave(targets));
  return (B instanceof ComplexMatrix ? new ComplexMatrix(targets[0], targets[1]) : targets[0]) as T;
}
