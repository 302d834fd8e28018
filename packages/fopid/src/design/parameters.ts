import { MorError } from '@mor/linalg';
import type { Band, RunOptions, StateSpace } from '@mor/lti';
import { normalizedBand, requirePositive, requireTarget, requireWholeNumber } from '@mor/lti/internal';
import type { Gains } from '../runtime.js';
import type { FopidMethod } from './method-names.js';

/** The longest memory, in samples, that a design accepts. */
export const maxFopidLength = 2_000_000;
/** The largest `order` that a design accepts. */
export const maxFopidOrder = 200;

const DEFAULT_LENGTH = 10_000;
const MAX_EXPONENT = 3;

/** The controller `C(z) = kp + ki q^(−λ) + kd q^μ`, where `q = (1 − 1/z) / sampleTime`. */
export interface FopidParameters extends Gains {
  /** The order of integration, above 0 and below 3. */
  readonly lambda: number;
  /** The order of differentiation, above 0 and below 3. */
  readonly mu: number;
  /** In seconds. */
  readonly sampleTime: number;
}

/** The parameters as a user gives them. A missing gain is 0; a missing λ or μ is 1. */
export type FopidInput = Partial<FopidParameters> & Pick<FopidParameters, 'sampleTime'>;

/** Options of every approximation. */
export interface FopidOptions extends FopidInput, RunOptions {
  /** The size of the controller; each method says what it counts. Give this or `tolerance`. */
  readonly order?: number;
  /** The largest relative error `|Cr / C − 1|` on the band. The least order that meets it is chosen. */
  readonly tolerance?: number;
  /** The memory L in samples. Default: 10,000, or what reaches a decade below `band` if that is more. */
  readonly length?: number;
  /** Where the error is measured, in rad/s. Default: from `10π / (L · sampleTime)` to the Nyquist frequency. */
  readonly band?: Band;
  /** With a plant, the result holds the closed loop of the exact and of the reduced controller. */
  readonly plant?: StateSpace;
}

/** A checked request. */
export interface Problem {
  readonly parameters: FopidParameters;
  readonly length: number;
  readonly band: Band;
  readonly options: FopidOptions;
}

/** Checks the parameters. The exponent of a zero gain is ignored, unless the gains are to change. */
export function resolveParameters(input: FopidInput, gainsChange: boolean = false): FopidParameters {
  requirePositive(input?.sampleTime, 'The sample time');
  const { kp = 0, ki = 0, kd = 0, sampleTime } = input;
  for (const [name, gain] of Object.entries({ kp, ki, kd })) {
    if (!Number.isFinite(gain))
      throw new MorError(
        'invalid-argument',
        `The gain ${name} must be a finite number, but is ${typeof gain === 'number' ? gain : `of type ${typeof gain}`}.`,
      );
  }
  if (!gainsChange && kp === 0 && ki === 0 && kd === 0) {
    throw new MorError('invalid-argument', 'All gains are zero. Give at least one of kp, ki and kd.');
  }
  const exponent = (name: 'lambda' | 'mu', gain: number): number => {
    const value = input[name] ?? 1;
    if (typeof value === 'number' && value > 0 && value < MAX_EXPONENT) return value;
    if (value === 0 && gain === 0 && !gainsChange) return 1;
    throw new MorError(
      'invalid-argument',
      `The order ${name} must lie above 0 and below ${MAX_EXPONENT}, but is ${value}.`,
    );
  };
  return { kp, ki, kd, lambda: exponent('lambda', ki), mu: exponent('mu', kd), sampleTime };
}

/** Checks the options and fills in the length and the band. */
export function resolveProblem(options: FopidOptions, gainsChange: boolean = false): Problem {
  const parameters = resolveParameters(options, gainsChange);
  const { sampleTime, lambda, mu } = parameters;
  if (options.tolerance !== undefined) requireTarget(options, maxFopidOrder);
  if (options.order !== undefined) {
    requireWholeNumber(options.order, 'The order');
    if (options.order > maxFopidOrder) {
      throw new MorError(
        'invalid-order',
        `The order ${options.order} exceeds the limit of ${maxFopidOrder}. About ten states usually suffice.`,
      );
    }
  }
  const angles = options.band && normalizedBand(options.band, sampleTime);
  if (angles?.[0] === 0) {
    throw new MorError(
      'invalid-argument',
      'The band must start above 0 rad/s: no finite memory is accurate down to zero frequency.',
    );
  }
  const length =
    options.length ?? Math.max(DEFAULT_LENGTH, angles ? Math.ceil((10 * Math.PI) / angles[0]) : 0);
  requireWholeNumber(length, 'The length', Math.ceil(lambda) + Math.ceil(mu));
  if (length > maxFopidLength) {
    const remedy = options.length === undefined ? 'Start the band higher' : 'Shorten it';
    throw new MorError(
      'too-large',
      `The length ${length} exceeds the limit of ${maxFopidLength} samples. ${remedy}; a longer sample time reaches the same frequency with fewer.`,
    );
  }
  const [low, high] = angles ?? [Math.PI * Math.min(10 / length, 0.5), Math.PI];
  return { parameters, length, band: [low / sampleTime, high / sampleTime], options };
}

/** A number in messages and comments. */
export function brief(value: number, digits: number = 3): string {
  return String(Number(value.toPrecision(digits)));
}

/** The terms whose gain is not zero, as that gain and its exponent. They must lie below 1 or, if `closed`, at it. */
export function fractionalParts(
  method: FopidMethod,
  parameters: FopidParameters,
  closed: boolean = false,
): ['ki' | 'kd', number][] {
  const parts = (
    [
      ['ki', 'lambda'],
      ['kd', 'mu'],
    ] as const
  ).filter(([gain]) => parameters[gain] !== 0);
  return parts.map(([gain, name]) => {
    const exponent = parameters[name];
    if (exponent < 1 || (closed && exponent === 1)) return [gain, exponent];
    throw new MorError(
      'unsupported',
      `${method} needs ${name} ${closed ? 'up to' : 'below'} 1, but it is ${exponent}. Use firbt.`,
    );
  });
}
