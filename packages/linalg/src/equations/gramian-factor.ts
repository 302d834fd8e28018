// Hammarling's method in real arithmetic. With T = [T₁ t; 0 T₂] and B = [B₁; B₂], the last block column
// of the factor is [z; Z₂]. Z₂ takes (T₂, B₂) to an input-normal pair (M, β): T₂ Z₂ = Z₂ M and B₂ = Z₂ β.
// One small Sylvester equation then gives z, and what is left is the same problem for T₁ and a new B₁.
import { Complex } from '../complex.js';
import { MorError } from '../errors.js';
import { allocate, kernels, scratch } from '../kernel/arena.js';
import { Block } from '../kernel/block.js';
import { addProduct } from '../kernel/product.js';
import { requireNoOverflow } from '../matrix/checks.js';
import {
  type DenseMatrix,
  type MatrixLike,
  rightHandSide,
  squareMatrix,
  toMatrix,
} from '../matrix/dense-matrix.js';
import { applyReflectors } from '../orthogonal/householder.js';
import { factorQr } from '../orthogonal/qr.js';
import { columnProfile, solveColumns } from '../schur/back-substitution.js';
import { blockSizeBefore } from '../schur/workspace.js';
import { TriangularForm } from './triangular-form.js';

/** The input-normal single-input pair with a given pole (and its conjugate): M by columns, and β = (gain, 0). */
function normalPair({ re, im }: Complex, discrete: boolean): { M: number[]; gain: number } {
  if (im === 0) return { M: [re, 0, 0, 0], gain: Math.sqrt(discrete ? (1 - re) * (1 + re) : -2 * re) };
  const modulus = Math.hypot(re, im);
  if (!discrete) return { M: [2 * re, modulus, -modulus, 0], gain: 2 * Math.sqrt(-re) };
  // Two lattice sections, with reflection coefficients δ = |λ|² and k.
  const delta = modulus * modulus;
  const k = (2 * re) / (1 + delta);
  const c = (Math.hypot(1 - re, im) * Math.hypot(1 + re, im)) / (1 + delta);
  return { M: [delta * k, c, -delta * c, k], gain: Math.sqrt((1 - modulus) * (1 + modulus) * (1 + delta)) };
}

/** Writes Z₂ and returns [M β]ᵀ. */
function factorDiagonalBlock(T: Block, B: Block, pole: Complex, discrete: boolean, Z: Block): Block {
  const { rows: size, columns: inputs } = B;
  const { M, gain } = normalPair(pole, discrete);
  const pair = Block.allocate(size + inputs, size);
  // prettier-ignore
  kernels.factorDiagonalBlock(
    size, inputs, T.offset, T.columnStep, B.offset, B.columnStep, M[0], M[1], M[2], M[3], gain,
    Z.offset, Z.columnStep, pair.offset, pair.columnStep, allocate(8 * inputs),
  );
  return pair;
}

/** Computes the block column Z, which ends with the diagonal block, and deflates B. */
function eliminateBlock(
  T: Block,
  B: Block,
  Z: Block,
  pole: Complex,
  discrete: boolean,
  profile: number,
): void {
  const size = Z.columns;
  const top = Z.rows - size;
  const T1 = T.part(0, 0, top, top);
  const B1 = B.part(0, 0, top);
  const z = Z.part(0, 0, top);
  const Z2 = Z.part(top, 0);
  let pair = factorDiagonalBlock(T.part(top, top, size, size), B.part(top, 0, size), pole, discrete, Z2);
  const coupling = T.part(0, top, top, size);
  if (!discrete) {
    // T₁ z + z Mᵀ + t Z₂ + B₁ βᵀ = 0, and B₁ ← B₁ − z β.
    addProduct(z, coupling, Z2, -1);
    addProduct(z, B1, pair.part(size, 0), -1);
    solveColumns(T1, pair, z, { profile });
    addProduct(B1, z, pair.part(size, 0).transposed, -1);
    return;
  }
  // z = W [M β]ᵀ for W = [T₁ z + t Z₂, B₁], and B₁ becomes the rest of W in an orthogonal completion of [M β].
  const reflectors = pair;
  const taus = factorQr(reflectors);
  pair = Block.zeros(pair.rows, size);
  for (let i = 0; i < size; i++) pair.set(i, i, reflectors.get(i, i) < 0 ? -1 : 1);
  applyReflectors(reflectors, taus, pair, false);

  const W = Block.zeros(top, pair.rows);
  const image = W.part(0, 0, top, size);
  addProduct(image, coupling, Z2);
  W.part(0, size).assign(B1);
  addProduct(z, W, pair, -1);
  solveColumns(T1, pair, z, { discrete, profile });
  addTriangularProduct(image, T1, z);
  applyReflectors(reflectors, taus, W.transposed, true);
  B1.assign(W.part(0, size));
}

