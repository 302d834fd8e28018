import { type ErrorCode, MorError } from '@mor/linalg';

const numericalTrouble: readonly ErrorCode[] = [
  'singular',
  'not-positive-definite',
  'not-finite',
  'overflow',
  'no-solution',
  'no-convergence',
];

/** The value, or the error if the numbers did not allow it. Errors of any other kind pass through. */
export function attempt<T>(compute: () => T): T | MorError {
  try {
    return compute();
  } catch (error) {
    if (error instanceof MorError && numericalTrouble.includes(error.code)) return error;
    throw error;
  }
}

/** The cost, or infinity if it cannot be computed. */
export function costOrInfinity(compute: () => number): number {
  const cost = attempt(compute);
  return typeof cost === 'number' && Number.isFinite(cost) ? cost : Infinity;
}

/** A function that computes its value once for each object, and forgets it with the object. */
export function oncePer<Key extends object, T>(compute: (key: Key) => T): (key: Key) => T {
  const known = new WeakMap<Key, T>();
  return (key) => {
    if (!known.has(key)) known.set(key, compute(key));
    return known.get(key) as T;
  };
}
