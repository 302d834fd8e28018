// One margin for all f-poles is too wide for the slow ones of a stiff model, and too narrow for the clustered roots of
// a polynomial. Those that it leaves in doubt are located anew on the given matrix, each with a margin of its own.
import { Complex, eigenvalues, scale } from '@mor/linalg';
import { refineEigenvalue } from '@mor/linalg/internal';
import { distanceTo, lazy, pencilSolver, schurRealization } from '@mor/lti/internal';
import { type FractionalStateSpace, inSymbol } from '../model/fractional-state-space.js';

/** An f-pole with what is known of its place. */
export interface LocatedPole {
  readonly value: Complex;
  /** Within this distance of the boundary, its side is in doubt. */
  readonly tolerance: number;
  /** Within this distance it lies on the boundary. None if it could not be located so well. */
  readonly accuracy?: number;
}

/** The budget for locating f-poles, in the units of `DirectSolver.cost`, and the least number that is located. */
const BUDGET = 2e6;
const LEAST_LOCATED = 4;
/** Up to this size the eigenvalues are computed again from entries that are rounded anew, by this factor. */
const SECOND_OPINION = { states: 300, factor: 1.1 };
/** An f-pole is in doubt within this many times the difference of the two computations. */
const SAFETY = 10;
/** Where that difference is this share of the gap to the next, it may be one of the scattered copies of a multiple one. */
const SCATTERED = 1e-3;
/** Such copies surround the true f-pole within this many gaps. */
const SCATTER_GAPS = 5;
/** Entries that were computed carry many roundings. So many are allowed for, within the common margin. */
const ROUNDINGS = 64;
/** The share of its size to which an f-pole is compared with the boundary, whose points are rounded too. */
const BOUNDARY_ROUNDING = 8 * Number.EPSILON;

/** The f-poles by the confirmed Schur form. One that is 0 to rounding is given as 0. */
export function settledFPoles(system: FractionalStateSpace): Complex[] {
  const { poles, verdicts } = schurRealization(inSymbol(system));
  return poles.map((pole, i) => {
    const { side, onBoundary } = verdicts[i];
    return side === 'marginal' && onBoundary?.point.im === 0 ? Complex.of(0) : pole;
  });
}

/** Locates the f-poles that lie within the common margin of the boundary, or within what rounding is seen to do to them. */
export function locateFPoles(
  system: FractionalStateSpace,
  poles: readonly Complex[],
  common: number,
  marginOf: (pole: LocatedPole) => number,
): LocatedPole[] {
  const { A, states } = system;
  const { factor } = SECOND_OPINION;
  const others =
    states <= SECOND_OPINION.states
      ? eigenvalues(scale(A, factor)).map((pole) => Complex.scale(pole, 1 / factor))
      : poles;
  const solver = lazy(() => pencilSolver(inSymbol(system)));
  let located = 0;
  const locate = (value: Complex, index: number): LocatedPole => {
    if (value.re === 0 && value.im === 0) return { value, tolerance: common, accuracy: 0 };
    const [change, gap] = [distanceTo(others, value), distanceTo(poles.toSpliced(index, 1), value)];
    const scatter = change > SCATTERED * gap ? SCATTER_GAPS * gap : 0;
    const rough = { value, tolerance: Math.max(common, SAFETY * change, scatter) };
    const margin = marginOf({ value, tolerance: common });
    if (Math.abs(margin) > rough.tolerance) return rough;
    // Copies that all lie inside have the true f-pole inside, whereas one that lies outside proves nothing.
    const unlocated = scatter > 0 && margin > 0 ? { value, tolerance: Math.max(common, 2 * change) } : rough;
    if (located++ >= Math.max(LEAST_LOCATED, BUDGET / solver().cost(4))) return unlocated;
    const found = refineEigenvalue(solver(), value, Number.EPSILON * Complex.abs(value));
    if (!found || found.radius > Math.max(common, gap / SAFETY)) return unlocated;
    // From a poor estimate the iteration can find another f-pole.
    if (distanceTo([found.value], value) > Math.max(gap / 2, found.radius)) return unlocated;
    const accuracy = BOUNDARY_ROUNDING * Complex.abs(value);
    const tolerance = Math.max(accuracy, found.radius, Math.min(ROUNDINGS * found.radius, common));
    return { value: found.value, tolerance, ...(found.radius <= common && { accuracy }) };
  };
  return poles.flatMap((value, index) => {
    if (value.im < 0) return [];
    const pole = locate(value, index);
    return value.im > 0 ? [pole, { ...pole, value: Complex.conjugate(pole.value) }] : pole;
  });
}
