import { columnVector, type DenseMatrix, scaleColumns } from '@mor/linalg';
import { balancePencil } from '@mor/linalg/internal';
import { type StateSpace, stateSpace } from '@mor/lti';
import { pencilOf } from '@mor/lti/internal';
import { SparseOperator } from './sparse-operator.js';

/** A sparse model with its operator, and with the `scaling` of `x = diag(scaling) z` if it needed one. */
export interface ScaledSparse {
  readonly system: StateSpace;
  readonly operator: SparseOperator;
  readonly scaling?: Float64Array;
}

/** Evens out badly scaled states, on which orthonormal bases would lose the small ones. `seen` stands for C. */
export function scaledSparse(system: StateSpace, seen: DenseMatrix = system.C): ScaledSparse {
  const given = pencilOf(system);
  const { pencil, B, toStates } = balancePencil(given, system.B, seen);
  if (pencil === given) return { system, operator: new SparseOperator(given, system.sampleTime > 0) };
  const scaling = toStates(columnVector(new Float64Array(system.states).fill(1))).data;
  const C = scaleColumns(system.C, scaling);
  return {
    system: stateSpace({ ...system, A: pencil.A, E: pencil.E ?? undefined, B, C }),
    operator: new SparseOperator(pencil, system.sampleTime > 0),
    scaling,
  };
}