/** Y += T X for a quasi-triangular T, skipping most of its zero half. */
function addTriangularProduct(Y: Block, T: Block, X: Block): void {
  for (let j = 0; j < T.columns; j += 64) {
    const width = Math.min(64, T.columns - j);
    const height = Math.min(T.rows, j + width + 1);
    addProduct(Y.part(0, 0, height), T.part(0, j, height, width), X.part(j, 0, width));
  }
}

/** Whether the last `size` rows have decayed to the rounding errors of their earlier peaks. */
function hasDecayed(B: Block, peaks: Block, size: number): boolean {
  for (let i = B.rows - size; i < B.rows; i++) {
    for (let j = 0; j < B.columns; j++)
      if (Math.abs(B.get(i, j)) > Math.max(Number.EPSILON * peaks.get(i, 0), 1e-290)) return false;
  }
  return true;
}

function requireStable({ eigenvalues, noise }: TriangularForm, discrete: boolean): void {
  const margin = (value: Complex): number => (discrete ? 1 - Complex.abs(value) : -value.re);
  const worst = eigenvalues.find((value) => margin(value) <= noise);
  if (!worst) return;
  throw new MorError(
    'unstable',
    `A Gramian factor needs every eigenvalue ${discrete ? 'inside the unit circle' : 'in the left half-plane'}, ` +
      `but ${Complex.format(worst)} is ${margin(worst) < -noise ? 'outside' : 'on the boundary, to working precision'}.`,
  );
}

/** B itself or, if it is wider than tall, a square matrix with the same B Bᵀ. */
function narrowed(B: Block): Block {
  if (B.columns <= B.rows) return B;
  const R = B.transposed.copy();
  factorQr(R);
  return R.part(0, 0, B.rows).keepUpper().transposed;
}

function gramianFactor(matrix: MatrixLike, input: MatrixLike, discrete: boolean): DenseMatrix {
  const A = squareMatrix(matrix, 'A');
  const n = A.rows;
  return scratch(() => {
    const form = TriangularForm.of(A);
    requireStable(form, discrete);
    const B = form.rowsIn(narrowed(Block.load(rightHandSide(input, n))));
    const profile = columnProfile(form.T);
    const peaks = Block.zeros(n, 1);
    const Z = Block.allocate(n, n);
    let rank = 0;
    for (let end = n; end > 0; end -= blockSizeBefore(form.T, end)) {
      const size = blockSizeBefore(form.T, end);
      // Dropping such rows is a rounding-sized change of B, and spares the factor a column.
      if (hasDecayed(B.part(0, 0, end), peaks, size)) continue;
      kernels.raisePeaks(end, B.columns, B.offset, B.columnStep, peaks.offset);
      const column = Z.part(0, rank, n, size).clear().part(0, 0, end);
      scratch(() => eliminateBlock(form.T, B, column, form.eigenvalues[end - size], discrete, profile));
      rank += size;
    }
    return requireNoOverflow(toMatrix(form.rowsOut(Z.part(0, 0, n, rank))), 'The Gramian factor');
  });
}

/**
 * Z such that X = Z Zᵀ solves A X + X Aᵀ + B Bᵀ = 0, for a stable A. X is never formed, so Z resolves
 * directions down to ε² ‖X‖. Z has at most n columns: those that vanish to rounding are left out.
 */
export function lyapunovFactor(A: MatrixLike, B: MatrixLike): DenseMatrix {
  return gramianFactor(A, B, false);
}

/** As `lyapunovFactor`, for A X Aᵀ − X + B Bᵀ = 0 and eigenvalues inside the unit circle. */
export function steinFactor(A: MatrixLike, B: MatrixLike): DenseMatrix {
  return gramianFactor(A, B, true);
}
