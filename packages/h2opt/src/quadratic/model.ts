import {
  DenseMatrix,
  type MatrixLike,
  MorError,
  sparseCombination,
  SparseMatrix,
  symmetrize,
  transposeTimes,
  zeros,
} from '@mor/linalg';
import { requireShape } from '@mor/linalg/internal';
import {
  type DenseStateSpace,
  standardForm,
  type StateSpace,
  type StateSpaceInput,
  stateSpace,
  type SystemMatrix,
} from '@mor/lti';
import { copyModel, requireFiniteEntries, toDense } from '@mor/lti/internal';
import type { Samples } from '../extended/confirmation.js';
import { schurCoordinates } from '../extended/coordinates.js';
import { requireContinuous } from '../extended/focus.js';
import { requireCompatible } from '../linear/start.js';

/** The continuous model `E x' = A x + B u` with the outputs `y[i] = (C x + D u)[i] + xᵀ M[i] x`. */
export interface QuadraticModel extends Omit<StateSpace, 'kind'> {
  readonly kind: 'quadratic-output';
  /** Symmetric; one for each output. */
  readonly M: readonly SystemMatrix[];
}

/** A quadratic-output model with dense matrices and no E. Every reduced one has this form. */
export interface DenseQuadraticModel extends QuadraticModel {
  readonly A: DenseMatrix;
  readonly E?: undefined;
  readonly M: readonly DenseMatrix[];
}

/** The matrices of a quadratic-output model. */
export interface QuadraticInput extends Omit<StateSpaceInput, 'C'> {
  /** Default: zero. */
  readonly C?: MatrixLike;
  /** One for each output. Only the symmetric part counts, and is kept. */
  readonly M: readonly MatrixLike[];
}

/** A quadratic-output model as the algorithms see it: a linear model that also has M. */
export type Quadratic = StateSpace & Pick<QuadraticModel, 'M'>;

/** {@link Quadratic} with dense matrices. */
export type DenseQuadratic = DenseStateSpace & Pick<DenseQuadraticModel, 'M'>;

/** Builds a quadratic-output model and checks its sizes and entries. A, E and M stay dense or sparse as given. */
export function quadraticModel(input: QuadraticInput): QuadraticModel {
  if (!Array.isArray(input?.M) || input.M.length === 0)
    throw new MorError(
      'invalid-argument',
      'M must be a list with a matrix for each output, such as M: [M1].',
    );
  const M = input.M.map((entries: MatrixLike, k) => {
    const matrix = entries instanceof SparseMatrix ? entries : DenseMatrix.from(entries, `M[${k}]`);
    requireFiniteEntries(matrix, `M[${k}]`);
    return matrix;
  });
  const linear = stateSpace({
    ...input,
    C: input.C ?? zeros(M.length, DenseMatrix.from(input.B ?? [], 'B').rows),
  });
  requireContinuous(linear.sampleTime, 'quadratic-output');
  if (linear.outputs !== M.length)
    throw new MorError(
      'dimension-mismatch',
      `C has ${linear.outputs} rows, but M has ${M.length} matrices: each output needs one.`,
    );
  M.forEach((matrix, k) => requireShape(matrix, linear.states, linear.states, `M[${k}]`));
  const symmetric = (matrix: SystemMatrix): SystemMatrix =>
    matrix instanceof SparseMatrix
      ? sparseCombination(0.5, matrix, 0.5, matrix.transposed())
      : symmetrize(matrix);
  return { ...linear, kind: 'quadratic-output', M: M.map(symmetric) };
}

/** Whether the value was made by {@link quadraticModel}. */
export function isQuadraticModel(value: unknown): value is QuadraticModel {
  const model = value as Partial<QuadraticModel> | null | undefined;
  return model?.kind === 'quadratic-output' && model.B instanceof DenseMatrix;
}

/** The model for the algorithms. Throws if it is no quadratic-output model. */
export function unwrap(model: QuadraticModel, name: string = 'The model'): Quadratic {
  if (isQuadraticModel(model)) return { ...model, kind: 'state-space' };
  throw new MorError(
    'invalid-argument',
    `${name} must be a quadratic-output model. Build one with quadraticModel({ A, B, C, M }).`,
  );
}

/** A reduced model that the user gave, checked against the full one. */
export function unwrapReduced(
  system: QuadraticModel,
  model: QuadraticModel,
  name: string = 'The reduced model',
): DenseQuadratic {
  const reduced = unwrap(model, name);
  requireCompatible(unwrap(system), reduced, name);
  return { ...standardForm(reduced, { keepCoordinates: true }), M: reduced.M.map(toDense) };
}

/** The model for the user. */
export function wrap(model: DenseQuadratic): DenseQuadraticModel {
  return { ...copyModel(model), kind: 'quadratic-output', M: model.M };
}

/** The linear model with the outputs of `system` for the state `x = V z`. */
export function withOutputs(
  linear: Pick<DenseStateSpace, 'A' | 'B'>,
  { C, D, M }: Quadratic,
  V: DenseMatrix,
): DenseQuadratic {
  const { A, B } = linear;
  return {
    ...stateSpace({ A, B, C: C.mmul(V), D }),
    M: M.map((matrix) => symmetrize(transposeTimes(V, matrix.mmul(V)))),
  };
}

/** The model with scaled states, no E, and A in Schur form. */
export function inSchurForm(system: Quadratic): DenseQuadratic {
  return schurCoordinates<Quadratic, DenseQuadratic>(system, {
    guide: (standard) => ({ ...standard, C: observedSizes(system) }),
    transformed: ({ linear, V }) => withOutputs(linear, system, V),
    kernels,
  }).model;
}

/** The linear and the quadratic kernels, in the orthonormal functions that a Gramian factor stands for. */
export function kernels({ C, M }: Quadratic, samples: Samples): DenseMatrix[] {
  const Z = samples('input');
  return [C.mmul(Z), ...M.map((matrix) => transposeTimes(Z, matrix.mmul(Z)))];
}

/** How strongly each output sees each state, through C or M: what a scaling of the states must take for C. */
export function observedSizes({ C, M, outputs, states }: Quadratic): DenseMatrix {
  return DenseMatrix.generate(outputs, states, (i, j) =>
    Math.hypot(C.get(i, j), Math.sqrt(Math.abs(M[i].get(j, j)))),
  );
}
