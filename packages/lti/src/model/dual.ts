import { type DenseStateSpace, requireStateSpace, type StateSpace } from './state-space.js';
import { transposed } from './system-matrix.js';

/** `(Aᵀ, Cᵀ, Bᵀ, Dᵀ, Eᵀ)`, whose transfer function is Gᵀ: it turns any output side into an input side. */
export function dual(system: DenseStateSpace): DenseStateSpace;
export function dual(system: StateSpace): StateSpace;
export function dual(system: StateSpace): StateSpace {
  requireStateSpace(system);
  const { A, B, C, D, E, inputs, outputs } = system;
  return {
    ...system,
    A: transposed(A),
    B: C.transpose(),
    C: B.transpose(),
    D: D.transpose(),
    ...(E && { E: transposed(E) }),
    inputs: outputs,
    outputs: inputs,
  };
}
