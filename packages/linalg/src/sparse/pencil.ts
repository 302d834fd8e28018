import { Complex } from '../complex.js';
import { MorError } from '../errors.js';
import { requireShape } from '../matrix/checks.js';
import type { DenseMatrix, MatrixLike } from '../matrix/dense-matrix.js';
import { sparseIdentity, sparseTransposeTimes } from './arithmetic.js';
import {
  type ComplexSparseFactorization,
  complexFactorization,
  factorize,
  realFactorization,
  type SparseFactorization,
  sparseLu,
  squareSparse,
} from './factorization.js';
import { type Analysis, analyse } from './multifrontal/analysis.js';
import type { SparseMatrix } from './sparse-matrix.js';
import { isSparseSymmetric } from './structure.js';

/**
 * The sparse matrices A and E of `E x' = A x`, with products and shifted solves. The ordering is found at
 * the first `factor` and serves every shift and the transposed pencil, so keep one pencil per model.
 */
export class Pencil {
  readonly size: number;
  readonly A: SparseMatrix;
  /** `null` stands for the identity. */
  readonly E: SparseMatrix | null;

  /** The pencil whose analysis and factors serve this one: itself, or the one it is the transpose of. */
  private source: Pencil = this;
  private knownTransposed?: Pencil;
  private knownSymmetric?: boolean;
  private knownAnalysis?: Analysis;
  private knownMassFactors?: SparseFactorization;

  constructor(A: MatrixLike, E?: MatrixLike | null) {
    this.A = squareSparse(A, 'A');
    this.size = this.A.rows;
    this.E = E ? squareSparse(E, 'E') : null;
    if (this.E) requireShape(this.E, this.size, this.size, 'E');
  }

  /** Whether both matrices are symmetric. */
  get symmetric(): boolean {
    return (this.knownSymmetric ??= isSparseSymmetric(this.A) && (!this.E || isSparseSymmetric(this.E)));
  }

  /** The pencil (Aᵀ, Eᵀ). */
  get transposed(): Pencil {
    if (this.knownTransposed) return this.knownTransposed;
    if (this.symmetric) return this;
    const transposed = new Pencil(this.A.transposed(), this.E?.transposed());
    transposed.source = transposed.knownTransposed = this;
    return (this.knownTransposed = transposed);
  }

  /** Whether E is symmetric positive definite, as a mass matrix is. Throws `singular` for a singular E. */
  get hasDefiniteMass(): boolean {
    return !this.source.E || this.source.massFactors(this.source.E).negativeEigenvalues === 0;
  }

  /** About how many solves with one right-hand side take as long as one factorisation. */
  get factorCost(): number {
    const { work, factorEntries } = this.source.analysis();
    return 10 + work / (12 * factorEntries + 1);
  }

  /** A X. */
  timesA(X: DenseMatrix): DenseMatrix {
    return sparseTransposeTimes(this.transposed.A, X);
  }

  /** E X. */
  timesE(X: DenseMatrix): DenseMatrix {
    const { E } = this.transposed;
    return E ? sparseTransposeTimes(E, X) : X.clone();
  }

  /** E⁻¹ X. E is factored once. */
  solveE(X: DenseMatrix): DenseMatrix {
    if (!this.source.E) return X.clone();
    const factors = this.source.massFactors(this.source.E);
    return this.source === this ? factors.solve(X) : factors.solveTransposed(X);
  }

  /** E⁻¹ A X: the product with the state matrix of the standard form. */
  apply(X: DenseMatrix): DenseMatrix {
    return this.E ? this.solveE(this.timesA(X)) : this.timesA(X);
  }

  /**
   * Factors A − s E, for solves with it and with its transpose. The arithmetic is real whenever s is.
   *
   * @throws `singular` if s is an eigenvalue to working precision.
   */
  factor(shift: number): SparseFactorization;
  factor(shift: Complex): ComplexSparseFactorization;
  factor(shift: number | Complex): SparseFactorization | ComplexSparseFactorization {
    const s = typeof shift === 'number' ? Complex.of(shift) : shift;
    if (!Number.isFinite(Complex.abs(s)))
      throw new MorError('not-finite', `The shift is ${Complex.format(s)}; it must be a finite number.`);
    const factors = factorize(this.source.analysis(), [Complex.of(1), Complex.scale(s, -1)]);
    if (!factors) {
      throw new MorError(
        'singular',
        `A − s ${this.E ? 'E' : 'I'} is singular to working precision at s = ${Complex.format(s)}: ` +
          'the model has a pole there. Move the point slightly.',
      );
    }
    return (typeof shift === 'number' ? realFactorization : complexFactorization)(
      factors,
      this.source !== this,
    );
  }

  private analysis(): Analysis {
    return (this.knownAnalysis ??= analyse(
      [this.A, this.E ?? sparseIdentity(this.size)],
      this.symmetric,
      'A − s E',
    ));
  }

  private massFactors(E: SparseMatrix): SparseFactorization {
    return (this.knownMassFactors ??= sparseLu(E, 'E'));
  }
}
