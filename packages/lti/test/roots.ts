import { Complex, type Random } from '@mor/linalg';

/** Real roots and conjugate pairs, a fifth of them in the right half-plane, with sizes between two powers of ten. */
export function randomRoots(random: Random, count: number, low: number, high: number): Complex[] {
  const roots: Complex[] = [];
  while (roots.length < count) {
    const size = (random.uniform() < 0.2 ? 1 : -1) * 10 ** (low + (high - low) * random.uniform());
    const root = Complex.polar(size, 0.3 + 1.2 * random.uniform());
    const isPair = count - roots.length > 1 && random.uniform() < 0.5;
    roots.push(...(isPair ? [root, Complex.conjugate(root)] : [Complex.of(size)]));
  }
  return roots;
}

/** The product of two polynomials. */
export function times(a: number[], b: number[]): number[] {
  return Array.from({ length: a.length + b.length - 1 }, (_, k) =>
    a.reduce((sum, value, i) => sum + value * (b[k - i] ?? 0), 0),
  );
}

/** The monic polynomial with these roots. */
export function fromRoots(roots: readonly (number | Complex)[]): number[] {
  return roots
    .map((root) => (typeof root === 'number' ? Complex.of(root) : root))
    .filter(({ im }) => im >= 0)
    .map(({ re, im }) => (im > 0 ? [1, -2 * re, re * re + im * im] : [1, -re]))
    .reduce(times, [1]);
}
