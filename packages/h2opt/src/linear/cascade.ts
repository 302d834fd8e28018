import {
  blockMatrix,
  cholesky,
  type DenseMatrix,
  hstack,
  solveTriangular,
  subtract,
  symmetrize,
  timesTranspose,
  vstack,
  zeros,
} from '@mor/linalg';
import { type DenseStateSpace, type StateSpace, stateSpace, staticGain } from '@mor/lti';
import { operatorOf } from '../operator/dense-operator.js';
import type { Operator } from '../operator/operator.js';

/**
 * A reduced model that grows by steps, each driven through the all-pass of those before it. Its states are
 * orthonormal in H2, so the plain fit only appends to C, and the error is the model (A, residual, C) times an all-pass.
 */
export class Cascade {
  private constructor(
    private readonly operator: Operator,
    private readonly C: DenseMatrix,
    readonly model: DenseStateSpace,
    /** What is left of B. */
    readonly residual: DenseMatrix,
  ) {}

  static empty({ B, C, D }: StateSpace, operator: Operator): Cascade {
    return new Cascade(operator, C, staticGain(D), B);
  }

  /** With one more step: the stable poles of `step`, and its directions acting on the residual. */
  with(step: DenseStateSpace): Cascade {
    const { operator, model, residual } = this;
    const root = cholesky(symmetrize(operatorOf(step).sylvester(step.A, timesTranspose(step.B, step.B))));
    const [A, B] = [step.A.mmul(root), step.B].map((part) => solveTriangular(root, part, { lower: true }));
    const V = operator.sylvester(A, timesTranspose(residual, B));
    const longer = stateSpace({
      A: blockMatrix([
        [model.A, zeros(model.states, step.states)],
        [timesTranspose(B, model.B).neg(), A],
      ]),
      B: vstack(model.B, B),
      C: hstack(model.C, this.C.mmul(V)),
      D: model.D,
    });
    return new Cascade(operator, this.C, longer, subtract(residual, operator.mass(V).mmul(B)));
  }
}
