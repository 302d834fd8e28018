import {
  add,
  addIdentity,
  DenseMatrix,
  hstack,
  inverse,
  maxNorm,
  MorError,
  solve,
  subtract,
  transposeTimes,
} from '@mor/linalg';
import { type DenseStateSpace, type StateSpace, stateSpace } from '@mor/lti';
import { type Balancing, pencilOf, truncate, usesSparseSolver } from '@mor/lti/internal';

/**
 * The singular perturbation approximation: the discarded states are held at their steady state, so the DC gain is
 * kept and D changes. It equals the truncation of the reciprocal model, which needs only the leading bases and
 * matches the gain to rounding even where the Gramians are singular.
 */
export function residualize(system: StateSpace, balancing: Balancing, order: number): DenseStateSpace {
  if (order === system.states) return truncate(system, balancing, order);
  const { C, D, sampleTime } = system;
  const { V, W } = balancing.bases(order);
  const rest = Number(sampleTime > 0);
  const solved = solveAtRest(system, V);
  const reciprocal = solve(transposeTimes(W, V), transposeTimes(W, solved), 'WᵀV');
  const observed = C.mmul(solved);
  const A = inverse(reciprocal.sliceColumns(0, order), 'The reciprocal of the reduced A');
  const B = A.mmul(reciprocal.sliceColumns(order));
  const gain = observed.sliceColumns(order);
  const shift = subtract(observed.sliceColumns(0, order).mmul(B), gain);
  return stateSpace({
    A: addIdentity(A, rest),
    B,
    C: observed.sliceColumns(0, order).mmul(A),
    // A feedthrough made of rounding alone would make the H2 error infinite.
    D: maxNorm(shift) > 1e-13 * maxNorm(gain) ? add(D, shift) : D.clone(),
    sampleTime,
  });
}

/** `(A − s₀E)⁻¹ [E V, B]` at the DC point s₀. */
function solveAtRest(system: StateSpace, V: DenseMatrix): DenseMatrix {
  const { A, B, E, sampleTime } = system;
  const rest = Number(sampleTime > 0);
  try {
    if (!E && A instanceof DenseMatrix && !usesSparseSolver(system))
      return solve(addIdentity(A, -rest), hstack(V, B));
    const pencil = pencilOf(system);
    return pencil.factor(rest).solve(hstack(pencil.timesE(V), B));
  } catch (cause) {
    if (!(cause instanceof MorError) || cause.code !== 'singular') throw cause;
    throw new MorError(
      'singular',
      "The model has an integrator, and so no DC gain to keep. Use the technique 'truncate'.",
      { cause },
    );
  }
}
