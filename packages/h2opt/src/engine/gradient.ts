import {
  add,
  blockMatrix,
  type DenseMatrix,
  frobeniusNorm,
  identity,
  scale,
  subtract,
  timesTranspose,
  transposeTimes,
  vstack,
  zeros,
} from '@mor/linalg';
import type { DenseStateSpace } from '@mor/lti';
import { sum, type Weighting } from '../focus/weighting.js';
import { DenseOperator, operatorOf } from '../operator/dense-operator.js';
import { beforeShift, type Operator } from '../operator/operator.js';
import type { Dynamics } from './poles.js';
import type { Problem } from './problem.js';

/** The derivatives of a squared error with respect to the matrices of the reduced model, as it is realised. */
export interface Gradient {
  readonly A: DenseMatrix;
  readonly B: DenseMatrix;
  readonly C: DenseMatrix;
}

/** The cross Gramian P of some model and the reduced one, with the multiplier U of its equation. */
export interface Adjoint {
  readonly operator: Operator;
  readonly P: DenseMatrix;
  readonly U: DenseMatrix;
  /** The images of that model's B. */
  readonly inputs: readonly DenseMatrix[];
  /** The images of the forcing of P, if it is not B Brᵀ. */
  readonly forcing?: readonly DenseMatrix[];
}

/**
 * The gradient in Ar and Br of the reduced model's `own` term less twice the `cross` term. The band or window
 * depends on Ar through a matrix function, whose Fréchet derivative is a block of that function of [M G; 0 M].
 */
export function stateGradient(
  weighting: Weighting,
  model: Dynamics,
  own: Adjoint,
  cross?: Adjoint,
): Pick<Gradient, 'A' | 'B'> {
  const net = (term: (side: Adjoint) => DenseMatrix): DenseMatrix =>
    cross ? subtract(term(own), term(cross)) : term(own);
  const order = model.A.rows;
  const M = model.A.transpose();
  const lower = vstack(zeros(order, order), identity(order));
  const maps = weighting.partners(weighting.images(operatorOf(model), identity(order)));

  let A = net(({ operator, U, P }) => transposeTimes(U, beforeShift(operator, P)));
  const B = maps.map((map, k) => {
    const input = net(({ U, inputs }) => transposeTimes(U, inputs[k]));
    const G = own.forcing
      ? net(({ U, forcing = [] }) => transposeTimes(U, forcing[k]))
      : timesTranspose(input, model.B);
    const size = frobeniusNorm(G) / (frobeniusNorm(M) || 1);
    if (size > 0) {
      const doubled = blockMatrix([
        [M, scale(G, 1 / size)],
        [null, M],
      ]);
      const images = weighting.images(new DenseOperator(doubled, own.operator.discrete), lower);
      A = add(A, weighting.partners(images)[k].slice(0, order), size);
    }
    return transposeTimes(map, input);
  });
  return { A: scale(A, 2), B: scale(sum(B), 2) };
}

/** The adjoint of a linear model's cross Gramian P with the reduced model. */
export function linearAdjoint(
  { operator, system, images }: Pick<Problem, 'operator' | 'system' | 'images'>,
  model: DenseStateSpace,
  P: DenseMatrix,
): Adjoint {
  const U = operator.dual.sylvester(model.A.transpose(), transposeTimes(system.C, model.C));
  return { operator, P, U, inputs: images() };
}

/** The gradient of the squared plain, band- or time-limited H2 error. */
export function linearGradient(problem: Problem, model: DenseStateSpace): Gradient {
  const [X, Pr] = [problem.cross(model), problem.gramian(model)];
  const reduced = { operator: operatorOf(model), system: model, images: () => problem.imagesOf(model) };
  const [own, cross] = [linearAdjoint(reduced, model, Pr), linearAdjoint(problem, model, X)];
  const C = scale(subtract(model.C.mmul(Pr), problem.system.C.mmul(X)), 2);
  return { ...stateGradient(problem.weighting, model, own, cross), C };
}
