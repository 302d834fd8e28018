import { grunwaldCoefficients } from '@mor/fractional';
import { Complex, convolve, MorError } from '@mor/linalg';
import { requirePositive, requireWholeNumber } from '@mor/lti/internal';
import { type FopidInput, type FopidParameters, resolveParameters } from './parameters.js';

/** The controller with its whole memory: the reference for every approximation. */
export interface ExactFopid {
  readonly parameters: FopidParameters;
  /** C at `z = exp(j · frequency · sampleTime)`, for a frequency above 0 in rad/s. */
  response(frequency: number): Complex;
  /** The first `samples` values of the response to a unit pulse. */
  impulseResponse(samples: number): Float64Array;
  /** The output for a sequence of errors, from rest, in O(N log N). */
  simulate(errors: ArrayLike<number>): Float64Array;
}

/** The exact controller `C(z) = kp + ki q^(−λ) + kd q^μ` with `q = (1 − 1/z) / sampleTime`. */
export function exactFopid(input: FopidInput): ExactFopid {
  const parameters = resolveParameters(input);
  const { sampleTime } = parameters;
  const impulseResponse = (samples: number): Float64Array => {
    requireWholeNumber(samples, 'The number of samples');
    return powerSeries(powersOf(parameters), sampleTime, samples - 1);
  };
  return {
    parameters,
    response(frequency) {
      requirePositive(frequency, 'The frequency');
      return exactResponse(parameters, frequency * sampleTime);
    },
    impulseResponse,
    simulate: (errors) => convolve(impulseResponse(errors.length || 1), errors, errors.length),
  };
}

/** A sum of terms `gain · q^exponent`. */
export type Powers = readonly (readonly [gain: number, exponent: number])[];

/** The coefficients of z⁰ … z^(−last) in the sum. */
export function powerSeries(powers: Powers, sampleTime: number, last: number): Float64Array {
  const taps = new Float64Array(last + 1);
  for (const [gain, exponent] of powers) {
    if (gain === 0) continue;
    const factor = gain * sampleTime ** -exponent;
    if (!Number.isFinite(factor))
      throw new MorError(
        'overflow',
        `The gain ${gain} over the sample time ${sampleTime} to the power ${exponent} exceeds the range of a double. Rescale the units.`,
      );
    const coefficients = grunwaldCoefficients(exponent, last);
    for (let j = 0; j <= last; j++) taps[j] += factor * coefficients[j];
  }
  return taps;
}

/** The sum at `z = exp(jθ)`. */
export function powerResponse(powers: Powers, sampleTime: number, theta: number): Complex {
  // 1 − 1/z without the cancellation of 1 − cos θ.
  const q = Complex.of((2 * Math.sin(theta / 2) ** 2) / sampleTime, Math.sin(theta) / sampleTime);
  return powers.reduce(
    (sum, [gain, exponent]) => Complex.add(sum, Complex.scale(Complex.pow(q, exponent), gain)),
    Complex.of(0),
  );
}

/** C at `z = exp(jθ)`. */
export function exactResponse(parameters: FopidParameters, theta: number): Complex {
  return powerResponse(powersOf(parameters), parameters.sampleTime, theta);
}

/** C as a sum of powers. */
export function powersOf({ kp, ki, kd, lambda, mu }: FopidParameters): Powers {
  return [
    [kp, 0],
    [ki, -lambda],
    [kd, mu],
  ];
}
