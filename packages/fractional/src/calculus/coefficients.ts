import { MorError } from '@mor/linalg';
import { requireCount } from '../checks.js';

/** How much of the past a fractional difference sees. */
export interface MemoryOptions {
  /** The number J of past samples. Default: all of them. */
  readonly memory?: number;
  /** Divides c₁ … c_J by N = −(c₁ + … + c_J), so that a finite memory keeps the steady state. */
  readonly normalized?: boolean;
}

/**
 * The Grünwald-Letnikov coefficients c₀ … c_last of (1 − 1/z)^α, that is cⱼ = (−1)ʲ binom(α, j).
 * Any real α serves; a negative one gives those of a fractional sum. Their partial sums are the
 * coefficients of α − 1.
 */
export function grunwaldCoefficients(alpha: number, last: number): Float64Array {
  if (!Number.isFinite(alpha)) {
    throw new MorError('invalid-argument', `alpha must be a finite number, but is ${alpha}.`);
  }
  requireCount(last, 'The index of the last coefficient');
  const coefficients = new Float64Array(last + 1);
  coefficients[0] = 1;
  for (let j = 1; j <= last; j++) coefficients[j] = (coefficients[j - 1] * (j - 1 - alpha)) / j;
  if (!Number.isFinite(coefficients[last])) {
    throw new MorError('overflow', `The coefficients of order ${alpha} overflow before index ${last}.`);
  }
  return coefficients;
}

/** The memory J of the options, checked; `Infinity` when it is full. */
export function memoryLength({ memory = Infinity }: MemoryOptions): number {
  if (memory !== Infinity) requireCount(memory, 'memory', 1);
  return memory;
}

/**
 * F = c₀ + … + c_J, the difference of a constant 1. It is 0 for full and for normalised memory;
 * the normalising factor of a finite memory is N = 1 − F.
 */
export function memoryResidual(alpha: number, options: MemoryOptions): number {
  const memory = memoryLength(options);
  return memory === Infinity || options.normalized ? 0 : grunwaldCoefficients(alpha - 1, memory)[memory];
}

/** The coefficients that a memory uses, up to index `last` or to the end of the memory. */
export function memoryCoefficients(
  alpha: number,
  options: MemoryOptions,
  last: number = Infinity,
): Float64Array {
  const memory = memoryLength(options);
  const coefficients = grunwaldCoefficients(alpha, Math.min(memory, last));
  if (!options.normalized) return coefficients;
  const factor = 1 - memoryResidual(alpha, { memory });
  if (factor === 0) {
    throw new MorError('invalid-argument', `A memory of ${memory} cannot be normalised at order ${alpha}.`);
  }
  return coefficients.map((value, j) => (j === 0 ? value : value / factor));
}
