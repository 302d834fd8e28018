import { addIdentity, scale, seededRandom } from '@mor/linalg';
import { type DenseStateSpace, stateSpace } from '@mor/lti';
import { expect } from 'vitest';

/** A stable continuous model with lightly damped poles and a nonzero D. */
export function randomModel(seed: number, states = 14, inputs = 2, outputs = 3): DenseStateSpace {
  const random = seededRandom(seed);
  const [S, K] = [random.matrix(states, states), random.matrix(states, states)];
  const damping = addIdentity(scale(S.mmul(S.transpose()), 0.03), 0.05);
  const A = K.clone().sub(K.transpose()).sub(damping);
  return stateSpace({
    A,
    B: random.matrix(states, inputs),
    C: random.matrix(outputs, states),
    D: random.matrix(outputs, inputs),
  }) as DenseStateSpace;
}

export const failure = (code: string, message: RegExp = /./) =>
  expect.objectContaining({ code, message: expect.stringMatching(message) });
