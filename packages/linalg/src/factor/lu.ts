import { Complex } from '../complex.js';
import { MorError } from '../errors.js';
import { scratch } from '../kernel/arena.js';
import { Block } from '../kernel/block.js';
import { addIdentity, subtract } from '../matrix/arithmetic.js';
import { requireNoOverflow } from '../matrix/checks.js';
import { ComplexMatrix } from '../matrix/complex-matrix.js';
import { indices, invertPermutation, upperTriangle } from '../matrix/construct.js';
import {
  type DenseMatrix,
  type MatrixLike,
  rightHandSide,
  squareMatrix,
  toMatrix,
} from '../matrix/dense-matrix.js';
import { oneNorm } from '../matrix/norms.js';
import { estimateOneNorm } from './norm-estimate.js';
import { factorLu, Planes } from './planes.js';

/** P A = L U. */
export interface LuFactorization {
  /** L, with ones on its diagonal. */
  readonly lower: DenseMatrix;
  readonly upper: DenseMatrix;
  /** Row i of P A is row `permutation[i]` of A. */
  readonly permutation: Int32Array;
  readonly determinant: number;
  /** An estimate of 1 / (‖A‖₁ ‖A⁻¹‖₁); 0 for a singular matrix. */
  readonly rcond: number;
  /** A⁻¹ B. Throws `singular` on a zero pivot. */
  solve(B: MatrixLike): DenseMatrix;
  /** A⁻ᵀ B. */
  solveTransposed(B: MatrixLike): DenseMatrix;
}

/** The LU factorisation of a complex matrix. */
export interface ComplexLuFactorization {
  readonly determinant: Complex;
  /** A⁻¹ B. Throws `singular` on a zero pivot. */
  solve(B: ComplexMatrix | MatrixLike): ComplexMatrix;
  /** A⁻ᵀ B, with no conjugation. */
  solveTransposed(B: ComplexMatrix | MatrixLike): ComplexMatrix;
}

/** L and U in one matrix per plane: the real part, then the imaginary part if there is one. */
class PackedLu {
  readonly parts: DenseMatrix[];
  readonly permutation: Int32Array;
  private sign = 1;

  constructor(parts: DenseMatrix[]) {
    const swaps = new Int32Array(parts[0].rows);
    this.parts = scratch(() => {
      const blocks = parts.map(Block.load);
      factorLu(new Planes(blocks[0], blocks[1]), swaps);
      return blocks.map(toMatrix);
    });
    const order = (this.permutation = indices(swaps.length));
    swaps.forEach((distance, i) => {
      [order[i], order[i + distance]] = [order[i + distance], order[i]];
      if (distance > 0) this.sign = -this.sign;
    });
  }

  get pivots(): Complex[] {
    const [re, im] = this.parts;
    return Array.from(this.permutation, (_, i) => Complex.of(re.get(i, i), im?.get(i, i)));
  }

  get determinant(): Complex {
    return this.pivots.reduce(Complex.multiply, Complex.of(this.sign));
  }

  get zeroPivot(): number {
    return this.permutation.findIndex((_, i) => this.parts.every((part) => part.get(i, i) === 0));
  }

  solve(rightSides: MatrixLike[], transposed: boolean): DenseMatrix[] {
    const { permutation, zeroPivot } = this;
    const parts = rightSides.map((part) => rightHandSide(part, permutation.length));
    if (zeroPivot >= 0) {
      throw new MorError(
        'singular',
        `The matrix is singular: pivot ${zeroPivot + 1} of ${permutation.length} is zero.`,
      );
    }
    return scratch(() => {
      const [re, im] = this.parts.map(Block.load);
      const factors = transposed ? new Planes(re, im).transposed : new Planes(re, im);
      const blocks = parts.map((part) => Block.load(transposed ? part : part.pick(permutation)));
      const X = new Planes(blocks[0], blocks[1]);
      X.solve(factors, 'lower', !transposed);
      X.solve(factors, 'upper', transposed);
      const solution = blocks.map((block) => requireNoOverflow(toMatrix(block), 'The solution'));
      return transposed ? solution.map((part) => part.pick(invertPermutation(permutation))) : solution;
    });
  }
}

/** The LU factorisation of a square matrix, with partial pivoting. A singular matrix fails only when solving. */
export function lu(matrix: MatrixLike): LuFactorization {
  const A = squareMatrix(matrix);
  const norm = oneNorm(A);
  const packed = new PackedLu([A]);
  const [factors] = packed.parts;
  const solve = (B: MatrixLike): DenseMatrix => packed.solve([B], false)[0];
  const solveTransposed = (B: MatrixLike): DenseMatrix => packed.solve([B], true)[0];
  let rcond: number | undefined;
  return {
    get lower() {
      return addIdentity(subtract(factors, upperTriangle(factors)), 1);
    },
    get upper() {
      return upperTriangle(factors);
    },
    permutation: packed.permutation.slice(),
    get determinant() {
      return packed.determinant.re;
    },
    get rcond() {
      if (A.rows === 0) return 1;
      try {
        return (rcond ??= 1 / (norm * estimateOneNorm(A.rows, solve, solveTransposed)));
      } catch (error) {
        if (error instanceof MorError && (error.code === 'singular' || error.code === 'overflow')) return 0;
        throw error;
      }
    },
    solve,
    solveTransposed,
  };
}

/** The LU factorisation of a square complex matrix, with partial pivoting. */
export function complexLu(A: ComplexMatrix): ComplexLuFactorization {
  const packed = new PackedLu([squareMatrix(A.re), squareMatrix(A.im)]);
  const solve = (B: ComplexMatrix | MatrixLike, transposed: boolean): ComplexMatrix => {
    const { re, im } = ComplexMatrix.from(B);
    const solution = packed.solve([re, im], transposed);
    return new ComplexMatrix(solution[0], solution[1]);
  };
  return {
    get determinant() {
      return packed.determinant;
    },
    solve: (B) => solve(B, false),
    solveTransposed: (B) => solve(B, true),
  };
}
