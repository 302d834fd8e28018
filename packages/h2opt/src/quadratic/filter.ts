import { Complex, DenseMatrix, identity, type MatrixLike, MorError, scale } from '@mor/linalg';
import { requireFinite, requireSquare } from '@mor/linalg/internal';
import type { Band } from '@mor/lti';
import { bandOperator, normalizedBand, requireWholeNumber } from '@mor/lti/internal';
import type { Limit } from '../focus/limit.js';
import { spectralWeighting, sum } from '../focus/weighting.js';
import { DenseOperator } from '../operator/dense-operator.js';

/** A pole of v(s) with the residue of v(s) v(−s) there. */
interface Term {
  readonly pole: Complex;
  readonly residue: Complex;
}

/**
 * The band as a Butterworth filter v with this many states: `F K ≈ Σ c (−q I − A)⁻¹ K` over its poles q. The shifts
 * never change, so their factorisations serve every iteration. The error falls like 1 / states².
 */
export function filteredLimit(interval: readonly [number, number], states: number): Limit {
  const terms = filterTerms(interval, states);
  const weighting = spectralWeighting((operator, K) => {
    const solves = terms.map(
      ({ pole, residue }) => operator.solve(Complex.scale(pole, -1), K).times(residue).re,
    );
    return sum([operator.mass(sum(solves)), scale(K, interval[1] === Infinity ? 0.5 : 0)]);
  });
  return { kind: 'band', interval, weighting };
}

/**
 * F, the real matrix with which `A P + P Aᵀ + F B Bᵀ + B Bᵀ Fᵀ = 0` gives the Gramian of a band: exact, or
 * approximated by a Butterworth filter with `filterOrder` states.
 */
export function bandMatrix(
  A: MatrixLike,
  options: { readonly band: Band; readonly filterOrder?: number },
): DenseMatrix {
  const matrix = DenseMatrix.from(A, 'A');
  requireSquare(matrix, 'A');
  requireFinite(matrix, 'A');
  const interval = normalizedBand(options?.band, 0);
  const { filterOrder } = options;
  if (filterOrder === undefined || (interval[0] === 0 && interval[1] === Infinity))
    return bandOperator(matrix, interval, false);
  return filteredLimit(interval, filterOrder).weighting.images(
    new DenseOperator(matrix, false),
    identity(matrix.rows),
  )[0];
}

/** One term for each real pole and each pair; that of a pair counts twice. */
function filterTerms([low, high]: readonly [number, number], states: number): Term[] {
  requireWholeNumber(states, 'filterOrder');
  const bandPass = low > 0 && high < Infinity;
  if (bandPass && states % 2 === 1)
    throw new MorError(
      'invalid-argument',
      `A band-pass filter has an even number of states, but filterOrder is ${states}.`,
    );
  const order = bandPass ? states / 2 : states;
  return Array.from({ length: Math.ceil(order / 2) }, (_, k) => {
    const real = 2 * k + 1 === order;
    const p = real ? Complex.of(-1) : Complex.polar(1, (Math.PI * (2 * k + order + 1)) / (2 * order));
    // The prototype has the residue −p / 2n at p, which the change of variable divides by its slope.
    const residue = Complex.scale(p, (real ? -0.5 : -1) / order);
    return transformed(p, low, high).map(({ pole, slope }) => ({
      pole,
      residue: Complex.divide(residue, slope),
    }));
  }).flat();
}

/** The points that the low-pass, high-pass or band-pass change of variable takes to p, with its slope there. */
function transformed(p: Complex, low: number, high: number): { pole: Complex; slope: Complex }[] {
  if (low === 0) return [{ pole: Complex.scale(p, high), slope: Complex.of(1 / high) }];
  if (high === Infinity)
    return [
      { pole: Complex.divide(Complex.of(low), p), slope: Complex.scale(Complex.multiply(p, p), -1 / low) },
    ];
  const half = Complex.scale(p, (high - low) / 2);
  const square = Complex.subtract(Complex.multiply(half, half), Complex.of(low * high));
  // A double pole is moved apart.
  const root = Complex.sqrt(
    Complex.abs(square) > 1e-10 * low * high ? square : Complex.of(1e-10 * low * high),
  );
  return [root, Complex.scale(root, -1)].map((offset) => {
    const pole = Complex.add(half, offset);
    return { pole, slope: Complex.divide(Complex.scale(offset, 2 / (high - low)), pole) };
  });
}
