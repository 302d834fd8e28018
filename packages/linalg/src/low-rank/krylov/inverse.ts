import { Complex } from '../../complex.js';
import { innerProduct, scale, subtract, transposeTimes } from '../../matrix/arithmetic.js';
import { hstack, zeros } from '../../matrix/construct.js';
import type { DenseMatrix } from '../../matrix/dense-matrix.js';
import { DirectSolver } from '../../refinement/direct-solver.js';
import { ExtendedMatrix } from '../../refinement/extended-matrix.js';
import { refinedSolve } from '../../refinement/refined-solve.js';
import { sparseIdentity } from '../../sparse/arithmetic.js';
import type { Pencil } from '../../sparse/pencil.js';
import type { SparseMatrix } from '../../sparse/sparse-matrix.js';

/** `(sE − A)⁻¹ B ≈ V (I + s M)⁻¹ F`, which is exact at s = 0. */
export interface InverseProjection {
  readonly V: DenseMatrix;
  readonly M: DenseMatrix;
  readonly F: DenseMatrix;
}

/** A vector adds nothing if less than this share of it, in energy, is new. */
const DEPENDENT = 1e-12;

/**
 * Arnoldi's method on `−A⁻¹E` from `−A⁻¹B`, in the inner product of an energy that falls on every motion. The slow
 * poles come first and to full accuracy, however stiff the pencil is, and every projection is stable. The function
 * that is returned grows the basis to a size, or as far as it goes.
 */
export function inverseArnoldi(
  { A, E, size: states }: Pencil,
  energy: SparseMatrix,
  B: DenseMatrix,
): (size: number) => InverseProjection {
  const factors = new DirectSolver([A]).factor([Complex.of(-1)]);
  const solve = (right: DenseMatrix | ExtendedMatrix): DenseMatrix => refinedSolve(factors, right).value[0];
  // The stiffness times a smooth motion is a small difference of large terms.
  const weigh = (X: DenseMatrix): DenseMatrix => ExtendedMatrix.product(energy, X).rounded();
  const start = solve(B);
  let [V, weighted, images] = [zeros(states, 0), zeros(states, 0), zeros(states, 0)];

  const absorb = (given: DenseMatrix): void => {
    const outside = (x: DenseMatrix): DenseMatrix => subtract(x, V.mmul(transposeTimes(weighted, x)));
    const rest = outside(outside(given));
    const force = weigh(rest);
    const length = Math.sqrt(innerProduct(rest, force));
    if (!(length > DEPENDENT * Math.sqrt(innerProduct(given, weigh(given))))) return;
    const unit = scale(rest, 1 / length);
    [V, weighted] = [hstack(V, unit), hstack(weighted, scale(force, 1 / length))];
    images = hstack(images, solve(ExtendedMatrix.product(E ?? sparseIdentity(states), unit)));
  };
  for (let j = 0; j < start.columns; j++) absorb(start.sliceColumns(j, j + 1));

  let next = 0;
  return (size) => {
    for (; V.columns < size && next < V.columns; next++) absorb(images.sliceColumns(next, next + 1));
    return { V, M: transposeTimes(weighted, images), F: transposeTimes(weighted, start) };
  };
}
