import { Complex } from '@mor/linalg';

/**
 * Ascending frequencies in [0, π] that resolve a response with the given poles: an even grid, fine enough
 * for that many delays, and more points at the resonances that it would miss.
 */
export function frequencyGrid(poles: readonly Complex[]): number[] {
  const intervals = Math.min(1024, 64 + 3 * poles.length);
  const even = Array.from({ length: intervals + 1 }, (_, k) => (Math.PI * k) / intervals);
  const resonant = poles.flatMap((pole) => {
    const width = Math.abs(1 - Complex.abs(pole));
    if (pole.im < 0 || width > (2 * Math.PI) / intervals) return [];
    return [-4, -1.5, -0.6, 0, 0.6, 1.5, 4].map((offset) => Complex.arg(pole) + offset * width);
  });
  return [...new Set([...even, ...resonant.filter((omega) => omega > 0 && omega < Math.PI)])].sort(
    (a, b) => a - b,
  );
}

/** The largest modulus in the list, or 0 if it is empty. */
export function largestModulus(poles: readonly Complex[]): number {
  return poles.reduce((largest, pole) => Math.max(largest, Complex.abs(pole)), 0);
}
