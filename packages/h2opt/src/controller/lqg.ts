import {
  add,
  continuousRiccati,
  DenseMatrix,
  discreteRiccati,
  identity,
  type MatrixLike,
  MorError,
  multiply,
  subtract,
} from '@mor/linalg';
import { requireShape } from '@mor/linalg/internal';
import { type DenseStateSpace, standardForm, type StateSpace, stateSpace } from '@mor/lti';

/** The weights of an LQG design. Each defaults to the identity. */
export interface LqgOptions {
  /** Q of the cost `xᵀ Q x + uᵀ R u`. */
  readonly stateCost?: MatrixLike;
  /** R of that cost. */
  readonly inputCost?: MatrixLike;
  /** The covariance of the noise on the states. */
  readonly processNoise?: MatrixLike;
  /** The covariance of the noise on the outputs. */
  readonly measurementNoise?: MatrixLike;
}

/**
 * The LQG controller `(A − B F − G C + G D F, G, F, 0)` for negative feedback, `u = −K y`, with the state feedback F
 * and the Kalman gain G; in discrete time, that of the predictor. MATLAB's `lqg` returns −K.
 */
export function lqgController(plant: StateSpace, options: LqgOptions = {}): DenseStateSpace {
  const { A, B, C, D, states, inputs, outputs, sampleTime } = standardForm(plant, {
    keepCoordinates: true,
    purpose: 'An LQG design',
  });
  const weight = (name: keyof LqgOptions, size: number): DenseMatrix => {
    const matrix = DenseMatrix.from(options[name] ?? identity(size), name);
    requireShape(matrix, size, size, name);
    return matrix;
  };
  const gain = (equation: Record<'A' | 'B' | 'Q' | 'R', DenseMatrix>, needs: string): DenseMatrix => {
    try {
      return (sampleTime > 0 ? discreteRiccati : continuousRiccati)(equation).gain;
    } catch (cause) {
      if (!(cause instanceof MorError) || cause.code !== 'no-solution') throw cause;
      throw new MorError('no-solution', `No LQG controller exists: every unstable pole must be ${needs}.`, {
        cause,
      });
    }
  };
  const F = gain({ A, B, Q: weight('stateCost', states), R: weight('inputCost', inputs) }, 'controllable');
  const G = gain(
    {
      A: A.transpose(),
      B: C.transpose(),
      Q: weight('processNoise', states),
      R: weight('measurementNoise', outputs),
    },
    'observable',
  ).transpose();
  return stateSpace({
    A: add(subtract(A, add(B.mmul(F), G.mmul(C))), multiply(G, D, F)),
    B: G,
    C: F,
    sampleTime,
  });
}
