import { DenseMatrix, type MatrixLike, MorError, SparseMatrix, zeros } from '@mor/linalg';
import { formatShape, requireSquare } from '@mor/linalg/internal';
import { requireFiniteEntries, type SystemMatrix } from './system-matrix.js';

/** The model `E x' = A x + B u`, `y = C x + D u`, where x' is the derivative or, in discrete time, the next state. */
export interface StateSpace {
  readonly kind: 'state-space';
  readonly A: SystemMatrix;
  readonly B: DenseMatrix;
  readonly C: DenseMatrix;
  readonly D: DenseMatrix;
  /** Invertible; absent for the identity. */
  readonly E?: SystemMatrix;
  /** In seconds; 0 means continuous time. */
  readonly sampleTime: number;
  readonly states: number;
  readonly inputs: number;
  readonly outputs: number;
}

/** A model in standard form: a dense A and no E. Every reduced model has this form. */
export interface DenseStateSpace extends StateSpace {
  readonly A: DenseMatrix;
  readonly E?: undefined;
}

/** The matrices of a model, each an ml-matrix matrix, a sparse matrix or an array of rows. */
export interface StateSpaceInput {
  readonly A: MatrixLike;
  readonly B: MatrixLike;
  readonly C: MatrixLike;
  /** Default: zero. The number 0 is a zero matrix of any size; another number is a 1 x 1 matrix. */
  readonly D?: MatrixLike | number;
  /** Default: the identity. */
  readonly E?: MatrixLike;
  /** In seconds. Default: 0, continuous time. */
  readonly sampleTime?: number;
}

/**
 * Builds a model and checks its sizes and entries. A and E stay dense or sparse as given; B, C and D become
 * dense. Matrices of `@mor/linalg` are shared with the model, not copied.
 */
export function stateSpace(
  input: StateSpaceInput & { readonly A: DenseMatrix | ArrayLike<ArrayLike<number>>; readonly E?: undefined },
): DenseStateSpace;
export function stateSpace(input: StateSpaceInput): StateSpace;
export function stateSpace(input: StateSpaceInput): StateSpace {
  for (const name of ['A', 'B', 'C'] as const) {
    if (input?.[name] !== undefined && input[name] !== null) continue;
    throw new MorError('invalid-argument', `A model needs the matrices A, B and C, but ${name} is missing.`);
  }
  const { sampleTime = 0 } = input;
  requireSampleTime(sampleTime);

  const A = keepStorage(input.A, 'A');
  requireSquare(A, 'A');
  const states = A.rows;
  const E = input.E === undefined || input.E === null ? undefined : keepStorage(input.E, 'E');
  if (E && (E.rows !== states || E.columns !== states)) throw mismatch('E', E, 'the size of A', A);

  const givenD = typeof input.D === 'number' ? (input.D === 0 ? undefined : [[input.D]]) : input.D;
  const feedthrough = givenD === undefined || givenD === null ? undefined : DenseMatrix.from(givenD, 'D');
  let B = DenseMatrix.from(input.B, 'B');
  let C = DenseMatrix.from(input.C, 'C');
  if (B.rows !== states) throw mismatch('B', B, 'one row for each state', A);
  if (C.columns !== states) throw mismatch('C', C, 'one column for each state', A);
  // An empty array of rows cannot tell its other dimension.
  if (states === 0 && feedthrough) [B, C] = [zeros(0, feedthrough.columns), zeros(feedthrough.rows, 0)];

  const [inputs, outputs] = [B.columns, C.rows];
  const D = feedthrough ?? zeros(outputs, inputs);
  if (D.rows !== outputs || D.columns !== inputs) {
    throw new MorError(
      'dimension-mismatch',
      `D is ${formatShape(D)}, but must be ${outputs} x ${inputs}: the rows of C by the columns of B.`,
    );
  }
  const matrices = { A, B, C, D, ...(E && { E }) };
  for (const [name, matrix] of Object.entries(matrices)) requireFiniteEntries(matrix, name);
  return { kind: 'state-space', ...matrices, sampleTime, states, inputs, outputs };
}

