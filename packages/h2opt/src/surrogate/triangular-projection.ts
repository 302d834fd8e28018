import { type Complex, DenseMatrix, scaleRows, schur, solve, transposeTimes } from '@mor/linalg';
import { balanceIfItPays } from '@mor/linalg/internal';
import { standardForm } from '@mor/lti';
import type { Subspace } from './subspace.js';

/** The state equation `z' = A z + B u` of a projection, whose large state is X z. */
export interface ProjectedSide {
  /** Quasi-triangular. */
  readonly A: DenseMatrix;
  readonly B: DenseMatrix;
  /** Kᵀ X. */
  readonly seenBy: (K: DenseMatrix) => DenseMatrix;
}

/** The poles of a projected model, and the state equations of it and of its dual. */
export interface TriangularProjection {
  readonly eigenvalues: readonly Complex[];
  readonly input: ProjectedSide;
  output(): ProjectedSide;
}

/** All three from one Schur form `E⁻¹A = V T V⁻¹`. The dual has the matrix Tᵀ in the basis E⁻ᵀ V⁻ᵀ. */
export function triangularProjection(space: Subspace): TriangularProjection {
  const small = space.projected();
  const { A, B, C } = standardForm(small, { keepCoordinates: true });
  const { matrix, scaling } = balanceIfItPays(A);
  const { T, U, eigenvalues } = schur(matrix);
  const [right, left] = [scaling, scaling.map((factor) => 1 / factor)].map((factors) =>
    scaleRows(U, factors),
  );
  const through = (basis: DenseMatrix) => (K: DenseMatrix) => transposeTimes(K, space.U).mmul(basis);
  return {
    eigenvalues,
    input: { A: T, B: transposeTimes(left, B), seenBy: through(right) },
    output: () => ({
      A: T.transpose(),
      B: C.mmul(right).transpose(),
      seenBy: through(small.E ? solve(DenseMatrix.from(small.E).transpose(), left, 'E') : left),
    }),
  };
}
