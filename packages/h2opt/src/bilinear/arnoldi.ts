// Krylov methods for a linear map on matrices.
import {
  add,
  Complex,
  type DenseMatrix,
  eigenvalues,
  frobeniusNorm,
  innerProduct,
  leastSquares,
  MorError,
  scale,
  subtract,
  zeros,
} from '@mor/linalg';
import { sum } from '../focus/weighting.js';

type Map = (X: DenseMatrix) => DenseMatrix;

const restarts = 20;

/** The X with `X = first + map(X)`, by GMRES: the sum of the series where it converges, however slowly. */
export function sumSeries(first: DenseMatrix, map: Map): DenseMatrix {
  const size = frobeniusNorm(first);
  let [X, residual] = [zeros(first.rows, first.columns), first];
  for (let cycle = 0, before = Infinity; cycle < restarts; cycle++) {
    const length = frobeniusNorm(residual);
    // Rounding may keep the residual above the target; one that no longer halves is at that level.
    if (length <= 1e-13 * size || (length <= 1e-9 * frobeniusNorm(X) && length > before / 2)) return X;
    if (!(length < before)) break;
    let correction = X;
    for (const { basis, H } of arnoldi(residual, (K) => subtract(K, map(K)))) {
      const target = zeros(H.rows, 1).set(0, 0, length);
      const y = leastSquares(H, target);
      const done = frobeniusNorm(subtract(target, H.mmul(y))) <= 3e-14 * size;
      if (done || H.columns === longest(first) || basis.length === H.columns) {
        correction = sum(Array.from(y.data, (weight, k) => scale(basis[k], weight)));
        break;
      }
    }
    X = add(X, correction);
    [before, residual] = [length, subtract(add(first, map(X)), X)];
  }
  throw new MorError('no-convergence', 'the Volterra series could not be summed.');
}

/** The spectral radius of a map that keeps semidefinite matrices so, from a definite start. */
export function spectralRadius(start: DenseMatrix, map: Map, accuracy: (radius: number) => number): number {
  let [radius, calm] = [NaN, 0];
  for (const { basis, H } of arnoldi(start, map)) {
    const next = Math.max(...eigenvalues(H.slice(0, H.columns)).map(Complex.abs));
    calm = Math.abs(next - radius) <= accuracy(next) ? calm + 1 : 0;
    radius = next;
    if (calm === 2 || basis.length === H.columns) break;
  }
  return radius;
}

/** The most steps whose basis fits in about 500 MB. */
function longest({ data }: DenseMatrix): number {
  return Math.max(10, Math.min(80, Math.floor(6e7 / data.length)));
}

/** After each step, the orthonormal basis and the Hessenberg matrix. The basis stops growing once it is invariant. */
function* arnoldi(start: DenseMatrix, map: Map): Generator<{ basis: DenseMatrix[]; H: DenseMatrix }> {
  const basis = [scale(start, 1 / frobeniusNorm(start))];
  const H = zeros(longest(start) + 1, longest(start));
  for (let j = 0; j < H.columns && j < basis.length; j++) {
    let next = map(basis[j]);
    const size = frobeniusNorm(next);
    if (!Number.isFinite(size)) throw new MorError('overflow', 'a term of the Volterra series overflows.');
    for (let pass = 0; pass < 2; pass++) {
      basis.forEach((vector, i) => {
        const share = innerProduct(vector, next);
        H.set(i, j, H.get(i, j) + share);
        next = add(next, vector, -share);
      });
    }
    const length = frobeniusNorm(next);
    if (length > 1e-15 * size) {
      H.set(j + 1, j, length);
      basis.push(scale(next, 1 / length));
    }
    yield { basis, H: H.slice(0, j + 2, 0, j + 1) };
  }
}
