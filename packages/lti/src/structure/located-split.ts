import { type DenseMatrix, hstack, identity, vstack } from '@mor/linalg';
import { remembered } from '../model/reusable.js';
import { standardForm } from '../model/standard-form.js';
import { type StateSpace, stateSpace } from '../model/state-space.js';
import { applyScaling, stateScaling } from './scaling.js';
import { type SchurRealization, triangularize } from './schur-form.js';
import { type BoundaryOptions, requireBoundary, splitAtBoundary, type StableSplit } from './split.js';

/** A split that knows where the states z of its stable part lie among the given ones: `x = V z` and `z = Wᵀ x`. */
export interface LocatedSplit extends StableSplit<SchurRealization> {
  readonly V: DenseMatrix;
  readonly W: DenseMatrix;
}

/** The stable and the unstable part, for methods whose result depends on the coordinates given. */
export function locatedSplit(system: StateSpace, { boundary = 0 }: BoundaryOptions): LocatedSplit {
  requireBoundary(boundary);
  return remembered(system, `located split ${boundary}`, () => {
    const standard = standardForm(system, { keepCoordinates: true });
    const { A, B, C, D, inputs, outputs, states, sampleTime } = standard;
    // As further inputs and outputs, the given states follow every change of coordinates.
    const extended = stateSpace({
      A,
      B: hstack(B, identity(states)),
      C: vstack(C, identity(states)),
      sampleTime,
    });
    const { stable, unstable } = splitAtBoundary(
      triangularize(applyScaling(extended, stateScaling(standard))),
      boundary,
    );
    const withOwnPorts = (part: SchurRealization, feedthrough: DenseMatrix | 0): SchurRealization => ({
      ...part,
      system: stateSpace({
        A: part.system.A,
        B: part.system.B.sliceColumns(0, inputs),
        C: part.system.C.slice(0, outputs),
        D: feedthrough,
        sampleTime,
      }),
    });
    return {
      stable: withOwnPorts(stable, D),
      unstable: withOwnPorts(unstable, 0),
      V: stable.system.C.slice(outputs, outputs + states),
      W: stable.system.B.sliceColumns(inputs).transpose(),
    };
  });
}
