import type { Complex } from '@mor/linalg';

/** Rising angles from `low` to `high`: a logarithmic grid, refined around the resonances of the given poles. */
export function angleGrid(
  low: number,
  high: number,
  perDecade: number,
  poles: readonly Complex[] = [],
): number[] {
  const steps = Math.max(16, Math.ceil(perDecade * Math.log10(high / low)));
  const angles = Array.from({ length: steps }, (_, i) => low * (high / low) ** (i / steps));
  for (const { re, im } of poles.filter((pole) => pole.im > 0)) {
    const width = Math.max(Math.abs(1 - Math.hypot(re, im)), 1e-9);
    for (const offset of [-3, -1, -0.3, 0.3, 1, 3]) angles.push(Math.atan2(im, re) + offset * width);
  }
  return [...angles.filter((angle) => angle >= low && angle < high), high].sort((a, b) => a - b);
}