/** The model `y = D u`, with no states. */
export function staticGain(D: MatrixLike | number, sampleTime: number = 0): DenseStateSpace {
  const none = zeros(0, 0);
  return stateSpace({ A: none, B: none, C: none, D: typeof D === 'number' ? [[D]] : D, sampleTime });
}

/** Whether the value was made by {@link stateSpace}. */
export function isStateSpace(value: unknown): value is StateSpace {
  const model = value as Partial<StateSpace> | null | undefined;
  return model?.kind === 'state-space' && model.B instanceof DenseMatrix;
}

/** Throws unless the value is a model. */
export function requireStateSpace(value: unknown, name: string = 'The model'): asserts value is StateSpace {
  if (isStateSpace(value)) return;
  const hint = isStateSpace((value as { model?: unknown } | null | undefined)?.model)
    ? 'This is the result of a reduction: pass its `model`.'
    : 'Build one with stateSpace({ A, B, C }).';
  throw new MorError('invalid-argument', `${name} must be a state-space model. ${hint}`);
}

/** Throws unless the sample time is 0 or a positive, finite number. */
export function requireSampleTime(sampleTime: number): void {
  if (Number.isFinite(sampleTime) && sampleTime >= 0) return;
  throw new MorError(
    'invalid-argument',
    `The sample time must be a positive number of seconds, or 0 for continuous time, but is ${sampleTime}.`,
  );
}

/** The time domain as text, such as `discrete (sample time 0.1 s)`. */
export function describeTime(sampleTime: number): string {
  return sampleTime > 0 ? `discrete (sample time ${sampleTime} s)` : 'continuous';
}

/** Throws unless both models run on one clock. A model with no states fits any. */
export function requireSameTime(
  first: StateSpace,
  second: StateSpace,
  names: readonly [string, string],
): void {
  if (first.states === 0 || second.states === 0) return;
  if (Math.abs(first.sampleTime - second.sampleTime) <= 1e-12 * first.sampleTime) return;
  throw new MorError(
    'sample-time-mismatch',
    `${names[0]} is ${describeTime(first.sampleTime)}, but ${names[1]} is ${describeTime(second.sampleTime)}. ` +
      'Give both the same sample time.',
  );
}

/** Throws unless the model is in the time domain that `method` serves. */
export function requireTimeDomain(
  system: StateSpace,
  domain: 'continuous' | 'discrete',
  method: string,
): void {
  requireStateSpace(system);
  if (system.sampleTime > 0 === (domain === 'discrete')) return;
  throw new MorError(
    'unsupported',
    `${method} needs a ${domain}-time model, but this one is ${describeTime(system.sampleTime)}. ` +
      `Convert it with ${domain === 'discrete' ? 'discretize' : 'toContinuous'}, or choose another method.`,
  );
}

function keepStorage(matrix: MatrixLike, name: string): SystemMatrix {
  return matrix instanceof SparseMatrix ? matrix : DenseMatrix.from(matrix, name);
}

function mismatch(name: string, matrix: SystemMatrix, needs: string, A: SystemMatrix): MorError {
  const transposeFits =
    matrix.rows !== matrix.columns && name !== 'E' && [matrix.rows, matrix.columns].includes(A.rows);
  return new MorError(
    'dimension-mismatch',
    `${name} is ${formatShape(matrix)}, but needs ${needs}: A is ${formatShape(A)}.` +
      (transposeFits ? ` Is ${name} transposed?` : ''),
  );
}

/** A copy of the model that shares no storage with it. */
export function copyModel({ A, B, C, D, ...rest }: DenseStateSpace): DenseStateSpace {
  return { ...rest, A: A.clone(), B: B.clone(), C: C.clone(), D: D.clone() };
}
