import { type DenseMatrix, MorError, subtract } from '@mor/linalg';
import type { FiniteMemoryOptions } from '../model/finite-memory.js';
import type { FractionalStateSpace } from '../model/fractional-state-space.js';
import { fractionalDcGain } from '../model/response.js';
import { fractionalStability } from './verdict.js';

/**
 * The DC gain with a finite memory less that with full memory: F C (F I − A)⁻¹ A⁻¹ B for one order, with F from
 * `memoryResidual`. Times a constant input, it is the lasting error of the output. It is 0 for a normalised memory.
 */
export function steadyStateError(system: FractionalStateSpace, options: FiniteMemoryOptions): DenseMatrix {
  for (const memory of [{}, options]) {
    const { stable, summary } = fractionalStability(system, memory);
    if (!stable) throw new MorError('unstable', `The model is ${summary}. It has no steady state.`);
  }
  return subtract(fractionalDcGain(system, options), fractionalDcGain(system));
}
