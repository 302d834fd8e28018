import { add, type DenseMatrix, MorError, multiply, symmetrize, timesTranspose } from '@mor/linalg';
import { type DenseStateSpace, dual } from '@mor/lti';
import { lazy } from '@mor/lti/internal';
import { hasStablePoles } from '../engine/poles.js';
import { operatorOf } from '../operator/dense-operator.js';
import { beforeShift, type Operator } from '../operator/operator.js';
import { spectralWeighting, type Weighting } from './weighting.js';

/** A stable weight V on the inputs. One on the outputs is the dual weight on the dual model. */
export class Weight {
  readonly weighting: Weighting = spectralWeighting((operator, B) => this.image(operator, B));
  /** The same transfer function transposed, for the other side. */
  readonly dual: () => Weight = lazy(() => new Weight(dual(this.model)));

  /** Pv, the controllability Gramian of the weight. */
  readonly gramian: () => DenseMatrix = lazy(() => {
    const { A, B } = this.model;
    return symmetrize(operatorOf(this.model).sylvester(A, timesTranspose(B, B)));
  });

  constructor(readonly model: DenseStateSpace) {}

  /** Throws unless the weight is stable. */
  static checked(model: DenseStateSpace, side: string): Weight {
    if (hasStablePoles(model)) return new Weight(model);
    throw new MorError(
      'unstable',
      `The ${side} weight has an unstable pole, so the weighted H2 error is infinite. Use a stable weight ` +
        'with the same gain, by mirroring that pole or moving it off the boundary.',
    );
  }

  /** P12: the block of the controllability Gramian of G V that couples the states of G to those of V. */
  coupling(operator: Operator, B: DenseMatrix): DenseMatrix {
    const { A, B: Bv, C, D } = this.model;
    const carried = beforeShift(operatorOf(this.model), timesTranspose(this.gramian(), C));
    return operator.sylvester(A, timesTranspose(B, add(carried, timesTranspose(Bv, D))));
  }

  private image(operator: Operator, B: DenseMatrix): DenseMatrix {
    const { C, D } = this.model;
    let white = timesTranspose(D, D);
    if (operator.discrete) white = add(white, multiply(C, this.gramian(), C.transpose()));
    return add(beforeShift(operator, timesTranspose(this.coupling(operator, B), C)), B.mmul(white), 0.5);
  }
}
