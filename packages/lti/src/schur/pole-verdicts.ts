import { Complex, seededRandom } from '@mor/linalg';
import { type DirectSolver, refinedSolve, refineEigenvalue, unlessBreakdown } from '@mor/linalg/internal';
import { lazy } from '../model/reusable.js';
import type { StateSpace } from '../model/state-space.js';
import { pencilSolver } from '../response/witness.js';
import { atDepth, distanceTo, stabilityDepth } from './boundary.js';
import type { Triangularization } from './routes.js';

/** Where a pole stands. */
export interface PoleVerdict {
  /** `marginal` is on the boundary; `undecided` may be on either side of it. */
  readonly side: 'stable' | 'unstable' | 'marginal' | 'undecided';
  /** Set if the pole is on the boundary to rounding: the point there, and how far its computed copies may lie from it. */
  readonly onBoundary?: { readonly point: Complex; readonly radius: number };
}

/** A Schur form whose poles have been judged. */
export interface JudgedForm extends Pick<Triangularization, 'system' | 'poles' | 'margin'> {
  /** One for each pole. */
  readonly verdicts: readonly PoleVerdict[];
}

/** The budget for locating poles, in the units of `DirectSolver.cost`, and the least number that is located. */
const BUDGET = 2e6;
const LEAST_LOCATED = 4;
/** A pole is simple if its neighbours are this many times as far away as rounding can move it. */
const ISOLATION = 10;
/**
 * Entries that were computed carry many roundings. So many are allowed for, where that is a small share of the way to
 * the next pole: the model is then most likely meant to have its pole on the boundary.
 */
const COMPUTED = { roundings: 64, share: 1e-4 };
/** The scattered copies of a multiple pole lie within this many gaps of each, and their mean within this share of one. */
const SCATTER = { reach: 4, mean: 0.01 };

/**
 * Judges each pole of a route by its own sensitivity. Those that the route leaves in doubt, and at least `suspects`
 * of the nearest to the boundary, are located anew by direct solves on the given matrices.
 */
export function judgePoles(given: StateSpace, route: Triangularization, suspects: number = 0): JudgedForm {
  const { resolved, margin } = route;
  const { sampleTime } = given;
  const depthOf = (pole: Complex): number => stabilityDepth(pole, sampleTime);
  const poles = [...route.poles];
  const verdicts = poles.map((pole, i): PoleVerdict => ({
    side: resolved[i] ? sideAt(depthOf(pole)) : 'undecided',
  }));
  if (suspects === 0 && resolved.every(Boolean)) return { system: route.system, poles, margin, verdicts };

  const A = route.system.A.clone();
  const solver = lazy(() => pencilSolver(given));
  const affordable = Math.max(LEAST_LOCATED, BUDGET / solver().cost(4));
  const examined = [...poles.keys()]
    .filter((i) => poles[i].im >= 0)
    .sort((i, j) => Math.abs(depthOf(poles[i])) - Math.abs(depthOf(poles[j])))
    .filter((i, rank) => !resolved[i] || rank < suspects)
    .slice(0, affordable);
  for (const i of examined) {
    const { verdict = verdicts[i], depth } = examine(solver(), route, i, sampleTime);
    const pole = poles[i];
    const moved = depth === undefined ? pole : atDepth(pole, sampleTime, depth);
    const members = pole.im > 0 ? [i, i + 1] : [i];
    members.forEach((j, k) => {
      const { side, onBoundary } = verdict;
      const mirrored = onBoundary && k > 0 && { ...onBoundary, point: Complex.conjugate(onBoundary.point) };
      [verdicts[j], poles[j]] =
        k > 0
          ? [mirrored ? { side, onBoundary: mirrored } : verdict, Complex.conjugate(moved)]
          : [verdict, moved];
      A.set(j, j, moved.re);
      if (members.length > 1) A.set(j, members[1 - k], (A.get(j, members[1 - k]) * moved.im) / pole.im);
    });
  }
  return { system: { ...route.system, A }, poles, margin, verdicts };
}

/** The verdict on a pole, unless the route's stands; and the depth that it should have, unless it stays. */
function examine(
  solver: DirectSolver,
  { poles, margin }: Triangularization,
  index: number,
  sampleTime: number,
): { verdict?: PoleVerdict; depth?: number } {
  const pole = poles[index];
  const computed = stabilityDepth(pole, sampleTime);
  const gap = distanceTo(poles.toSpliced(index, 1), pole);
  const found = refineEigenvalue(solver, pole, Number.EPSILON * Complex.abs(pole) || margin || 1e-100);
  const depth = found ? stabilityDepth(found.value, sampleTime) : computed;
  // From a poor estimate the iteration can find another pole.
  const isSame = found && distanceTo([found.value], pole) < Math.max(gap, Math.abs(depth), margin) / 2;
  const least = isSame ? found.radius : Infinity;
  const radius = Math.max(least, Math.min(COMPUTED.roundings * least, COMPUTED.share * gap));
  if (Math.abs(depth) > radius)
    return { verdict: { side: sideAt(depth) }, ...(computed / depth < 0.5 && { depth }) };

  if (ISOLATION * radius < gap && found) {
    // The error of the Rayleigh quotient is of second order, but for the rounding of the pole itself.
    const accuracy = least / 1e3 + least ** 2 / gap + Number(sampleTime > 0) * Number.EPSILON;
    const onBoundary = {
      point: atDepth(found.value, sampleTime),
      radius: radius + distanceTo([found.value], pole),
    };
    // Put exactly there, it stays marginal in a reduced model that keeps it.
    const snaps = Math.abs(computed) <= margin && ISOLATION * margin < gap;
    return {
      verdict: { side: depth <= accuracy ? 'marginal' : 'undecided', onBoundary },
      ...(snaps && { depth: 0 }),
    };
  }

  // Rounding scatters a multiple pole, but hardly moves the mean of its copies.
  const reach = SCATTER.reach * Math.max(gap, margin);
  const copies = poles.filter((other) => distanceTo([other], pole) <= reach);
  const mean = Complex.scale(copies.reduce(Complex.add), 1 / copies.length);
  const point = atDepth(Math.abs(mean.im) <= SCATTER.mean * reach ? Complex.of(mean.re) : mean, sampleTime);
  const isCentred = distanceTo([point], mean) <= Math.max(SCATTER.mean * gap, margin);
  return isCentred && isSingularAt(solver, point)
    ? { verdict: { side: 'marginal', onBoundary: { point, radius: reach } } }
    : {};
}

function sideAt(depth: number): PoleVerdict['side'] {
  return depth > 0 ? 'stable' : 'unstable';
}

function isSingularAt(solver: DirectSolver, point: Complex): boolean {
  const probe = seededRandom(1).matrix(solver.matrices[0].rows, 1);
  return !unlessBreakdown(() => refinedSolve(solver.factor([Complex.of(-1), point]), probe))?.converged;
}
