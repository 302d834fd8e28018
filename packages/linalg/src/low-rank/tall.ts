import { qr } from '../orthogonal/qr.js';
import { symmetricEigen, symmetricEigenvalues } from '../spectral/symmetric-eigen.js';
import { heap, scratch } from '../kernel/arena.js';
import { Block } from '../kernel/block.js';
import { addProduct } from '../kernel/product.js';
import { scaleColumns, symmetrize, timesTranspose } from '../matrix/arithmetic.js';
import { DenseMatrix } from '../matrix/dense-matrix.js';

const PANEL_ROWS = 1000;

/** The symmetric matrix Z diag(signs) Zᵀ. Each sign is 1 or −1. */
export interface SignedFactor {
  readonly factor: DenseMatrix;
  readonly signs: readonly number[];
}

/** Z Zᵀ as a signed factor. */
export function positive(factor: DenseMatrix): SignedFactor {
  return { factor, signs: new Array<number>(factor.columns).fill(1) };
}

/** The columns, as views. */
export function columnsOf(X: DenseMatrix): Float64Array[] {
  return Array.from({ length: X.columns }, (_, j) => X.columnData(j));
}

/** A new matrix with the given columns. */
export function fromColumns(rows: number, columns: readonly Float64Array[]): DenseMatrix {
  const result = new DenseMatrix(rows, columns.length);
  columns.forEach((column, j) => result.data.set(column, j * rows));
  return result;
}

/** Xᵀ Y for two lists of columns, which pass through the arena in panels without being joined first. */
export function innerProducts(X: readonly Float64Array[], Y: readonly Float64Array[]): DenseMatrix {
  const length = X[0]?.length ?? 0;
  const load = (columns: readonly Float64Array[], top: number): Block => {
    const panel = Block.allocate(Math.min(PANEL_ROWS, length - top), columns.length);
    columns.forEach((column, j) => heap.set(column.subarray(top, top + panel.rows), panel.at(0, j)));
    return panel;
  };
  return scratch(() => {
    const sum = Block.zeros(X.length, Y.length);
    for (let top = 0; top < length; top += PANEL_ROWS) {
      scratch(() => {
        const left = load(X, top);
        addProduct(sum, left.transposed, X === Y ? left : load(Y, top));
      });
    }
    return sum.store(new DenseMatrix(X.length, Y.length));
  });
}

/**
 * Z diag(signs) Zᵀ with the fewest columns: its eigenvectors, each times the root of the modulus of its
 * eigenvalue, largest first. Eigenvalues below `tolerance` times the largest modulus are dropped.
 */
export function compressSignedFactor(
  { factor, signs }: SignedFactor,
  tolerance: number = 1e-15,
): SignedFactor {
  const decomposition = qr(factor);
  const { R } = decomposition;
  const { values, vectors } = symmetricEigen(symmetrize(timesTranspose(scaleColumns(R, signs), R)));
  const size = (i: number): number => Math.abs(values[i]);
  const order = Array.from(values.keys()).sort((i, j) => size(j) - size(i));
  const kept = order.filter((i) => size(i) > tolerance * size(order[0]));
  const core = scaleColumns(
    vectors.pick(null, kept),
    kept.map((i) => Math.sqrt(size(i))),
  );
  return { factor: decomposition.q().mmul(core), signs: kept.map((i) => Math.sign(values[i])) };
}

/** The 2-norm of W diag(signs) Wᵀ. */
export function outerNorm(W: DenseMatrix, signs: readonly number[]): number {
  const gram = gramOf(W);
  if (!gram.data.every(Number.isFinite)) return Infinity;
  if (W.columns <= 1) return gram.data[0] ?? 0;
  if (!signs.includes(-1)) return Math.max(...symmetricEigenvalues(gram));
  const { values, vectors } = symmetricEigen(gram);
  const root = scaleColumns(
    vectors,
    values.map((value) => Math.sqrt(Math.max(value, 0))),
  ).transpose();
  const signed = symmetricEigenvalues(symmetrize(timesTranspose(scaleColumns(root, signs), root)));
  return Math.max(...signed.map(Math.abs));
}

/** The unit vector v for which W v is longest. */
export function longestCombination(W: DenseMatrix): DenseMatrix {
  return symmetricEigen(gramOf(W)).vectors.sliceColumns(W.columns - 1);
}

function gramOf(W: DenseMatrix): DenseMatrix {
  const columns = columnsOf(W);
  return symmetrize(innerProducts(columns, columns));
}
