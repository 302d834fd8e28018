import {
  add,
  bandProjections,
  exponentialAction,
  lowRankLyapunov,
  Complex,
  ComplexMatrix,
  type ComplexSparseFactorization,
  type DenseMatrix,
  hstack,
  type Pencil,
  scale,
  schur,
  timesTranspose,
  zeros,
} from '@mor/linalg';
import type { RunOptions, StateSpace } from '@mor/lti';
import { bandOperator, pencilOf } from '@mor/lti/internal';
import { beforeShift, type Operator } from './operator.js';

const cachedBytes = 2 ** 29;
const cachedFactors = 96;

/** The latest factorisations of A − s E, so that the second side of a projection finds those of the first. */
class Factorizations {
  private entries: { shift: Complex; factors: ComplexSparseFactorization }[] = [];

  constructor(private readonly pencil: Pencil) {}

  at(shift: Complex): ComplexSparseFactorization {
    // The two sides read a pole off a matrix and off its transpose, which agree to rounding only.
    const near = 8 * Number.EPSILON * Complex.abs(shift);
    const known = this.entries.find((entry) => Complex.abs(Complex.subtract(entry.shift, shift)) <= near);
    const latest = known ?? { shift, factors: this.pencil.factor(shift) };
    const room = Math.min(cachedFactors, Math.floor(cachedBytes / latest.factors.bytes));
    this.entries = [latest, ...this.entries.filter((entry) => entry !== known)].slice(0, Math.max(1, room));
    return latest.factors;
  }
}

/** A sparse pencil: one ordering for all shifts, and one factorisation of each shift for both sides. */
export class SparseOperator implements Operator {
  readonly dual: SparseOperator;
  private readonly isDual: boolean;
  private readonly factorizations: Factorizations;

  constructor(
    readonly pencil: Pencil,
    readonly discrete: boolean,
    primal?: SparseOperator,
  ) {
    this.isDual = primal !== undefined;
    this.factorizations = primal?.factorizations ?? new Factorizations(pencil);
    this.dual = primal ?? new SparseOperator(pencil.transposed, discrete, this);
  }

  static of(system: StateSpace): SparseOperator {
    return new SparseOperator(pencilOf(system), system.sampleTime > 0);
  }

  get symmetric(): boolean {
    return this.pencil.symmetric;
  }

  times(X: DenseMatrix): DenseMatrix {
    return this.pencil.timesA(X);
  }

  mass(X: DenseMatrix): DenseMatrix {
    return this.pencil.timesE(X);
  }

  solve(shift: Complex, K: DenseMatrix | ComplexMatrix): ComplexMatrix {
    const factors = this.factorizations.at(shift);
    const X = this.isDual ? factors.solveTransposed(K) : factors.solve(K);
    for (const { data } of [X.re, X.im]) for (let i = 0; i < data.length; i++) data[i] = -data[i];
    return X;
  }

  /** Back substitution through the Schur form of M: one solve for each real pole and for each pair. */
  sylvester(M: DenseMatrix, K: DenseMatrix): DenseMatrix {
    const { T, U, eigenvalues } = schur(M);
    const forcing = K.mmul(U);
    const X = zeros(K.rows, K.columns);
    for (let end = T.rows, start; end > 0; end = start) {
      start = end > 1 && T.get(end - 1, end - 2) !== 0 ? end - 2 : end - 1;
      const coupling = zeros(T.rows, end - start).setBlock(end, 0, T.slice(start, end, end).transpose());
      let R = forcing.sliceColumns(start, end);
      if (coupling.data.some(Boolean)) R = add(R, beforeShift(this, X.mmul(coupling)));
      const { re, im } = eigenvalues[start];
      X.setBlock(0, start, this.solveBlock(T.slice(start, end, start, end), { re, im: Math.abs(im) }, R));
    }
    return timesTranspose(X, U);
  }

  gramianFactor(B: DenseMatrix, { onProgress, signal }: RunOptions = {}): DenseMatrix {
    return lowRankLyapunov(this.pencil, B, { discrete: this.discrete, onProgress, signal }).factor;
  }

  overBand(band: readonly [number, number], K: DenseMatrix): DenseMatrix {
    const { discrete } = this;
    const { A, B, lift } = bandProjections(this.pencil, K, zeros(0, K.rows), band, { discrete }).input;
    return this.mass(lift(bandOperator(A, band, discrete).mmul(B)));
  }

  after(time: number, K: DenseMatrix): DenseMatrix {
    if (!this.discrete) return this.mass(exponentialAction(this.pencil, K, [time])[0]);
    let image = K;
    for (let step = 0; step < time; step++) image = this.times(this.pencil.solveE(image));
    return image;
  }

  private solveBlock(S: DenseMatrix, pole: Complex, R: DenseMatrix): DenseMatrix {
    if (S.rows === 1) return this.solvePole(pole, new ComplexMatrix(R)).re;
    // With the eigenvector v = (p, q + j Im λ) of Sᵀ, the column X v solves the equation of the pole λ alone.
    const [p, q] = [S.get(1, 0), pole.re - S.get(0, 0)];
    const [first, second] = [R.sliceColumns(0, 1), R.sliceColumns(1)];
    const z = this.solvePole(
      pole,
      new ComplexMatrix(add(scale(first, p), second, q), scale(second, pole.im)),
    );
    const last = scale(z.im, 1 / pole.im);
    return hstack(scale(add(z.re, last, -q), 1 / p), last);
  }

  private solvePole(pole: Complex, R: ComplexMatrix): ComplexMatrix {
    if (!this.discrete) return this.solve(Complex.scale(pole, -1), R);
    // (E − λ A)⁻¹ = s (s E − A)⁻¹ with s = 1 / λ; a huge s stands for the pole 0.
    const shift = Complex.abs(pole) > 1e-30 ? Complex.divide(Complex.of(1), pole) : Complex.of(1e30);
    return this.solve(shift, R).times(shift);
  }
}
