// H2 norms of the Volterra kernels, from the Gramian of both models side by side.
import type { BilinearModel } from '@mor/h2opt/bilinear';
import type { QuadraticModel } from '@mor/h2opt/quadratic';
import { sum } from './calculus.js';
import { congruent, gramianOperator, type Limits } from './gramian.js';
import { realization } from './linear.js';
import { type Entries, Matrix } from './matrix.js';

/** The linear part of the full model less the reduced one, if there is one. */
function difference(full: BilinearModel | QuadraticModel, reduced?: BilinearModel | QuadraticModel) {
  const G = realization(full);
  if (!reduced) return G;
  const Gr = realization(reduced);
  return { A: Matrix.blockDiagonal(G.A, Gr.A), B: G.B.above(Gr.B), C: G.C.beside(Gr.C.scaled(-1)) };
}

function paired(own: readonly Entries[], others: readonly Entries[] | undefined, sign: number): Matrix[] {
  return own.map((matrix, k) =>
    others
      ? Matrix.blockDiagonal(Matrix.from(matrix), Matrix.from(others[k]).scaled(sign))
      : Matrix.from(matrix),
  );
}

/** Sums the Volterra series term by term. */
export function bilinearDistance(
  full: BilinearModel,
  reduced: BilinearModel | undefined,
  limits: Limits,
): number {
  const { A, B, C } = difference(full, reduced);
  const couplings = paired(full.N, reduced?.N, 1);
  const gramianOf = gramianOperator(A, limits);
  let term = gramianOf(B.times(B.adjoint()));
  let total = term;
  for (let count = 1; term.trace() > 1e-14 * total.trace(); count++) {
    if (count === 200) return Infinity;
    term = gramianOf(couplings.map((N) => congruent(N, term)).reduce((a, b) => a.plus(b)));
    total = total.plus(term);
  }
  return Math.sqrt(congruent(C, total).trace());
}

/** `√(tr(C P Cᵀ) + Σ tr(M P M P))`. */
export function quadraticDistance(
  full: QuadraticModel,
  reduced: QuadraticModel | undefined,
  limits: Limits,
): number {
  const { A, B, C } = difference(full, reduced);
  const P = gramianOperator(A, limits)(B.times(B.adjoint()));
  const quadratic = paired(full.M, reduced?.M, -1).map((M) => congruent(M, P).times(P).trace());
  return Math.sqrt(congruent(C, P).trace() + sum(quadratic));
}
