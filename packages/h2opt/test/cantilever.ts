import { blockDiagonal, blockMatrix, DenseMatrix, identity, scale, zeros } from '@mor/linalg';

// prettier-ignore
const STIFFNESS = [[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]];
// prettier-ignore
const MASS = [[156, 22, 54, -13], [22, 4, 13, -3], [54, 13, 156, -22], [-13, -3, -22, 4]];

/** The damping matrix over the stiffness matrix. */
export const DAMPING = 2 ** -13;

/**
 * A finite-element cantilever, from a force at its tip to the deflection there. `strain` is the matrix of twice its
 * strain energy. If the number of elements is a power of two, A has no rounding error.
 */
export function cantilever(elements: number): Record<'A' | 'B' | 'C' | 'E' | 'strain', DenseMatrix> {
  const [h, n] = [1 / elements, 2 * elements];
  const assemble = (element: number[][], factor: number): DenseMatrix => {
    const whole = zeros(n + 2, n + 2);
    for (let at = 0; at < n; at += 2)
      element.forEach((row, i) =>
        row.forEach((entry, j) =>
          whole.set(at + i, at + j, whole.get(at + i, at + j) + factor * entry * h ** ((i % 2) + (j % 2))),
        ),
      );
    return whole.slice(2, n + 2, 2, n + 2);
  };
  const [K, M] = [assemble(STIFFNESS, 43.75 / h ** 3), assemble(MASS, (0.785 * h) / 420)];
  return {
    A: blockMatrix([
      [zeros(n, n), identity(n)],
      [scale(K, -1), scale(K, -DAMPING)],
    ]),
    B: DenseMatrix.generate(2 * n, 1, (i) => Number(i === 2 * n - 2)),
    C: DenseMatrix.generate(1, 2 * n, (_, j) => Number(j === n - 2)),
    E: blockDiagonal(identity(n), M),
    strain: blockDiagonal(K, zeros(n, n)),
  };
}
