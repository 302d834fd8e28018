// Root counts by the argument principle. Each step is short enough, by a bound on the symbol's variation,
// that no turn can be missed.
import {
  addIdentity,
  balance,
  Complex,
  complexLu,
  ComplexMatrix,
  type DenseMatrix,
  identity,
  MorError,
  oneNorm,
  scaleColumns,
} from '@mor/linalg';
import { characteristicMatrix, type OperatorSymbol } from '../calculus/symbol.js';

const MAX_STEPS = 200_000;
/** The relative change of its entries under which a matrix must stay regular: some hundred roundings. */
const ENTRY_CHANGE = 1e-13;

/** How often a contour winds round a point, and the least distance met on the way. */
export interface Winding {
  /** `null` if the contour passes within the tolerance of the point. */
  readonly turns: number | null;
  readonly distance: number;
}

/** The winding of the closed contour w(exp(jθ)) of a difference symbol round one point. */
export function windingNumber(symbol: OperatorSymbol, point: Complex, tolerance: number): Winding {
  let distance = Infinity;
  const sweep = (centre: Complex, from: number, to: number): number => {
    const [u, v] = [from, to].map((angle) => Complex.subtract(symbol.at(angle), centre));
    const [first, second] = [Complex.abs(u), Complex.abs(v)];
    distance = Math.min(distance, first, second);
    if (to - from < 1e-15) distance = 0;
    if (distance <= tolerance) return 0;
    // The factor 8 is not needed for the count: it makes the least distance accurate to 1%.
    if (first + second > 8 * symbol.variation(from, to)) return Complex.arg(Complex.divide(v, u));
    return sweep(centre, from, (from + to) / 2) + sweep(centre, (from + to) / 2, to);
  };
  // The lower half of the contour mirrors the upper one.
  const angle = sweep(point, 0, Math.PI) + sweep(Complex.conjugate(point), 0, Math.PI);
  return { turns: distance <= tolerance ? null : Math.round(angle / (2 * Math.PI)), distance };
}

/**
 * The change in the argument of det(diag(wᵢ) − A) as the frequency runs from 0 to `end`, or `null` if the
 * matrix comes near a singular one: within about `least`, or within `common` and by rounding its entries.
 */
export function determinantPhase(
  A: DenseMatrix,
  symbols: readonly OperatorSymbol[],
  end: number,
  { common, least }: { readonly common: number; readonly least: number },
): number | null {
  const symbolsAt = (frequency: number): Complex[] => symbols.map((symbol) => symbol.at(frequency));
  let phase = 0;
  for (let from = 0, steps = 0; from < end; steps++) {
    if (steps === MAX_STEPS) {
      throw new MorError(
        'no-convergence',
        `The stability sweep took ${MAX_STEPS} steps to reach the frequency ${from}: A is far from normal. Use better-conditioned state coordinates.`,
      );
    }
    const w = symbolsAt(from);
    const factors = complexLu(characteristicMatrix(A, w));
    const inverse = solveUnlessSingular(() => factors.solve(identity(A.rows)));
    if (!inverse) return null;
    // A diagonal similarity changes no determinant, so the bound may use the best scaling.
    const { matrix: sizes } = balance(inverse.magnitude());
    const reach = symbols.map((_, j) => Math.hypot(...sizes.columnData(j)));
    const isWithin = (distance: number): boolean => !(Math.max(...reach) * distance < 1);
    if (isWithin(least) || (isWithin(common) && !(ENTRY_CHANGE * entrywiseCondition(A, inverse) < 1)))
      return null;

    const changeUpTo = (to: number): number =>
      Math.hypot(...symbols.map((symbol, j) => reach[j] * symbol.variation(from, to)));
    let to = end;
    while (changeUpTo(to) > 0.6) to = from + (to - from) * 0.49;
    if (to === from) return null;
    const change = symbolsAt(to).map((value, j) => Complex.subtract(value, w[j]));
    phase += phaseOfStep(inverse, change);
    from = to;
  }
  return phase;
}

/** A bound on the spectral radius of |inverse| |A|. Unlike a norm of the inverse, it stays small for a stiff model. */
function entrywiseCondition(A: DenseMatrix, inverse: ComplexMatrix): number {
  return oneNorm(balance(inverse.magnitude().mmul(A.clone().abs())).matrix);
}

/** arg det(I + E) for E = inverse · diag(change). With ‖E‖_F ≤ 0.6 it lies within 0.45 of Im trace E. */
function phaseOfStep(inverse: ComplexMatrix, change: Complex[]): number {
  const [real, imaginary] = (['re', 'im'] as const).map((part) => {
    const factors = change.map((value) => value[part]);
    return inverse.map((matrix) => scaleColumns(matrix, factors));
  });
  const E = real.plus(imaginary.times(Complex.of(0, 1)));
  const principal = Complex.arg(complexLu(new ComplexMatrix(addIdentity(E.re, 1), E.im)).determinant);
  return principal + 2 * Math.PI * Math.round((E.im.trace() - principal) / (2 * Math.PI));
}

function solveUnlessSingular(solve: () => ComplexMatrix): ComplexMatrix | null {
  try {
    return solve();
  } catch (error) {
    if (error instanceof MorError && error.code === 'singular') return null;
    throw error;
  }
}
