import {
  blockMatrix,
  DenseMatrix,
  hstack,
  type MatrixLike,
  maxNorm,
  MorError,
  vstack,
  zeros,
} from '@mor/linalg';
import { requireFinite, requireShape } from '@mor/linalg/internal';
import { type DenseStateSpace, stateSpace } from '@mor/lti';

/** One value for each direction: that of the first index i and z₁, then that of the second index j and z₂. */
export type Pair<T = number> = readonly [first: T, second: T];

/** The matrices of a Roesser model. `A2`, `A3` and `D` default to zero, and a single 0 stands for a zero block of any size. */
export interface RoesserInput {
  readonly A1: MatrixLike;
  readonly A2?: MatrixLike;
  readonly A3?: MatrixLike;
  readonly A4: MatrixLike;
  readonly B1: MatrixLike;
  readonly B2: MatrixLike;
  readonly C1: MatrixLike;
  readonly C2: MatrixLike;
  readonly D?: MatrixLike;
}

/**
 * A causal 2-D system, with the transfer function F(z₁, z₂) = D + C (diag(z₁ I, z₂ I) − A)⁻¹ B:
 *
 *     xh[i+1, j] = A1 xh[i, j] + A2 xv[i, j] + B1 u[i, j]
 *     xv[i, j+1] = A3 xh[i, j] + A4 xv[i, j] + B2 u[i, j]
 *     y[i, j]    = C1 xh[i, j] + C2 xv[i, j] + D u[i, j]
 */
export interface Roesser extends Readonly<Record<keyof RoesserInput, DenseMatrix>> {
  readonly kind: 'roesser';
  /** The sizes of xh and xv. Either may be 0. */
  readonly order: Pair;
  readonly inputs: number;
  readonly outputs: number;
}

/** Builds a Roesser model and checks its sizes and entries. */
export function roesser(input: RoesserInput): Roesser {
  const read = (name: keyof RoesserInput): DenseMatrix => {
    const optional = name === 'A2' || name === 'A3' || name === 'D';
    const matrix = input?.[name] ?? (optional ? [] : null);
    if (matrix === null) throw new MorError('invalid-argument', `A Roesser model needs the matrix ${name}.`);
    return DenseMatrix.from(matrix, name);
  };
  const [n, m] = [read('A1').rows, read('A4').rows];
  const inputs = Math.max(...(['B1', 'B2', 'D'] as const).map((name) => read(name).columns));
  const outputs = Math.max(...(['C1', 'C2', 'D'] as const).map((name) => read(name).rows));
  if (inputs === 0 || outputs === 0) {
    throw new MorError(
      'dimension-mismatch',
      `A Roesser model needs an input and an output, but has ${inputs} and ${outputs}.`,
    );
  }
  const block = (name: keyof RoesserInput, rows: number, columns: number): DenseMatrix => {
    const matrix = read(name);
    // An empty array of rows cannot tell its other dimension.
    if (matrix.data.length === 0 && (rows * columns === 0 || !input[name])) return zeros(rows, columns);
    if (matrix.data.length === 1 && matrix.data[0] === 0) return zeros(rows, columns);
    requireShape(matrix, rows, columns, `For the order (${n}, ${m}), ${name}`);
    requireFinite(matrix, name);
    return matrix;
  };
  return {
    kind: 'roesser',
    A1: block('A1', n, n),
    A4: block('A4', m, m),
    A2: block('A2', n, m),
    A3: block('A3', m, n),
    B1: block('B1', n, inputs),
    B2: block('B2', m, inputs),
    C1: block('C1', outputs, n),
    C2: block('C2', outputs, m),
    D: block('D', outputs, inputs),
    order: [n, m],
    inputs,
    outputs,
  };
}

/** Whether the value was made by {@link roesser}. */
export function isRoesser(value: unknown): value is Roesser {
  const model = value as Partial<Roesser> | null | undefined;
  return model?.kind === 'roesser' && model.D instanceof DenseMatrix;
}

/** Throws unless the value is a Roesser model. */
export function requireRoesser(value: unknown, name: string = 'The model'): asserts value is Roesser {
  if (isRoesser(value)) return;
  throw new MorError(
    'invalid-argument',
    `${name} must be a Roesser model. Build one with roesser, roesserFromKernel or joinFactors.`,
  );
}

/** The model of F(z₂, z₁): the same filter for the transposed image. It turns A2 = 0 into A3 = 0. */
export function exchangeDirections(model: Roesser): Roesser {
  requireRoesser(model);
  const { A1, A2, A3, A4, B1, B2, C1, C2, D } = model;
  return roesser({ A1: A4, A2: A3, A3: A2, A4: A1, B1: B2, B2: B1, C1: C2, C2: C1, D });
}

/** Whether A2 or A3 is zero, which makes the denominator a product d₁(z₁) d₂(z₂). */
export function isSeparable(model: Roesser): boolean {
  requireRoesser(model);
  return isUpperForm(model) || maxNorm(model.A2) === 0;
}

/** Whether A3 = 0. */
export function isUpperForm({ A3 }: Roesser): boolean {
  return maxNorm(A3) === 0;
}

/** Throws unless the denominator is separable; `task` names what needs that. */
export function requireSeparable(model: Roesser, task: string): void {
  if (isSeparable(model)) return;
  throw new MorError(
    'unsupported',
    `${task} needs a separable denominator, but A2 and A3 are both nonzero (largest entries ` +
      `${maxNorm(model.A2)} and ${maxNorm(model.A3)}). If the model is stable, take its impulse response with ` +
      'simulateRoesser and use that as a kernel: every kernel is separable in this sense.',
  );
}

/** The 1-D system with the whole A, B, C and D: the model on the line z₁ = z₂. */
export function diagonalSystem({ A1, A2, A3, A4, B1, B2, C1, C2, D }: Roesser): DenseStateSpace {
  const A = blockMatrix([
    [A1, A2],
    [A3, A4],
  ]);
  return stateSpace({ A, B: vstack(B1, B2), C: hstack(C1, C2), D, sampleTime: 1 });
}

/** The pair in the other order. */
export function swap<T>([first, second]: Pair<T>): Pair<T> {
  return [second, first];
}
