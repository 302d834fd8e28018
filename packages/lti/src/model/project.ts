import { type DenseMatrix, hstack, solve, transposeTimes } from '@mor/linalg';
import { requireShape } from '@mor/linalg/internal';
import { type DenseStateSpace, requireStateSpace, type StateSpace, stateSpace } from './state-space.js';

/**
 * The Petrov-Galerkin projection `(M⁻¹ WᵀAV, M⁻¹ WᵀB, CV, D)` with `M = WᵀEV`, for n x r bases V and W.
 * With square bases it is the change of coordinates `x = V z`. A singular M is an error.
 */
export function project(system: StateSpace, V: DenseMatrix, W: DenseMatrix = V): DenseStateSpace {
  requireStateSpace(system);
  const { A, B, C, D, E, sampleTime, states } = system;
  const order = V.columns;
  requireShape(V, states, order, 'The basis V');
  requireShape(W, states, order, 'The basis W');
  const projected = solve(
    transposeTimes(W, E ? E.mmul(V) : V),
    hstack(transposeTimes(W, A.mmul(V)), transposeTimes(W, B)),
    E ? 'WᵀEV' : 'WᵀV',
  );
  return stateSpace({
    A: projected.sliceColumns(0, order),
    B: projected.sliceColumns(order),
    C: C.mmul(V),
    D: D.clone(),
    sampleTime,
  });
}
