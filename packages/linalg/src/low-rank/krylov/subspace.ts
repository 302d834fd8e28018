import { unlessSingular } from '../../attempt.js';
import { Complex } from '../../complex.js';

import { blockMatrix, vstack, zeros } from '../../matrix/construct.js';
import { DenseMatrix } from '../../matrix/dense-matrix.js';
import { KrylovBasis, vectorNorm } from '../../signal/krylov-basis.js';
import type { ComplexSparseFactorization } from '../../sparse/factorization.js';
import type { Pencil } from '../../sparse/pencil.js';
import { columnsOf, fromColumns, innerProducts } from '../tall.js';

/** A new column counts as dependent when less than this share of it lies outside the subspace. */
const DEPENDENT = 1e-12;

/** A growing subspace with a real orthonormal basis V, and the projection H = Vᵀ M V of an operator M on it. */
export class Subspace {
  /** The columns of M V. */
  readonly images: Float64Array[] = [];
  private readonly basis: KrylovBasis;
  private readonly operator: (X: DenseMatrix) => DenseMatrix;
  private known = zeros(0, 0);
  private readonly start: DenseMatrix;

  /** Begins with the span of `start`. */
  constructor(operator: (X: DenseMatrix) => DenseMatrix, start: DenseMatrix) {
    this.operator = operator;
    this.basis = new KrylovBasis(start.rows);
    this.extend(start);
    this.start = innerProducts(this.vectors, columnsOf(start));
  }

  get size(): number {
    return this.basis.size;
  }

  /** The columns of V. */
  get vectors(): readonly Float64Array[] {
    return this.basis.vectors;
  }

  /** The coordinates of the starting block. */
  get origin(): DenseMatrix {
    return this.padded(this.start);
  }

  /** H. Only the rows and columns that are new since the last call are computed. */
  get projected(): DenseMatrix {
    const { vectors, images } = this;
    const old = this.known.rows;
    if (old === this.size) return this.known;
    const right = innerProducts(vectors, images.slice(old));
    const below = innerProducts(vectors.slice(old), images.slice(0, old));
    return (this.known = blockMatrix([[vstack(this.known, below), right]]));
  }

  /** Appends what is new in the columns of the blocks. Returns how many vectors that took. */
  extend(...blocks: DenseMatrix[]): number {
    const before = this.size;
    for (const columns of blocks.map(columnsOf))
      for (const column of columns) this.basis.absorb(column.slice(), DEPENDENT * vectorNorm(column));
    const added = this.size - before;
    if (added > 0) this.images.push(...columnsOf(this.operator(this.latest(added))));
    return added;
  }

  /** The last `count` vectors of the basis. */
  latest(count: number): DenseMatrix {
    return fromColumns(this.basis.dimension, this.vectors.slice(this.size - count));
  }

  /** M times the last `count` vectors: what Arnoldi's method appends next. */
  latestImages(count: number): DenseMatrix {
    return fromColumns(this.basis.dimension, this.images.slice(this.size - count));
  }

  /** Coordinates from the time when the subspace was smaller, with zeros for the later vectors. */
  padded(X: DenseMatrix): DenseMatrix {
    return vstack(X, zeros(this.size - X.rows, X.columns));
  }

  /** V X. */
  lift(X: DenseMatrix): DenseMatrix {
    return this.basis.combine(X);
  }

  /** M V X − V H X: what the projection misses. */
  defect(X: DenseMatrix): DenseMatrix {
    return this.operator(this.lift(X)).sub(this.lift(this.projected.mmul(X))) as DenseMatrix;
  }
}

/** The factors of A − s E; if s is an eigenvalue, those at `s + step`, or further on if it is a multiple one. */
export function factorNear(
  pencil: Pencil,
  s: Complex,
  step: Complex,
): { point: Complex; factors: ComplexSparseFactorization } {
  let point = s;
  for (const stride of [1, 10, 100, 1e3, 1e4]) {
    const factors = unlessSingular(() => pencil.factor(point));
    if (factors) return { point, factors };
    point = Complex.add(s, Complex.scale(step, stride));
  }
  return { point, factors: pencil.factor(point) };
}

/** The size of the entries of A against those of E: roughly the largest modulus of an eigenvalue. */
export function spectralScale({ A, E, size }: Pencil): number {
  return (vectorNorm(A.data) || 1) / (E ? vectorNorm(E.data) : Math.sqrt(size));
}
