import { Complex } from '@mor/linalg';
import { type DirectSolver, refineEigenvalue, roundingSensitivity } from '@mor/linalg/internal';
import type { StateSpace } from '../model/state-space.js';
import { pencilSolver } from '../response/witness.js';
import { atDepth, distance, distanceTo, stabilityDepth } from './boundary.js';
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
/** A point is a pole, for all that computed entries can tell, if their rounding changes a solution there this much. */
const SINGULAR = 1e-3;

/** What a closer look at a pole has shown. */
interface Finding {
  /** Absent if the route's verdict stands. */
  readonly verdict?: PoleVerdict;
  /** Where the pole belongs, if the route has put it on the wrong side or next to the boundary. */
  readonly depth?: number;
}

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
  const solver = pencilSolver(given);
  const examined = [...poles.keys()]
    .filter((i) => poles[i].im >= 0)
    .sort((i, j) => Math.abs(depthOf(poles[i])) - Math.abs(depthOf(poles[j])))
    .filter((i, rank) => !resolved[i] || rank < suspects)
    .slice(0, Math.max(LEAST_LOCATED, BUDGET / solver.cost(4)));
  for (const i of examined) {
    const pole = poles[i];
    const { verdict = verdicts[i], depth } = examine(solver, route, i);
    const moved = depth === undefined ? pole : atDepth(pole, sampleTime, depth);
    [verdicts[i], poles[i]] = [verdict, moved];
    A.set(i, i, moved.re);
    if (pole.im === 0) continue;
    [verdicts[i + 1], poles[i + 1]] = [mirrored(verdict), Complex.conjugate(moved)];
    const stretch = moved.im / pole.im;
    A.set(i + 1, i + 1, moved.re);
    A.set(i, i + 1, stretch * A.get(i, i + 1)).set(i + 1, i, stretch * A.get(i + 1, i));
  }
  return { system: { ...route.system, A }, poles, margin, verdicts };
}

function examine(solver: DirectSolver, route: Triangularization, index: number): Finding {
  const { poles, margin, system } = route;
  const { sampleTime } = system;
  const pole = poles[index];
  const gap = distanceTo(poles.toSpliced(index, 1), pole);
  const found = refineEigenvalue(solver, pole, Number.EPSILON * Complex.abs(pole) || margin || 1e-100);
  if (!found) return multiplePole(solver, route, pole, gap);
  const [computed, depth] = [pole, found.value].map((value) => stabilityDepth(value, sampleTime));
  const moved = distance(found.value, pole);
  // From a poor estimate the iteration can find another pole.
  const least = moved < Math.max(gap, Math.abs(depth), margin) / 2 ? found.radius : Infinity;
  if (!(ISOLATION * COMPUTED.roundings * least < gap)) {
    const finding = multiplePole(solver, route, pole, gap);
    if (finding.verdict) return finding;
  }

  const radius = Math.max(least, Math.min(COMPUTED.roundings * least, COMPUTED.share * gap));
  if (Math.abs(depth) > radius)
    return { verdict: { side: sideAt(depth) }, ...(computed / depth < 0.5 && { depth }) };
  if (!(ISOLATION * radius < gap)) return {};
  // The error of the Rayleigh quotient is of second order, but for the rounding of the pole itself.
  const accuracy = least / 1e3 + least ** 2 / gap + Number(sampleTime > 0) * Number.EPSILON;
  const onBoundary = { point: atDepth(found.value, sampleTime), radius: radius + moved };
  // Put exactly there, it stays marginal in a reduced model that keeps it.
  const snaps = Math.abs(computed) <= margin && ISOLATION * margin < gap;
  return {
    verdict: { side: depth <= accuracy ? 'marginal' : 'undecided', onBoundary },
    ...(snaps && { depth: 0 }),
  };
}

/** Finds a pole marginal if it is a copy of a multiple one on the boundary. Rounding scatters those, but not their mean. */
function multiplePole(
  solver: DirectSolver,
  { poles, margin, system }: Triangularization,
  pole: Complex,
  gap: number,
): Finding {
  const radius = SCATTER.reach * Math.max(gap < Infinity ? gap : 0, margin);
  const copies = poles.filter((other) => distance(other, pole) <= radius);
  const mean = Complex.scale(copies.reduce(Complex.add), 1 / copies.length);
  const point = atDepth(
    Math.abs(mean.im) <= SCATTER.mean * radius ? Complex.of(mean.re) : mean,
    system.sampleTime,
  );
  const isCentred = distance(point, mean) <= Math.max(SCATTER.mean * gap, margin);
  if (!isCentred || roundingSensitivity(solver, point) < SINGULAR) return {};
  return { verdict: { side: 'marginal', onBoundary: { point, radius } } };
}

function mirrored({ side, onBoundary }: PoleVerdict): PoleVerdict {
  return { side, onBoundary: onBoundary && { ...onBoundary, point: Complex.conjugate(onBoundary.point) } };
}

function sideAt(depth: number): PoleVerdict['side'] {
  return depth > 0 ? 'stable' : 'unstable';
}
