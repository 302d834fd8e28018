import { grunwaldCoefficients } from '@mor/fractional';
import { Complex, fft } from '@mor/linalg';
import { fftSize } from '@mor/linalg/internal';
import { sampledMaximum } from '@mor/lti/internal';
import { powerResponse, powerSeries } from '../design/exact.js';
import { type FopidInput, resolveProblem } from '../design/parameters.js';
import { factorIntegrators } from './firbt-family.js';

/** What cutting the filter `ki q^(m−λ) + kd q^(m+μ)` off costs. Divide by `|q|^m` for the controller. */
export interface FirTruncationError {
  /** The largest error over frequency, from a refined grid. */
  readonly peak: number;
  /** The sum of the moduli of the two tails, which no error exceeds. */
  readonly bound: number;
  /** The sum of the taps. The paper takes it for a bound, but the two tails can cancel in it. */
  readonly firIntegratorGain: number;
}

/** The error of {@link firbt} that is due to the length alone, which no order removes. */
export function firTruncationError(options: FopidInput & { readonly length?: number }): FirTruncationError {
  const { parameters, length } = resolveProblem(options);
  const { sampleTime } = parameters;
  const { powers } = factorIntegrators(parameters);
  const taps = powerSeries(powers, sampleTime, length);
  const distance = (theta: number, value: Complex): number =>
    Complex.abs(Complex.subtract(value, powerResponse(powers, sampleTime, theta)));
  const errorAt = (theta: number): number => {
    const delay = Complex.polar(1, -theta);
    return distance(
      theta,
      taps.reduceRight(
        (sum, tap) => Complex.add(Complex.multiply(sum, delay), Complex.of(tap)),
        Complex.of(0),
      ),
    );
  };
  const padded = new Float64Array(fftSize(4 * length));
  padded.set(taps);
  const { re, im } = fft(padded);
  const grid = Array.from({ length: padded.length / 2 + 1 }, (_, k) => (2 * Math.PI * k) / padded.length);
  const tail = ([gain, exponent]: (typeof powers)[number]): number =>
    exponent && Math.abs(gain * sampleTime ** -exponent * grunwaldCoefficients(exponent - 1, length)[length]);
  return {
    peak: sampledMaximum(
      errorAt,
      grid,
      grid.map((theta, k) => distance(theta, Complex.of(re[k], im[k]))),
    ).value,
    bound: powers.reduce((sum, power) => sum + tail(power), 0),
    firIntegratorGain: taps.reduce((sum, tap) => sum + tap),
  };
}
