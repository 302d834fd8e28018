import { attempt } from '@mor/linalg/internal';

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
