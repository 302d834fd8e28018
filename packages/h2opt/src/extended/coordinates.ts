// What bilinear and quadratic-output models share: a linear model with some further n x n matrices.
import { type DenseMatrix, scaleRows, schur, transposeTimes } from '@mor/linalg';
import { type DenseStateSpace, standardForm, type StateSpace, stateSpace } from '@mor/lti';
import { applyScaling, locatedForm, stateScaling } from '@mor/lti/internal';
import { hasStablePoles } from '../engine/poles.js';
import { compareForm, type Kernels } from './confirmation.js';

/** A model in Schur form, with the change of coordinates `x = V z`, `z = Wᵀ x`. */
export interface Coordinates {
  readonly linear: DenseStateSpace;
  readonly V: DenseMatrix;
  readonly W: DenseMatrix;
}

/** Below this spread of scales the change stays orthogonal, so that residuals keep the units of the model. */
const harmlessSpread = 1e4;
/** The relative discrepancy at which no other route is tried. It lets errors down to 1e-7 be confirmed. */
const ENOUGH = 1e-10;

/** What one kind of model adds to its linear part. */
export interface Extension<Model, Form> {
  /** The standard form, changed so that a scaling of its states sees all that the outputs depend on. */
  guide(standard: DenseStateSpace): DenseStateSpace;
  transformed(coordinates: Coordinates): Form;
  readonly kernels: Kernels<Model>;
}

/**
 * A model in Schur coordinates. The plain ones stand where direct solves confirm its kernels; otherwise the routes for
 * stiff and ill-conditioned models are tried.
 */
export function schurCoordinates<Model extends StateSpace, Form extends Model & DenseStateSpace>(
  given: Model,
  { guide: guideOf, transformed, kernels }: Extension<Model, Form>,
): Coordinates & { readonly model: Form } {
  const checked = (coordinates: Coordinates) => {
    const model = transformed(coordinates);
    return { form: { ...coordinates, model }, ...compareForm(given, model, kernels) };
  };
  const standard = standardForm(given, { keepCoordinates: true });
  const guide = guideOf(standard);
  const plain = checked(plainCoordinates(standard, guide));
  // Rounding can also have carried across the axis a pole that the kernels do not show.
  const stable = hasStablePoles(plain.form.model);
  if (stable && plain.discrepancy <= ENOUGH * plain.size) return plain.form;
  const { system, V, W } = locatedForm({ ...given, C: guide.C });
  const located = checked({ linear: stateSpace({ ...system, C: given.C.mmul(V) }), V, W });
  const isBetter = located.discrepancy < plain.discrepancy || (!stable && hasStablePoles(located.form.model));
  return (isBetter ? located : plain).form;
}

function plainCoordinates(system: DenseStateSpace, guide: DenseStateSpace): Coordinates {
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
