import { MorError } from '@mor/linalg';

/** The most samples or coefficients that one call computes. */
export const MAX_SAMPLES: number = 2 ** 26;

/** Throws unless the value is a whole number from `least` to {@link MAX_SAMPLES}. */
export function requireCount(value: number, name: string, least: number = 0): void {
  if (!Number.isInteger(value) || value < least) {
    throw new MorError(
      'invalid-argument',
      `${name} must be a whole number from ${least} up, but is ${value}.`,
    );
  }
  if (value > MAX_SAMPLES) {
    throw new MorError('too-large', `${name} is ${value}, above the limit of ${MAX_SAMPLES}.`);
  }
}

/** Throws unless the value is a finite number above zero. */
export function requirePositive(value: number, name: string): void {
  if (Number.isFinite(value) && value > 0) return;
  throw new MorError('invalid-argument', `${name} must be a finite number above 0, but is ${value}.`);
}

/** Throws unless 0 < α < 2, the range in which a fractional system can be stable. */
export function requireAlpha(alpha: number, name: string = 'alpha'): void {
  if (typeof alpha === 'number' && alpha > 0 && alpha < 2) return;
  throw new MorError(
    'invalid-argument',
    `${name} must be a number strictly between 0 and 2, but is ${alpha}. Split a higher order over several states.`,
  );
}
