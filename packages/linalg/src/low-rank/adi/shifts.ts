// ADI works on the left half-plane: a shift s with Re s > 0 multiplies the residual's part along the
// eigenvalue λ by (λ + s̄) / (λ − s). A discrete pencil is mapped there by λ = (z − 1) / (z + 1).
import { unlessSingular } from '../../attempt.js';
import { Complex } from '../../complex.js';
import { eigen } from '../../schur/eigen.js';
import { complexLu } from '../../factor/lu.js';
import { symmetricEigen } from '../../spectral/symmetric-eigen.js';
import { scaleColumns, scaleRows, symmetrize, transposeTimes } from '../../matrix/arithmetic.js';
import type { DenseMatrix } from '../../matrix/dense-matrix.js';
import type { Pencil } from '../../sparse/pencil.js';
import { columnsOf, innerProducts } from '../tall.js';

const ONE = Complex.of(1);

/** An approximate eigenvalue, and the squared length of the residual's part along it. */
export interface Mode {
  readonly value: Complex;
  readonly weight: number;
}

/** The point z = (1 + s) / (1 − s) that belongs to s. */
export function toDiscrete(s: Complex): Complex {
  return Complex.divide(Complex.add(ONE, s), Complex.subtract(ONE, s));
}

/** The Ritz values of the pencil on the span of X, weighted by their share in the vector w. */
export function residualModes(pencil: Pencil, X: DenseMatrix, w: DenseMatrix): Mode[] {
  const [EX, AX] = [pencil.E ? pencil.timesE(X) : X, pencil.timesA(X)].map(columnsOf);
  // Testing with X keeps a symmetric pencil symmetric, but needs E to define an inner product.
  const tests = pencil.hasDefiniteMass ? columnsOf(X) : EX;
  const k = X.columns;
  const products = innerProducts(tests, [...EX, ...AX, w.data]);
  const T = orthonormalizer(products.sliceColumns(0, k));
  const projected = transposeTimes(T, products.sliceColumns(k, 2 * k)).mmul(T);
  const target = transposeTimes(T, products.sliceColumns(2 * k));
  if (pencil.symmetric && pencil.hasDefiniteMass) {
    const { values, vectors } = symmetricEigen(symmetrize(projected));
    const shares = transposeTimes(vectors, target).data;
    return Array.from(values, (value, i) => ({ value: Complex.of(value), weight: shares[i] ** 2 }));
  }
  const { values, vectors } = eigen(projected);
  // A defective projection has no shares, and its values then count alike.
  const shares = unlessSingular(() => complexLu(vectors).solve(target));
  return values.map((value, i) => ({ value, weight: shares ? Complex.abs(shares.get(i, 0)) ** 2 : 1 }));
}

/** T with Tᵀ G T = I, leaving out the directions that the Gram matrix G cannot resolve. */
function orthonormalizer(G: DenseMatrix): DenseMatrix {
  const scales = G.diag().map((entry) => (entry > 1e-290 ? 1 / Math.sqrt(entry) : 0));
  const { values, vectors } = symmetricEigen(symmetrize(scaleRows(scaleColumns(G, scales), scales)));
  const kept = Array.from(values.keys()).filter((i) => values[i] > 1e-12);
  return scaleRows(
    scaleColumns(
      vectors.pick(null, kept),
      kept.map((i) => 1 / Math.sqrt(values[i])),
    ),
    scales,
  );
}

/** A shift, and for how many steps it is meant. A complex shift stands for a conjugate pair. */
export interface ShiftPlan {
  readonly shift: Complex;
  readonly repeats: number;
}

/** Of the mirror images of the modes, the one that leaves least of them when it is used `repeats` times. */
export function bestShift(modes: readonly Mode[], discrete: boolean, repeats: number): ShiftPlan {
  const mirrored = modes
    .map(({ value, weight }) => {
      const { re, im } = discrete
        ? Complex.divide(Complex.subtract(value, ONE), Complex.add(value, ONE))
        : value;
      return { value: Complex.of(Math.max(Math.abs(re), 1e-8 * Math.abs(im)), im), weight };
    })
    .filter(({ value }) => value.re > 0 && Number.isFinite(Complex.abs(value)));
  let best: ShiftPlan = { shift: ONE, repeats: 1 };
  let least = Infinity;
  for (const { value } of mirrored) {
    if (value.im < 0) continue;
    const plan = planFor(value, repeats);
    const pair = plan.shift.im === 0 ? [plan.shift] : [plan.shift, Complex.conjugate(plan.shift)];
    const left = mirrored.reduce(
      (sum, mode) =>
        pair.reduce((weight, s) => weight * damping(mode.value, s) ** plan.repeats, mode.weight) + sum,
      0,
    );
    if (left < least) [best, least] = [plan, left];
  }
  // The discrete point of s = 1 is infinite.
  return discrete && Complex.abs(Complex.subtract(best.shift, ONE)) < 1e-6
    ? { ...best, shift: Complex.of(1 + 1e-6) }
    : best;
}

/** Near the real axis a real shift does as well for less. Near the imaginary one, repeats reach nothing new. */
function planFor(value: Complex, repeats: number): ShiftPlan {
  const modulus = Complex.abs(value);
  if (value.im < 0.6 * value.re) return { shift: Complex.of(modulus), repeats };
  return { shift: value, repeats: Math.max(1, Math.round((repeats * value.re) / modulus)) };
}

/** The squared factor by which the shift s shrinks the mode whose mirror image is given. */
function damping(mirror: Complex, s: Complex): number {
  return (
    (Math.hypot(mirror.re - s.re, mirror.im - s.im) / Math.hypot(mirror.re + s.re, mirror.im - s.im)) ** 2
  );
}
