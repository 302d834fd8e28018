// What bilinear and quadratic-output models share: a linear model with some further n x n matrices.
import { type DenseMatrix, scaleRows, schur, transposeTimes } from '@mor/linalg';
import { type DenseStateSpace, stateSpace } from '@mor/lti';
import { applyScaling, stateScaling } from '@mor/lti/internal';

/** A model in Schur form, with the change of coordinates `x = V z`, `z = Wᵀ x`. */
export interface Coordinates {
  readonly linear: DenseStateSpace;
  readonly V: DenseMatrix;
  readonly W: DenseMatrix;
}

/** Below this spread of scales the change stays orthogonal, so that residuals keep the units of the model. */
const harmlessSpread = 1e4;

/** Schur coordinates. `guide` has the model's A and B, and a C that sees all that its outputs depend on. */
export function schurCoordinates(system: DenseStateSpace, guide: DenseStateSpace = system): Coordinates {
  const scaling = stateScaling(guide);
  const [least, largest] = [Math.min, Math.max].map((pick) => scaling.reduce((a, b) => pick(a, b), 1));
  if (largest <= harmlessSpread * least) scaling.fill(1);
  const { A, B, C, D } = applyScaling(system, scaling);
  const { T, U } = schur(A);
  const inverse = scaling.map((factor) => 1 / factor);
  return {
    linear: stateSpace({ A: T, B: transposeTimes(U, B), C: C.mmul(U), D }),
    V: scaleRows(U, scaling),
    W: scaleRows(U, inverse),
  };
}
