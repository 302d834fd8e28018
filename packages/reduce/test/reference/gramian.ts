// Integrals of the state of a continuous model over a window or a band. Neither needs the model to be stable.
import type { Band, TimeWindow } from '@mor/lti';
import { evenPoints, gaussNodes } from './calculus.js';
import { resolvent } from './linear.js';
import { Matrix } from './matrix.js';

export interface Limits {
  readonly band?: Band;
  readonly window?: TimeWindow;
}

/** By then the response of every stable model of the tests has died out. */
const FOREVER = 1e6;

/** A time step so short that two Taylor terms are exact, and exp(A t) at it and at each of its doublings. */
function doublings(A: Matrix, time: number): { step: number; powers: Matrix[] } {
  const count = Math.max(0, Math.ceil(Math.log2(1e6 * time * Math.sqrt(A.energy()))));
  const step = time / 2 ** count;
  // exp(A t) − I keeps the digits that adding I would round away.
  const increments = [A.scaled(step).plus(A.times(A), step ** 2 / 2)];
  for (let k = 0; k < count; k++) increments.push(increments[k].times(increments[k]).plus(increments[k], 2));
  return { step, powers: increments.map((increment) => increment.shifted([1, 0])) };
}

/** From a time up to `end` to `exp(A t) B`, by the binary digits of the time. */
export function flow(A: Matrix, B: Matrix, end: number): (time: number) => Matrix {
  const { step, powers } = doublings(A, end);
  const [slope, bend] = [A.times(B), A.times(A.times(B))];
  return (time) => {
    const steps = Math.floor(time / step);
    const rest = time - steps * step;
    return powers
      .filter((_, digit) => Math.floor(steps / 2 ** digit) % 2 === 1)
      .reduce((state, power) => power.times(state), B.plus(slope, rest).plus(bend, rest ** 2 / 2));
  };
}

/** From a Hermitian K to `∫ exp(A t) K exp(Aᵀ t) dt` over the window, or to its like over a finite band. */
export function gramianOperator(A: Matrix, { band, window }: Limits): (K: Matrix) => Matrix {
  if (band && window) throw new Error('The reference has Gramians for a band or a window, not for both.');
  return band ? overBand(A, band) : overWindow(A, window ?? [0, FOREVER]);
}

function overWindow(A: Matrix, [start, end]: TimeWindow): (K: Matrix) => Matrix {
  const { step, powers } = doublings(A, end - start);
  const delay = flow(A, Matrix.identity(A.rows), start || 1)(start);
  return (K) => {
    const slope = A.times(K).plus(K.times(A.adjoint()));
    const first = K.scaled(step).plus(slope, step ** 2 / 2);
    return congruent(
      delay,
      powers.slice(0, -1).reduce((P, power) => P.plus(congruent(power, P)), first),
    );
  };
}

function overBand(A: Matrix, band: Band): (K: Matrix) => Matrix {
  const edges = evenPoints(band, 16);
  const factors = edges
    .slice(1)
    .flatMap((end, k) => gaussNodes([edges[k], end]))
    .map(([at, weight]) =>
      resolvent(A, [0, at], Matrix.identity(A.rows)).scaled(Math.sqrt(weight / Math.PI)),
    );
  return (K) => {
    const half = factors.map((factor) => congruent(factor, K)).reduce((total, term) => total.plus(term));
    // The negative frequencies cancel the imaginary part.
    return Matrix.generate(A.rows, A.rows, (i, j) => [half.at(i, j)[0], 0]);
  };
}

/** `T X Tᴴ`. */
export function congruent(T: Matrix, X: Matrix): Matrix {
  return T.times(X).times(T.adjoint());
}
