import {
  type Random,
  sparseBlockMatrix,
  sparseCombination,
  sparseIdentity,
  SparseMatrix,
} from '../../src/index.js';

/** The n × n matrix of the entries that `fill` reports. */
export function build(
  n: number,
  fill: (add: (i: number, j: number, value: number) => void) => void,
): SparseMatrix {
  const triplets = { rowIndices: [] as number[], columnIndices: [] as number[], values: [] as number[] };
  fill((i, j, value) => {
    triplets.rowIndices.push(i);
    triplets.columnIndices.push(j);
    triplets.values.push(value);
  });
  return SparseMatrix.fromTriplets(n, n, triplets);
}

/** The negative definite Laplacian of a grid, made unsymmetric by a `drift`. An insulated one is singular. */
export function grid(sides: number[], { drift = 0, insulated = false } = {}): SparseMatrix {
  const n = sides.reduce((product, side) => product * side, 1);
  return build(n, (add) => {
    for (let axis = 0, step = 1; axis < sides.length; step *= sides[axis++]) {
      for (let i = 0; i < n; i++) {
        const at = Math.floor(i / step) % sides[axis];
        for (const way of [-1, 1]) {
          const inside = at + way >= 0 && at + way < sides[axis];
          if (inside) add(i, i + way * step, 1 + way * drift);
          if (inside || !insulated) add(i, i, -1 - way * drift);
        }
      }
    }
  });
}

/** A positive definite mass matrix with the pattern of the grid. */
export function mass(sides: number[]): SparseMatrix {
  const A = grid(sides);
  return sparseCombination(1, sparseIdentity(A.rows), 0.2 / sides.length, A);
}

/** `x'' + (alpha I + beta K) x' + K x = 0` in first-order form, for K = −`laplacian`. */
export function secondOrder(laplacian: SparseMatrix, alpha: number, beta: number): SparseMatrix {
  const I = sparseIdentity(laplacian.rows);
  return sparseBlockMatrix([
    [null, I],
    [laplacian, sparseCombination(-alpha, I, beta, laplacian)],
  ]);
}

/** A regular matrix with a scattered pattern and, as a rule, zeros on its diagonal. */
export function scattered(n: number, perRow: number, random: Random): SparseMatrix {
  const shuffled = Array.from({ length: n }, (_, i) => ({ i, key: random.uniform() })).sort(
    (a, b) => a.key - b.key,
  );
  return build(n, (add) => {
    shuffled.forEach(({ i }, j) => {
      add(i, j, 3 + random.uniform());
      for (let k = 0; k < perRow; k++) add(Math.floor(n * random.uniform()), j, random.normal());
    });
  });
}
