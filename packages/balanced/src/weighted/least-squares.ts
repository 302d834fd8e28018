import {
  add,
  DenseMatrix,
  leastSquares,
  lyapunov,
  scaleColumns,
  scaleRows,
  sylvester,
  timesTranspose,
  transposeTimes,
  zeros,
} from '@mor/linalg';
import type { DenseStateSpace } from '@mor/lti';

/** The B that minimises `‖(G − Gr) V‖₂` for the given A and C of Gr, which keeps the D of G. All are stable and continuous. */
export function bestInputMatrix(
  system: DenseStateSpace,
  { A, C }: Pick<DenseStateSpace, 'A' | 'C'>,
  V: DenseStateSpace,
): DenseMatrix {
  // V Vᴴ = Z + Zᴴ for Z = (V.A, spectral, V.C, direct / 2).
  const spectral = add(
    timesTranspose(lyapunov(V.A, timesTranspose(V.B, V.B)), V.C),
    timesTranspose(V.B, V.D),
  );
  const direct = timesTranspose(V.D, V.D);
  /** For a model H, the Γ for which `tr(Xᵀ Γ)` is the inner product of `H V` and `C (sI − A)⁻¹ X V`. */
  const products = (H: Pick<DenseStateSpace, 'A' | 'C'>): ((B: DenseMatrix) => DenseMatrix) => {
    const Y = sylvester(A.transpose(), H.A, transposeTimes(C, H.C));
    return (B) => {
      const input = Y.mmul(B);
      const causal = Y.mmul(
        timesTranspose(sylvester(H.A, V.A.transpose(), timesTranspose(B, spectral)), V.C),
      );
      const anticausal = sylvester(A.transpose(), V.A, input.mmul(V.C)).mmul(spectral);
      return add(add(causal, anticausal), input.mmul(direct));
    };
  };

  const [ofReduced, size] = [products({ A, C }), A.rows * system.inputs];
  const normal = zeros(size, size);
  for (let k = 0; k < size; k++) {
    const unit = zeros(A.rows, system.inputs);
    unit.data[k] = 1;
    normal.columnData(k).set(ofReduced(unit).data);
  }
  const scales = normal.diag().map((entry) => (entry > 0 ? 1 / Math.sqrt(entry) : 0));
  const target = scaleRows(new DenseMatrix(size, 1, products(system)(system.B).data), scales);
  const solution = scaleRows(leastSquares(scaleRows(scaleColumns(normal, scales), scales), target), scales);
  return new DenseMatrix(A.rows, system.inputs, solution.data);
}
