// Proofs of stability from an energy that falls on every motion. They cost a few factorisations, however light
// the damping.
import { unlessSingular } from '../../attempt.js';
import { invertPermutation } from '../../matrix/construct.js';
import {
  sparseBlockMatrix,
  sparseCombination,
  sparseDiagonal,
  sparseIdentity,
  sparseScale,
} from '../../sparse/arithmetic.js';
import { sparseLu } from '../../sparse/factorization.js';
import type { Pencil } from '../../sparse/pencil.js';
import { SparseMatrix } from '../../sparse/sparse-matrix.js';

/**
 * Whether the energy xᵀ E x falls on every motion, or without E a weighted sum of squares. For a symmetric pencil
 * that is the same as stability.
 */
export function isDissipative(pencil: Pencil, discrete: boolean): boolean {
  if (!pencil.hasDefiniteMass) return false;
  const { A } = pencil;
  const E = pencil.E ?? sparseIdentity(pencil.size);
  if (pencil.symmetric) {
    const below = (s: number): unknown => unlessSingular(() => pencil.factor(s).negativeEigenvalues);
    return discrete ? below(1) === pencil.size && below(-1) === 0 : below(0) === pencil.size;
  }
  const falls = (energy: SparseMatrix, power: SparseMatrix): boolean =>
    isDefinite(
      discrete
        ? sparseBlockMatrix([
            [energy, power],
            [power.transposed(), energy],
          ])
        : sparseCombination(-1, power, -1, power.transposed()),
    );
  if (falls(E, A)) return true;
  if (pencil.E) return false;
  // Dividing a circuit's equations by its capacitances and inductances hides them, but only as row factors.
  const weights = symmetrizer(A).map(Math.abs);
  return falls(
    sparseDiagonal(weights),
    sparseScale(
      A,
      weights,
      weights.map(() => 1),
    ),
  );
}

/**
 * The matrix of the energy `qᵀK q + q'ᵀM q'`, if a continuous pencil is `M q'' + D q' + K q = 0` in positions and
 * velocities, in any order and units, with positive definite M, K and D + Dᵀ. Otherwise `null`.
 */
export function structureEnergy(pencil: Pencil): SparseMatrix | null {
  const { A, size } = pencil;
  const E = pencil.E ?? sparseIdentity(size);
  const [motion, inertia] = [pencil.transposed.A, pencil.transposed.E ?? E].map(soleEntries);
  // The row of a position reads e q' = a v.
  const positions = [...motion.keys()].filter((i) => motion[i] >= 0 && motion[i] !== i && inertia[i] === i);
  const velocities = positions.map((i) => motion[i]);
  if (2 * positions.length !== size || new Set([...positions, ...velocities]).size !== size) return null;

  const units = positions.map((i) => E.get(i, i) / A.get(i, motion[i]));
  const [ones, minus] = [1, -1].map((sign) => units.map(() => sign));
  const K = sparseScale(submatrix(A, velocities, positions), minus, ones);
  const M = sparseScale(submatrix(E, velocities, velocities), ones, units);
  const friction = sparseScale(submatrix(A, velocities, velocities), minus, units);
  const D = sparseCombination(1, friction, 1, submatrix(E, velocities, positions));
  const weights = symmetrizer(K);
  const [stiffness, mass, damping] = [K, M, D].map((matrix) => sparseScale(matrix, weights, ones));
  if (![sparseCombination(1, damping, 1, damping.transposed()), mass, stiffness].every(isDefinite))
    return null;
  const rates = units.map((unit) => 1 / unit);
  const energy = sparseBlockMatrix([
    [stiffness, null],
    [null, sparseScale(mass, rates, rates)],
  ]);
  const places = Array.from(invertPermutation(Int32Array.from([...positions, ...velocities])));
  return submatrix(energy, places, places);
}

/** Whether the matrix is symmetric and positive definite. */
function isDefinite(M: SparseMatrix): boolean {
  if (!M.data.every(Number.isFinite) || !M.diag().every((entry) => entry > 0)) return false;
  return unlessSingular(() => sparseLu(M).negativeEigenvalues) === 0;
}

/** For each column, the row of its only nonzero entry, or −1. */
function soleEntries({ columns, columnStarts, rowIndices, data }: SparseMatrix): Int32Array {
  return new Int32Array(columns).map((_, j) => {
    let row = -1;
    for (let p = columnStarts[j]; p < columnStarts[j + 1]; p++) {
      if (data[p] === 0) continue;
      if (row >= 0) return -1;
      row = rowIndices[p];
    }
    return row;
  });
}

function submatrix(A: SparseMatrix, rows: readonly number[], columns: readonly number[]): SparseMatrix {
  const place = new Int32Array(A.rows).fill(-1);
  rows.forEach((row, i) => (place[row] = i));
  const [rowIndices, columnIndices, values]: number[][] = [[], [], []];
  columns.forEach((column, j) => {
    for (let p = A.columnStarts[column]; p < A.columnStarts[column + 1]; p++) {
      if (place[A.rowIndices[p]] < 0) continue;
      rowIndices.push(place[A.rowIndices[p]]);
      columnIndices.push(j);
      values.push(A.data[p]);
    }
  });
  return SparseMatrix.fromTriplets(rows.length, columns.length, { rowIndices, columnIndices, values });
}

/** Row factors that make K symmetric along a spanning forest, and so everywhere if any do: they undo lumped masses. */
function symmetrizer(K: SparseMatrix): Float64Array {
  const weights = new Float64Array(K.rows);
  for (let root = 0; root < K.rows; root++) {
    if (weights[root] !== 0) continue;
    weights[root] = Math.sign(K.get(root, root)) || 1;
    const queue = [root];
    for (const j of queue) {
      for (let p = K.columnStarts[j]; p < K.columnStarts[j + 1]; p++) {
        const i = K.rowIndices[p];
        if (weights[i] !== 0) continue;
        weights[i] = weights[j] * (K.get(j, i) / K.data[p]) || 1;
        queue.push(i);
      }
    }
  }
  return weights;
}
