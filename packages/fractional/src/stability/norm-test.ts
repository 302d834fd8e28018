import { addIdentity, type DenseMatrix, MorError, oneNorm, spectralNorm } from '@mor/linalg';
import { memoryCoefficients, type MemoryOptions } from '../calculus/coefficients.js';
import { commonOrder, type FractionalStateSpace, requireSampled } from '../model/fractional-state-space.js';

/** Options of {@link normTest}. */
export interface NormTestOptions extends MemoryOptions {
  /** The induced matrix norm: 1, 2 (the default) or `Infinity`. */
  readonly norm?: number;
}

/** The outcome of {@link normTest}. */
export interface NormTest {
  /** True proves stability. False proves nothing. */
  readonly certified: boolean;
  /** ‖A + (α/N) I‖. */
  readonly norm: number;
  readonly threshold: number;
}

const NORMS = new Map<number, (A: DenseMatrix) => number>([
  [1, oneNorm],
  [2, spectralNorm],
  [Infinity, (A) => oneNorm(A.transpose())],
]);

/**
 * The sufficient test ‖A + (α/N) I‖ < min(α/N, 2 − α/N) of Stanisławski and Latawiec (2013), where N is the
 * normalising factor of the memory, or 1. It needs no eigenvalues, and depends on the state coordinates.
 */
export function normTest(system: FractionalStateSpace, options: NormTestOptions = {}): NormTest {
  requireSampled(system, 'normTest');
  const alpha = commonOrder(system, 'normTest');
  const normOf = NORMS.get(options.norm ?? 2);
  if (!normOf)
    throw new MorError('invalid-argument', `norm must be 1, 2 or Infinity, but is ${options.norm}.`);
  const shift = -memoryCoefficients(alpha, options, 1)[1];
  const norm = normOf(addIdentity(system.A, shift));
  const threshold = Math.min(shift, 2 - shift);
  return { certified: norm < threshold, norm, threshold };
}
