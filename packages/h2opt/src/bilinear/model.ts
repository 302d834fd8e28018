import { DenseMatrix, type MatrixLike, MorError, solve, transposeTimes } from '@mor/linalg';
import { requireFinite, requireShape } from '@mor/linalg/internal';
import { type DenseStateSpace, dual, standardForm, type StateSpaceInput, stateSpace } from '@mor/lti';
import { copyModel } from '@mor/lti/internal';
import type { Samples } from '../extended/confirmation.js';
import { type Coordinates, schurCoordinates } from '../extended/coordinates.js';
import { requireContinuous } from '../extended/focus.js';

/** The continuous model `x' = A x + Σ N[k] x u[k] + B u`, `y = C x + D u`. */
export interface BilinearModel extends Omit<DenseStateSpace, 'kind'> {
  readonly kind: 'bilinear';
  /** One for each input. */
  readonly N: readonly DenseMatrix[];
}

/** The matrices of a bilinear model. An E multiplies x', and is divided out. */
export interface BilinearInput extends StateSpaceInput {
  readonly N: readonly MatrixLike[];
}

/** A bilinear model as the algorithms see it: a linear model that also has N. */
export type Bilinear = DenseStateSpace & Pick<BilinearModel, 'N'>;

/** Builds a bilinear model and checks its sizes and entries. All its matrices are dense. */
export function bilinearModel(input: BilinearInput): BilinearModel {
  const given = stateSpace(input);
  requireContinuous(given.sampleTime, 'bilinear');
  const linear = standardForm(given, { keepCoordinates: true, purpose: 'A bilinear model' });
  if (!Array.isArray(input.N) || input.N.length !== linear.inputs) {
    const count = Array.isArray(input.N) ? input.N.length : 'none';
    throw new MorError(
      'dimension-mismatch',
      `N must be a list with a matrix for each of the ${linear.inputs} inputs, but there are ${count}.`,
    );
  }
  const N = input.N.map((entries: MatrixLike, k) => {
    const name = `N[${k}]`;
    const matrix = DenseMatrix.from(entries, name);
    requireShape(matrix, linear.states, linear.states, name);
    requireFinite(matrix, name);
    return given.E ? solve(DenseMatrix.from(given.E), matrix, 'E') : matrix;
  });
  return { ...linear, kind: 'bilinear', N };
}

/** Whether the value was made by {@link bilinearModel}. */
export function isBilinearModel(value: unknown): value is BilinearModel {
  const model = value as Partial<BilinearModel> | null | undefined;
  return model?.kind === 'bilinear' && model.B instanceof DenseMatrix;
}

/** The model for the algorithms. Throws if it is no bilinear model. */
export function unwrap(model: BilinearModel, name: string = 'The model'): Bilinear {
  if (isBilinearModel(model)) return { ...model, kind: 'state-space' };
  throw new MorError(
    'invalid-argument',
    `${name} must be a bilinear model. Build one with bilinearModel({ A, N, B, C }).`,
  );
}

/** The model for the user. */
export function wrap(model: Bilinear): BilinearModel {
  return { ...copyModel(model), kind: 'bilinear', N: model.N };
}

/** The model with every matrix transposed, and B and C exchanged. */
export function dualOf(model: Bilinear): Bilinear {
  return { ...dual(model), N: model.N.map((N) => N.transpose()) };
}

/** The model with scaled states and A in Schur form. */
export function inSchurForm(model: Bilinear): Coordinates & { readonly model: Bilinear } {
  // N ties together states that A leaves apart, so the scaling must see it.
  const couplings = model.N.reduce((total, N) => total.add(N.clone().abs()), model.A.clone().abs());
  const guide = { ...model, A: couplings.sub(DenseMatrix.diag(couplings.diag().map((entry) => 2 * entry))) };
  return schurCoordinates<Bilinear, Bilinear>(model, {
    guide: () => guide,
    transformed: ({ linear, V, W }) => ({ ...linear, N: model.N.map((N) => transposeTimes(W, N.mmul(V))) }),
    kernels,
  });
}

/** The first two Volterra kernels. The later ones are made of the same resolvent and the same N. */
export function kernels({ C, N }: Bilinear, samples: Samples): DenseMatrix[] {
  const [X, Y] = [samples('input'), samples('output')];
  return [C.mmul(X), ...N.map((matrix) => transposeTimes(Y, matrix.mmul(X)))];
}
