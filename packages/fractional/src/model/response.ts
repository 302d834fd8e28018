import {
  type Complex,
  type ComplexMatrix,
  complexSolve,
  type DenseMatrix,
  MorError,
  resolventProducts,
} from '@mor/linalg';
import { memoryLength, type MemoryOptions } from '../calculus/coefficients.js';
import { characteristicMatrix, operatorSymbol, symbolAtFrequency } from '../calculus/symbol.js';
import { requireFiniteList } from '../checks.js';
import { type FractionalStateSpace, requireFractional, requireSampled } from './fractional-state-space.js';

/**
 * G = C (diag(wᵢ) − A)⁻¹ B + D at each frequency ω in rad/s. In discrete time wᵢ = z (1 − 1/z)^αᵢ at
 * z = exp(jωh), or its finite sum for a finite memory; in continuous time wᵢ = (jω)^αᵢ.
 */
export function fractionalFrequencyResponse(
  system: FractionalStateSpace,
  frequencies: ArrayLike<number>,
  options: MemoryOptions = {},
): ComplexMatrix[] {
  requireFractional(system);
  requireFiniteList(frequencies, 'The list of frequencies');
  return responseAt(
    system,
    Array.from(frequencies, (omega) => omega * (system.sampleTime || 1)),
    options,
  );
}

/** The steady-state gain: D − C A⁻¹ B with full or normalised memory. A plain finite memory shifts it. */
export function fractionalDcGain(system: FractionalStateSpace, options: MemoryOptions = {}): DenseMatrix {
  return fractionalFrequencyResponse(system, [0], options)[0].re;
}

/** The response at frequencies in rad/sample, or in rad/s for a continuous model. */
export function responseAt(
  system: FractionalStateSpace,
  frequencies: readonly number[],
  options: MemoryOptions = {},
): ComplexMatrix[] {
  if (memoryLength(options) !== Infinity) requireSampled(system, 'A finite memory');
  const { A, B, C, D, alpha, sampleTime } = system;
  const symbolsOf = (order: number): Complex[] => {
    const symbol = operatorSymbol(order, sampleTime, options);
    return frequencies.map((frequency) => symbolAtFrequency(symbol, frequency));
  };
  try {
    if (typeof alpha === 'number')
      return resolventProducts(A, B, C, symbolsOf(alpha)).map((value) => value.plus(D));
    const symbols = alpha.map(symbolsOf);
    return frequencies.map((_, k) => {
      const matrix = characteristicMatrix(
        A,
        symbols.map((values) => values[k]),
      );
      return complexSolve(matrix, B)
        .map((part) => C.mmul(part))
        .plus(D);
    });
  } catch (cause) {
    if (!(cause instanceof MorError && cause.code === 'singular')) throw cause;
    throw new MorError(
      'singular',
      'The response is infinite: the model has a characteristic root at one of the frequencies (at 0 if A is singular). Leave that frequency out.',
      { cause },
    );
  }
}
