import {
  type Complex,
  type ComplexMatrix,
  complexSolve,
  type DenseMatrix,
  MorError,
  resolventProducts,
  type RunOptions,
} from '@mor/linalg';
import { unlessBreakdown } from '@mor/linalg/internal';
import { type DirectResponse, schurForm } from '@mor/lti';
import { checkpoint, magnitudeOf, type Testimony } from '@mor/lti/internal';
import { memoryLength, type MemoryOptions } from '../calculus/coefficients.js';
import { characteristicMatrix, operatorSymbol, symbolAtFrequency } from '../calculus/symbol.js';
import { requireFiniteList } from '../checks.js';
import {
  type FractionalStateSpace,
  inSymbol,
  requireFractional,
  requireSampled,
} from './fractional-state-space.js';
import { type FractionalWitness, fractionalWitness } from './witness.js';

/** A quick response is checked at its peak and at this many frequencies spread over the list. */
const SPOT_CHECKS = 6;
/** The share of the peak gain to which they must agree with direct solves. */
const AGREEMENT = 1e-10;
/** The relative error of a computed symbol: it takes a power, a sine and a cosine. */
const SYMBOL_ROUNDING = 4 * Number.EPSILON;

/**
 * G = C (diag(wᵢ) − A)⁻¹ B + D at each frequency ω in rad/s. In discrete time wᵢ = z (1 − 1/z)^αᵢ at
 * z = exp(jωh), or its finite sum for a finite memory; in continuous time wᵢ = (jω)^αᵢ.
 * A long list takes a quicker route than {@link fractionalDirectResponse}, if spot checks against that agree.
 */
export function fractionalFrequencyResponse(
  system: FractionalStateSpace,
  frequencies: ArrayLike<number>,
  options: MemoryOptions = {},
): ComplexMatrix[] {
  const angles = normalized(system, frequencies);
  const witness = fractionalWitness(system, options);
  const quick =
    angles.length > SPOT_CHECKS && unlessBreakdown(() => responseAt(quickForm(system), angles, options));
  if (quick && isConfirmed(quick, (k) => witness.at(angles[k]))) return quick;
  return angles.map((angle) => testimonyAt(witness, angle).value);
}

/**
 * {@link fractionalFrequencyResponse} by a refined solve on the matrices as given at each frequency, with an estimate
 * of its error. That includes what the rounding of wᵢ does near a resonance.
 */
export function fractionalDirectResponse(
  system: FractionalStateSpace,
  frequencies: ArrayLike<number>,
  options: RunOptions = {},
): DirectResponse {
  const angles = normalized(system, frequencies);
  const witness = fractionalWitness(system);
  const found = angles.map((angle, iteration) => {
    checkpoint(options, { stage: 'frequency response', iteration });
    const { value, error } = testimonyAt(witness, angle);
    const beside = testimonyAt(witness, angle, 1 + SYMBOL_ROUNDING).value;
    return { value, error: error + magnitudeOf(value.minus(beside)) };
  });
  return { values: found.map(({ value }) => value), errors: found.map(({ error }) => error) };
}

/** The steady-state gain, by a direct solve: D − C A⁻¹ B with full or normalised memory. A plain finite memory shifts it. */
export function fractionalDcGain(system: FractionalStateSpace, options: MemoryOptions = {}): DenseMatrix {
  return fractionalFrequencyResponse(system, [0], options)[0].re;
}

/** The response in the coordinates given, unchecked, at frequencies in rad/sample or for a continuous model in rad/s. */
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
    throw infiniteResponse(cause);
  }
}

/** The testimony at a frequency. A characteristic root there is an error. */
export function testimonyAt(witness: FractionalWitness, frequency: number, stretch?: number): Testimony {
  const found = witness.at(frequency, stretch);
  if (found) return found;
  throw infiniteResponse();
}

function infiniteResponse(cause?: unknown): MorError {
  return new MorError(
    'singular',
    'The response is infinite: the model has a characteristic root at one of the frequencies (at 0 if A is singular). Leave that frequency out.',
    { cause },
  );
}

function normalized(system: FractionalStateSpace, frequencies: ArrayLike<number>): number[] {
  requireFractional(system);
  requireFiniteList(frequencies, 'The list of frequencies');
  return Array.from(frequencies, (omega) => omega * (system.sampleTime || 1));
}

/** Only states of one order can be mixed, as a Schur form does. */
function quickForm(system: FractionalStateSpace): FractionalStateSpace {
  if (typeof system.alpha !== 'number') return system;
  const { A, B, C } = schurForm(inSymbol(system));
  return { ...system, A, B, C };
}

function isConfirmed(
  values: readonly ComplexMatrix[],
  truthAt: (k: number) => Testimony | undefined,
): boolean {
  const gains = values.map(magnitudeOf);
  const peak = gains.reduce((best, gain, k) => (gain > gains[best] ? k : best), 0);
  const spread = Array.from({ length: SPOT_CHECKS }, (_, k) =>
    Math.round((k * (values.length - 1)) / (SPOT_CHECKS - 1)),
  );
  return [peak, ...spread].every((k) => {
    const truth = truthAt(k);
    return truth && magnitudeOf(values[k].minus(truth.value)) <= AGREEMENT * gains[peak];
  });
}
