import { DenseMatrix, sparseCombination, sparseIdentity, SparseMatrix } from '@mor/linalg';
import { type StateSpace, stateSpace } from '@mor/lti';
import type { Input } from './input.js';

/** The Jacobi or Gauss-Seidel iteration for the Laplacian on a disc, as in Pontes Duff and Kürschner (2019). */
export function discModel(input: Input): StateSpace {
  input.choice('generator', ['disc']);
  const lower = lowerLaplacian(input.number('N'));
  const upper = lower.transposed();
  const n = lower.rows;
  const jacobi = input.choice('splitting', ['jacobi', 'gauss-seidel']) === 'jacobi';
  const entry = (factor: number, i: number): number => ((factor * (i + 1) ** 2 + 7 * (i + 1)) % 1009) / 1009;
  return stateSpace({
    A: jacobi ? sparseCombination(1, lower, 1, upper) : lower,
    E: sparseCombination(4, sparseIdentity(n), jacobi ? 0 : 1, jacobi ? sparseIdentity(n) : upper),
    B: DenseMatrix.generate(n, input.number('inputs', 1), (i, j) => entry(11 * j + 3, i)),
    C: DenseMatrix.generate(input.number('outputs', 1), n, (j, i) => entry(13 * j + 101, i)),
    sampleTime: 1,
  });
}

/** The strictly lower triangle, for the points of an N x N grid that lie inside the unit circle. */
function lowerLaplacian(N: number): SparseMatrix {
  const coordinate = (i: number): number => (2 * i - N + 1) / (N - 1);
  const numbers = new Map<number, number>();
  const [rowIndices, columnIndices]: number[][] = [[], []];
  for (let i = 0; i < N; i++) {
    for (let j = 0; j < N; j++) {
      if (coordinate(i) ** 2 + coordinate(j) ** 2 >= 1) continue;
      for (const neighbour of [numbers.get((i - 1) * N + j), numbers.get(i * N + j - 1)]) {
        if (neighbour === undefined) continue;
        rowIndices.push(numbers.size);
        columnIndices.push(neighbour);
      }
      numbers.set(i * N + j, numbers.size);
    }
  }
  const values = rowIndices.map(() => -1);
  return SparseMatrix.fromTriplets(numbers.size, numbers.size, { rowIndices, columnIndices, values });
}
