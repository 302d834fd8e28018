import { type DenseMatrix, hstack, identity, vstack, zeros } from '@mor/linalg';
import { remembered } from '../model/reusable.js';
import { requireDenseSize } from '../model/standard-form.js';
import { type StateSpace, stateSpace } from '../model/state-space.js';
import { toDense } from '../model/system-matrix.js';
import { confirmedForm, type SchurRealization } from './realization.js';
import { type Ports, withPorts } from './routes.js';
import { type BoundaryOptions, requireBoundary, splitAtBoundary, type StableSplit } from './split.js';

/** Where the states z of a Schur form lie among the given ones: `x = V z` and `z = Wᵀ x`. */
export interface Frame {
  readonly V: DenseMatrix;
  readonly W: DenseMatrix;
}

/** A split with the frame of its stable part. */
export interface LocatedSplit extends StableSplit<SchurRealization>, Frame {}

/** The stable and the unstable part, for methods whose result depends on the coordinates given. */
export function locatedSplit(system: StateSpace, { boundary = 0 }: BoundaryOptions): LocatedSplit {
  requireBoundary(boundary);
  return remembered(system, `located split ${boundary}`, () => {
    const { stable, unstable } = splitAtBoundary(carriedForm(system), boundary);
    const { V, W, ...own } = located(stable, system);
    return { stable: own, unstable: located(unstable, system), V, W };
  });
}

/** The confirmed Schur form of a whole model, with its place among the given states. */
export function locatedForm(system: StateSpace): SchurRealization & Frame {
  return located(carriedForm(system), system);
}

/** As further inputs and outputs, the given states follow every change of coordinates. */
function carriedForm(system: StateSpace): SchurRealization {
  requireDenseSize(system);
  const { B, C, D, E, inputs, outputs, states } = system;
  const carrier = stateSpace({
    ...system,
    B: hstack(B, E ? toDense(E) : identity(states)),
    C: vstack(C, identity(states)),
    D: zeros(outputs + states, inputs + states).setBlock(0, 0, D),
  });
  return confirmedForm(system, carrier);
}

function located(form: SchurRealization, ports: Ports): SchurRealization & Frame {
  const { B, C } = form.system;
  const [V, W] = [C.slice(ports.outputs, C.rows), B.sliceColumns(ports.inputs).transpose()];
  return { ...form, system: withPorts(form.system, ports), V, W };
}
