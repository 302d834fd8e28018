import { DenseMatrix, identity, scale } from '@mor/linalg';
import { requireOrder, requireWholeNumber } from '@mor/lti/internal';
import type { FopidDesign } from '../design/assemble.js';
import { type FopidOptions, fractionalParts, maxFopidOrder, resolveProblem } from '../design/parameters.js';
import { assembleByTarget } from '../design/search.js';
import { decouple } from '../modal/decouple.js';
import type { Filter } from '../modal/terms.js';

/** Options of {@link tustinCfe}. */
export interface TustinCfeOptions extends FopidOptions {
  /** The states of the integral, in place of its share of `order`. */
  readonly integralOrder?: number;
  /** The states of the derivative, in place of its share of `order`. */
  readonly derivativeOrder?: number;
}

/**
 * For comparison: each `s^a` as a continued fraction of Tustin's `((2/h) (z − 1)/(z + 1))^a`, for λ and μ up
 * to 1. `order` counts all states (default 11); the integral gets the larger half. It has no integrator.
 */
export function tustinCfe(options: TustinCfeOptions): FopidDesign {
  const problem = resolveProblem(options);
  const parts = fractionalParts('tustin-cfe', problem.parameters, true);
  return assembleByTarget('tustin-cfe', problem, parts.length, (states) =>
    parts.map(([gain, exponent], index) => {
      const order =
        (gain === 'ki' ? options.integralOrder : options.derivativeOrder) ??
        Math.ceil((states - index) / parts.length);
      requireOrder(order, maxFopidOrder);
      return { gain, ...continuedFraction(gain === 'ki' ? -exponent : exponent, order, options.sampleTime) };
    }),
  );
}

/**
 * The approximant of `((1 − 1/z)/(1 + 1/z))^exponent` as polynomials in rising powers of 1/z. They are for
 * reference: at higher orders their rounding moves the poles.
 */
export function tustinCfePolynomials(
  exponent: number,
  order: number,
): { numerator: number[]; denominator: number[] } {
  requireWholeNumber(order, 'The order');
  let [previous, current] = [[1], [1, -exponent]];
  for (let j = 1; j < order; j++) {
    const older = previous;
    [previous, current] = [
      current,
      [...current, 0].map((entry, i) => entry + link(exponent, j) * (older[i - 2] ?? 0)),
    ];
  }
  return { numerator: current, denominator: current.map((entry, i) => (i % 2 ? -entry : entry)) };
}

const link = (exponent: number, j: number): number => (exponent ** 2 - j ** 2) / (4 * j ** 2 - 1);

/** `1 − 2a / (z + a + b₁ / (z + b₂ / …))` is the corner entry of the resolvent of a symmetric tridiagonal matrix. */
function continuedFraction(exponent: number, order: number, sampleTime: number): Filter {
  const size = Math.abs(exponent) === 1 ? 1 : order;
  const A = DenseMatrix.generate(size, size, (i, j) =>
    Math.abs(i - j) === 1 ? Math.sqrt(-link(exponent, Math.max(i, j))) : 0,
  );
  const gain = (2 / sampleTime) ** exponent;
  return decouple({
    A: A.set(0, 0, -exponent),
    B: identity(size, 1),
    C: scale(identity(1, size), -2 * exponent * gain),
    D: scale(identity(1), gain),
  });
}
