// Responses of ordinary and fractional models. Frequencies are in rad/s, or in discrete time in rad/sample.
import type { FractionalStateSpace } from '@mor/fractional';
import type { StateSpace } from '@mor/lti';
import type { Range } from './calculus.js';
import { solve } from './elimination.js';
import { type Entries, Matrix, type Scalar } from './matrix.js';

export type Linear = StateSpace | FractionalStateSpace;
export type Response = (frequency: number) => Matrix;
export type Realization = Readonly<Record<'A' | 'B' | 'C' | 'D', Matrix>>;

/** The matrices of a model with no E. */
export function realization(model: Readonly<Record<keyof Realization, Entries>>): Realization {
  if ('E' in model && model.E) throw new Error('The reference takes no E.');
  const [A, B, C, D] = [model.A, model.B, model.C, model.D].map((matrix) => Matrix.from(matrix));
  return { A, B, C, D };
}

export function allFrequencies({ sampleTime }: Linear): Range {
  return [0, sampleTime > 0 ? Math.PI : Infinity];
}

/** The order of the difference or derivative, which all states must share. */
export function orderOfOperator({ alpha }: FractionalStateSpace): number {
  if (typeof alpha === 'number') return alpha;
  throw new Error('The reference takes one fractional order.');
}

/** The w of `C (w I − A)⁻¹ B + D`: jω or z, and for a fractional model (jω)^α or z (1 − 1/z)^α. */
export function symbolOf(model: Linear, frequency: number): Scalar {
  const discrete = model.sampleTime > 0;
  const [cos, sin] = [Math.cos(frequency), Math.sin(frequency)];
  if (model.kind === 'state-space') return discrete ? [cos, sin] : [0, frequency];
  const alpha = orderOfOperator(model);
  const [re, im] = discrete ? [1 - cos, sin] : [0, frequency];
  const [size, angle] = [
    Math.hypot(re, im) ** alpha,
    alpha * Math.atan2(im, re) + (discrete ? frequency : 0),
  ];
  return [size * Math.cos(angle), size * Math.sin(angle)];
}

/** `(w I − A)⁻¹ B`. */
export function resolvent(A: Matrix, w: Scalar, B: Matrix): Matrix {
  return solve(A.scaled(-1).shifted(w), B);
}

/** `C (w I − A)⁻¹ B + D`. */
export function transfer({ A, B, C, D }: Realization, w: Scalar): Matrix {
  return C.times(resolvent(A, w, B)).plus(D);
}

const responses = new WeakMap<Linear, Response>();

/** The frequency response, which remembers its values: many results are measured against one model. */
export function responseOf(model: Linear): Response {
  const known = responses.get(model);
  if (known) return known;
  const matrices = realization(model);
  const values = new Map<number, Matrix>();
  const response: Response = (frequency) => {
    const value = values.get(frequency) ?? transfer(matrices, symbolOf(model, frequency));
    values.set(frequency, value);
    return value;
  };
  responses.set(model, response);
  return response;
}

/** The impulse response of a discrete model at the steps 0 to `last`, by its recursion. */
export function impulseResponse(model: Linear, last: number): Matrix[] {
  const { A, B, C, D } = realization(model);
  // An ordinary model has no memory, as if its order were 0.
  const alpha = model.kind === 'fractional' ? orderOfOperator(model) : 0;
  const states = [B];
  while (states.length < last) {
    let next = A.times(states[states.length - 1]);
    for (let j = 1, coefficient = 1; j <= states.length; j++) {
      coefficient *= (j - 1 - alpha) / j;
      next = next.plus(states[states.length - j], -coefficient);
    }
    states.push(next);
  }
  return [D, ...states.map((state) => C.times(state))];
}

/** The A of the loop `u = −K y`. */
export function closedLoopMatrix(plant: StateSpace, controller: StateSpace): Matrix {
  const [P, K] = [plant, controller].map(realization);
  // The input u and the output y of the plant, from the states of both.
  const u = solve(K.D.times(P.D).shifted([1, 0]), K.D.times(P.C).beside(K.C)).scaled(-1);
  const y = P.C.beside(new Matrix(P.C.rows, K.A.rows)).plus(P.D.times(u));
  return Matrix.blockDiagonal(P.A, K.A).plus(P.B.times(u).above(K.B.times(y)));
}
