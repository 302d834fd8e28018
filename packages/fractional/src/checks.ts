import { MorError } from '@mor/linalg';
import { requireWholeNumber } from '@mor/lti/internal';

/** The most samples or coefficients that one call computes. */
const MAX_SAMPLES = 2 ** 26;

/** Throws unless the value is a whole number from `least` to {@link MAX_SAMPLES}. */
export function requireCount(value: number, name: string, least: number = 0): void {
  requireWholeNumber(value, name, least);
  if (value > MAX_SAMPLES) {
    throw new MorError('too-large', `${name} is ${value}, above the limit of ${MAX_SAMPLES}.`);
  }
}

/** Throws unless 0 < α < 2, the range in which a fractional system can be stable. */
export function requireAlpha(alpha: number, name: string = 'alpha'): void {
  if (typeof alpha === 'number' && alpha > 0 && alpha < 2) return;
  throw new MorError(
    'invalid-argument',
    `${name} must be a number strictly between 0 and 2, but is ${alpha}. Split a higher order over several states.`,
  );
}

/** Throws unless the value is a list of finite numbers. */
export function requireFiniteList(values: ArrayLike<number>, name: string): void {
  if (typeof values !== 'object' || typeof values?.length !== 'number') {
    throw new MorError('invalid-argument', `${name} must be an array of numbers.`);
  }
  for (let i = 0; i < values.length; i++) {
    if (Number.isFinite(values[i])) continue;
    throw new MorError('not-finite', `${name} holds ${values[i]} at index ${i}; it must be a finite number.`);
  }
}
