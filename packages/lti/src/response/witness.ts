import { Complex, ComplexMatrix, type DenseMatrix, frobeniusNorm, sparseIdentity, zeros } from '@mor/linalg';
import { DirectSolver, refinedSolve, unlessBreakdown } from '@mor/linalg/internal';
import { lazy } from '../model/reusable.js';
import type { StateSpace } from '../model/state-space.js';

/** A value of a transfer function, with its accuracy in the Frobenius norm. */
export interface Testimony {
  readonly value: ComplexMatrix;
  /** An estimate of its error, for the entries exactly as they are stored. */
  readonly error: number;
  /** About what one more rounding of those entries would change. */
  readonly sensitivity: number;
}

/**
 * A transfer function by refined solves on the matrices as given. It shares no scaling, ordering or factorisation with
 * the methods and the meter, so it can vouch for their figures.
 */
export interface Witness {
  /** None at a point that is a pole to working precision. */
  at(point: Complex): Testimony | undefined;
  /** Of one point, in the units of `DirectSolver.cost`. */
  readonly cost: number;
}

/** The share of a figure to which the witness must confirm it: a norm is printed to more digits than an error. */
export const AGREEMENT: Readonly<Record<'norm' | 'error', number>> = { norm: 1e-6, error: 1e-3 };

/** The solver for `A − s E` of a model. */
export function pencilSolver({ A, E, states }: StateSpace): DirectSolver {
  return new DirectSolver([A, E ?? sparseIdentity(states)]);
}

/** The witness of `C (sE − A)⁻¹ B + D`. It remembers the values that it has found. */
export function witnessOf(system: StateSpace): Witness {
  const solver = lazy(() => pencilSolver(system));
  const known = new Map<string, Testimony | undefined>();
  return {
    at(point) {
      const key = `${point.re} ${point.im}`;
      if (!known.has(key)) known.set(key, directValue(solver(), [Complex.of(-1), point], system));
      return known.get(key);
    },
    get cost() {
      return solver().cost(Math.min(system.inputs, system.outputs));
    },
  };
}

/** `C (Σ cₖ Mₖ)⁻¹ B + D` for the matrices of a solver, or none where that sum is singular to working precision. */
export function directValue(
  solver: DirectSolver,
  coefficients: readonly Complex[],
  { B, C, D }: { readonly B: DenseMatrix; readonly C: DenseMatrix; readonly D: DenseMatrix },
): Testimony | undefined {
  if (B.rows === 0) return { value: new ComplexMatrix(D.clone()), error: 0, sensitivity: 0 };
  // The cost grows with the number of right-hand sides, so the narrower side is solved for.
  const transposed = C.rows < B.columns;
  const [right, left] = transposed ? [C.transpose(), B.transpose()] : [B, C];
  const found = unlessBreakdown(() =>
    refinedSolve(solver.factor(coefficients), right, { C: left, transposed }),
  );
  if (!found?.converged) return undefined;
  const [re, im = zeros(re.rows, re.columns)] = found.value.map((part) =>
    transposed ? part.transpose() : part,
  );
  return {
    value: new ComplexMatrix(re, im).plus(D),
    error: found.error + Number.EPSILON * frobeniusNorm(D),
    sensitivity: found.sensitivity,
  };
}

/** The Frobenius norm of a complex matrix. */
export function magnitudeOf({ re, im }: ComplexMatrix): number {
  return Math.hypot(frobeniusNorm(re), frobeniusNorm(im));
}
