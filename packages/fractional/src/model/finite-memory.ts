import { hstack, MorError, vstack, zeros } from '@mor/linalg';
import { stateSpace, type StateSpace } from '@mor/lti';
import { memoryCoefficients, type MemoryOptions } from '../calculus/coefficients.js';
import { requireCount } from '../checks.js';
import { type FractionalStateSpace, requireSampled, stateOrders } from './fractional-state-space.js';

const MAX_STATES = 4000;

/** Options that must name a finite memory. */
export interface FiniteMemoryOptions extends MemoryOptions {
  readonly memory: number;
}

/** The ordinary model, of block companion form, that a fractional one becomes with a finite memory J. */
export function finiteMemoryModel(system: FractionalStateSpace, options: FiniteMemoryOptions): StateSpace {
  requireSampled(system, 'A finite memory');
  requireCount(options?.memory, 'memory', 1);
  const { states, inputs, outputs, D, sampleTime } = system;
  // At order 1 every coefficient beyond the first is zero.
  const size = states * (system.alpha === 1 ? 1 : options.memory);
  if (size > MAX_STATES) {
    throw new MorError(
      'too-large',
      `A memory of ${options.memory} for ${states} states needs a dense matrix of size ${size}; the limit is ${MAX_STATES}. ` +
        'fractionalStability and simulateFractional take any memory.',
    );
  }
  const A = zeros(size, size).setBlock(0, 0, system.A);
  stateOrders(system).forEach((alpha, i) => {
    const coefficients = memoryCoefficients(alpha, options);
    for (let j = 1, at = i; at < size; j++, at += states) A.set(i, at, A.get(i, at) - coefficients[j]);
  });
  for (let i = states; i < size; i++) A.set(i, i - states, 1);
  const B = vstack(system.B, zeros(size - states, inputs));
  return stateSpace({ A, B, C: hstack(system.C, zeros(outputs, size - states)), D, sampleTime });
}
