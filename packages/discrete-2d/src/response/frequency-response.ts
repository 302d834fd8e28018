import {
  blockMatrix,
  Complex,
  ComplexMatrix,
  type DenseMatrix,
  hstack,
  identity,
  MorError,
  resolventProducts,
  scale,
  vstack,
  zeros,
} from '@mor/linalg';
import { type DenseStateSpace, dual, stateSpace } from '@mor/lti';
import { horizontalSystem } from '../model/factors.js';
import {
  exchangeDirections,
  isSeparable,
  isUpperForm,
  requireRoesser,
  type Roesser,
} from '../model/roesser.js';

/**
 * F(exp(jω₁), exp(jω₂)) on a grid of frequencies in rad/sample. With one input and output, entry (k, l) belongs
 * to `omega1[k]` and `omega2[l]`; otherwise block (k, l), of outputs x inputs entries, does.
 */
export function roesserResponse(
  model: Roesser,
  omega1: ArrayLike<number>,
  omega2: ArrayLike<number>,
): ComplexMatrix {
  requireRoesser(model);
  const [z1, z2] = [omega1, omega2].map((list) =>
    readFrequencies(list).map((omega) => Complex.polar(1, omega)),
  );
  if (!isSeparable(model)) return coupledResponse(model, z1, z2);
  if (isUpperForm(model)) return separableResponse(model, z1, z2);
  const exchanged = separableResponse(exchangeDirections(model), z2, z1);
  const { outputs, inputs } = model;
  return assemble(z1.length, z2.length, model, (k, l) => blockOf(exchanged, l, k, outputs, inputs));
}

/** Block (k, l) of a response on a grid. */
export function blockOf(
  grid: ComplexMatrix,
  k: number,
  l: number,
  rows: number,
  columns: number,
): ComplexMatrix {
  return grid.map((part) => part.slice(k * rows, (k + 1) * rows, l * columns, (l + 1) * columns));
}

/** At each z₁, the complex matrix [A4, B2; C2, D] of the 1-D system in z₂ that is left when xh is eliminated. */
export function eliminateHorizontal(model: Roesser, z1: Complex[]): ComplexMatrix[] {
  const { A1, A2, A3, A4, B1, B2, C1, C2, D } = model;
  const direct = blockMatrix([
    [A4, B2],
    [C2, D],
  ]);
  return valuesAt(stateSpace({ A: A1, B: hstack(A2, B1), C: vstack(A3, C1), D: direct, sampleTime: 1 }), z1);
}

/** [Re, −Im; Im, Re], which acts on [Re x; Im x] as the matrix does on x. */
export function realForm({ re, im }: ComplexMatrix): DenseMatrix {
  return blockMatrix([
    [re, scale(im, -1)],
    [im, re],
  ]);
}

/** For A3 = 0: the response from [xv; u] to y at each z₁, times that from u to [xv; u] at each z₂. */
function separableResponse(model: Roesser, z1: Complex[], z2: Complex[]): ComplexMatrix {
  const { outputs, inputs } = model;
  const inner = model.order[1] + inputs;
  const left = valuesAt(dual(horizontalSystem(model)), z1);
  const right = valuesAt(stateAndInput(model.A4, model.B2), z2);
  return assemble(1, z1.length, { outputs: inner, inputs: outputs }, (_, k) => left[k])
    .transpose()
    .mmul(assemble(1, z2.length, { outputs: inner, inputs }, (_, l) => right[l]));
}

/** The system whose output is its own state above its input. */
export function stateAndInput(A: DenseMatrix, B: DenseMatrix): DenseStateSpace {
  const D = vstack(zeros(A.rows, B.columns), identity(B.columns));
  return stateSpace({ A, B, C: identity(D.rows, A.rows), D, sampleTime: 1 });
}

function coupledResponse(model: Roesser, z1: Complex[], z2: Complex[]): ComplexMatrix {
  const { outputs, inputs } = model;
  const m = model.order[1];
  const grid = new ComplexMatrix(zeros(z1.length * outputs, z2.length * inputs));
  eliminateHorizontal(model, z1).forEach((system, k) => {
    const cut = (rows: [number, number], ...columns: [number, number?]): ComplexMatrix =>
      system.map((part) => part.slice(...rows, ...columns));
    const [A, C] = [cut([0, m], 0, m), cut([m, m + outputs], 0, m)].map(realForm);
    const [B, D] = [cut([0, m], m), cut([m, m + outputs], m)];
    // The response of the complex system is the upper half of that of its real form, plus j times the lower.
    resolventProducts(A, vstack(B.re, B.im), C, z2).forEach(({ re, im }, l) => {
      for (let j = 0; j < inputs; j++) {
        for (let i = 0; i < outputs; i++) {
          grid.re.set(
            k * outputs + i,
            l * inputs + j,
            D.re.get(i, j) + re.get(i, j) - im.get(outputs + i, j),
          );
          grid.im.set(
            k * outputs + i,
            l * inputs + j,
            D.im.get(i, j) + im.get(i, j) + re.get(outputs + i, j),
          );
        }
      }
    });
  });
  return grid;
}

function valuesAt({ A, B, C, D }: DenseStateSpace, points: Complex[]): ComplexMatrix[] {
  return resolventProducts(A, B, C, points).map((value) => value.plus(D));
}

function assemble(
  rows: number,
  columns: number,
  { outputs, inputs }: Pick<Roesser, 'outputs' | 'inputs'>,
  block: (k: number, l: number) => ComplexMatrix,
): ComplexMatrix {
  const grid = new ComplexMatrix(zeros(rows * outputs, columns * inputs));
  for (let l = 0; l < columns; l++) {
    for (let k = 0; k < rows; k++) {
      const { re, im } = block(k, l);
      grid.re.setBlock(k * outputs, l * inputs, re);
      grid.im.setBlock(k * outputs, l * inputs, im);
    }
  }
  return grid;
}

/** The frequencies of one axis, checked. */
export function readFrequencies(frequencies: ArrayLike<number>): number[] {
  const list = typeof frequencies === 'object' && frequencies !== null ? Array.from(frequencies) : [NaN];
  if (list.every(Number.isFinite)) return list;
  throw new MorError(
    'invalid-argument',
    'The frequencies must be two lists of finite numbers, in rad/sample.',
  );
}
