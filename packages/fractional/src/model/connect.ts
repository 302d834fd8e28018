import { addIdentity, MorError } from '@mor/linalg';
import { series, standardForm, type StateSpace } from '@mor/lti';
import { describeTime, requireStateSpace } from '@mor/lti/internal';
import {
  fractionalStateSpace,
  type FractionalStateSpace,
  inSymbol,
  isFractional,
  stateOrders,
} from './fractional-state-space.js';

/**
 * A model that goes with a fractional one of the given sample time, as a fractional model: an ordinary one has
 * order 1 and, in discrete time, the matrix A − I. `name` opens the error for another sample time.
 */
export function asFractional(
  model: FractionalStateSpace | StateSpace,
  sampleTime: number,
  name: string,
): FractionalStateSpace {
  if (!isFractional(model)) requireStateSpace(model, name);
  if (model.states > 0 && Math.abs(model.sampleTime - sampleTime) > 1e-12 * sampleTime) {
    throw new MorError(
      'sample-time-mismatch',
      `${name} is ${describeTime(model.sampleTime)}, but the fractional model is ${describeTime(sampleTime)}. Give both the same sample time.`,
    );
  }
  if (isFractional(model)) return { ...model, sampleTime };
  const { A, B, C, D } = standardForm(model);
  return fractionalStateSpace({ A: addIdentity(A, sampleTime > 0 ? -1 : 0), B, C, D, alpha: 1, sampleTime });
}

/** The chain `second` after `first`. Each state keeps its order, and those of `first` lead. */
export function fractionalSeries(
  first: FractionalStateSpace,
  second: FractionalStateSpace,
): FractionalStateSpace {
  const alpha = [...stateOrders(first), ...stateOrders(second)];
  return fractionalStateSpace({
    ...series(inSymbol(first), inSymbol(second)),
    alpha: alpha.length ? alpha : 1,
    sampleTime: first.sampleTime,
  });
}
