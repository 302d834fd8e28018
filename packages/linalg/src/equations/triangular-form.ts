import type { Complex } from '../complex.js';
import { Block } from '../kernel/block.js';
import { product } from '../kernel/product.js';
import type { DenseMatrix } from '../matrix/dense-matrix.js';
import { frobeniusNorm } from '../matrix/norms.js';
import { schurInArena } from '../schur/schur.js';
import { diagonalEigenvalues, pairEigenvalues } from '../schur/workspace.js';
import { balanceIfItPays } from '../spectral/balance.js';

/** V = diag(scaling) U J, where J reverses the order if `reversed`. Missing factors are the identity. */
interface Basis {
  readonly scaling?: Float64Array;
  readonly U?: Block;
  readonly reversed: boolean;
}

const reciprocal = (value: number): number => 1 / value;

/** Whether A, or its transpose, is upper triangular but for 2 × 2 blocks with complex eigenvalues. */
function isQuasiTriangular(A: DenseMatrix, transposed: boolean): boolean {
  const { rows: n, data } = A;
  for (let j = 0; j < n; j++) {
    const end = j * n + (transposed ? j - 1 : n);
    for (let at = j * n + (transposed ? 0 : j + 2); at < end; at++) if (data[at] !== 0) return false;
  }
  const isPair = (i: number): boolean => i + 1 < n && (transposed ? A.get(i, i + 1) : A.get(i + 1, i)) !== 0;
  for (let i = 0; i < n; i++)
    if (isPair(i) && (isPair(i + 1) || pairEigenvalues(A, i)[0].im === 0)) return false;
  return true;
}

/** A = V T V⁻¹ with T upper quasi-triangular, in the arena. Its operations return new blocks. */
export class TriangularForm {
  readonly T: Block;
  readonly eigenvalues: Complex[];
  /** The absolute error of the eigenvalues from rounding; 0 where they were read off the diagonal. */
  readonly noise: number;
  private readonly basis: Basis;

  private constructor(T: Block, basis: Basis, noise: number) {
    this.T = T;
    this.eigenvalues = diagonalEigenvalues(T);
    this.noise = noise;
    this.basis = basis;
  }

  /** Costs O(n²) if A is quasi-triangular already, and a Schur decomposition if not. */
  static of(A: DenseMatrix): TriangularForm {
    return TriangularForm.loader(A)();
  }

  /** {@link TriangularForm.of} for many calls, which share the look at the structure of A. */
  static loader(A: DenseMatrix): () => TriangularForm {
    if (isQuasiTriangular(A, false)) return () => new TriangularForm(Block.load(A), { reversed: false }, 0);
    if (!isQuasiTriangular(A, true)) return () => TriangularForm.decompose(A);
    // Reversing the storage of a square matrix reverses both its rows and its columns.
    const reversed = { rows: A.rows, columns: A.rows, data: A.data.slice().reverse() };
    return () => new TriangularForm(Block.load(reversed), { reversed: true }, 0);
  }

  private static decompose(A: DenseMatrix): TriangularForm {
    const { matrix, scaling } = balanceIfItPays(A);
    const { T, panel } = schurInArena(matrix);
    return new TriangularForm(
      T,
      { scaling, U: panel, reversed: false },
      Number.EPSILON * frobeniusNorm(matrix),
    );
  }

  /** The form of Aᵀ = (V⁻ᵀ J)(J Tᵀ J)(V⁻ᵀ J)⁻¹. */
  transposed(): TriangularForm {
    const { scaling, U, reversed } = this.basis;
    const basis = { scaling: scaling?.map(reciprocal), U, reversed: !reversed };
    return new TriangularForm(this.T.transposed.upsideDown.mirrored.copy(), basis, this.noise);
  }

  /** V⁻¹ X. */
  rowsIn(X: Block): Block {
    return this.enter(X, this.basis.scaling?.map(reciprocal));
  }

  /** V X. */
  rowsOut(X: Block): Block {
    return this.leave(X, this.basis.scaling);
  }

  /** X V. */
  columnsIn(X: Block): Block {
    return this.enter(X.transposed, this.basis.scaling).transposed;
  }

  /** X V⁻¹. */
  columnsOut(X: Block): Block {
    return this.leave(X.transposed, this.basis.scaling?.map(reciprocal)).transposed;
  }

  private enter(X: Block, factors?: Float64Array): Block {
    const { U, reversed } = this.basis;
    if (!U) return (reversed ? X.upsideDown : X).copy();
    return product((reversed ? U.mirrored : U).transposed, factors ? X.copy().scaleRows(factors) : X);
  }

  private leave(X: Block, factors?: Float64Array): Block {
    const { U, reversed } = this.basis;
    if (!U) return (reversed ? X.upsideDown : X).copy();
    const result = product(reversed ? U.mirrored : U, X);
    return factors ? result.scaleRows(factors) : result;
  }
}
