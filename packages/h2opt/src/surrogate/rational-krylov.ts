import {
  Complex,
  type ComplexMatrix,
  type DenseMatrix,
  frobeniusNorm,
  MorError,
  resolventProducts,
  seededRandom,
  subtract,
  transposeTimes,
  vstack,
} from '@mor/linalg';
import { attempt } from '@mor/linalg/internal';
import { type RunOptions, type StateSpace } from '@mor/lti';
import { checkpoint } from '@mor/lti/internal';
import { distance } from '../engine/poles.js';
import { type Limit, logarithm } from '../focus/limit.js';
import type { Operator } from '../operator/operator.js';
import { type Candidate, candidatesFor, firstShifts } from './shifts.js';
import { Subspace } from './subspace.js';
import { type ProjectedSide, triangularProjection } from './triangular-projection.js';

/** How far to grow a space. */
export interface GrowthOptions extends RunOptions {
  readonly limit?: Limit;
  /** The relative error of the response at which to stop. */
  readonly tolerance: number;
  readonly maxSize: number;
  /** A further reason to stop. */
  readonly enough?: (growth: Growth) => boolean;
  /** Approximate the whole state, from the inputs only, instead of the outputs from both sides. */
  readonly wholeState?: boolean;
}

/** A space, with the largest relative error seen at its last shifts before they were added. */
export interface Growth {
  readonly space: Subspace;
  readonly error: number;
}

const probes = 6;
/** Below this, an error that no longer falls is the rounding of the solves. */
const roundingLevel = 1e-8;

/**
 * A rational Krylov space on which the projected model matches the large one in a band, on a window or
 * everywhere. Each round solves at the shifts with the largest residuals, and so also sees the true error there.
 */
export function rationalKrylov(system: StateSpace, operator: Operator, options: GrowthOptions): Growth {
  const { limit, tolerance, maxSize, wholeState } = options;
  const { discrete } = operator;
  const pointOf = (shift: Complex): Complex => (discrete ? Complex.exp(shift) : shift);
  const probe = seededRandom(1).matrix(system.states, probes);
  const outputs = system.C.transpose();
  const observed = wholeState ? probe : outputs;
  const inputProbes = probed(operator, system.B, probe);
  const outputProbes = wholeState ? undefined : probed(operator.dual, outputs, probe);
  let [level, error, slowRounds] = [0, Infinity, 0];

  const solveAt = (shift: Complex): ComplexMatrix[] => {
    const solved = attempt(() => [
      operator.solve(pointOf(shift), system.B),
      ...(wholeState ? [] : [operator.dual.solve(pointOf(shift), outputs)]),
    ]);
    // A shift on a pole is passed over: its neighbours bring the same direction.
    return solved instanceof MorError ? [] : solved;
  };
  const columns = (solutions: ComplexMatrix[]): DenseMatrix[] =>
    solutions.flatMap(({ re, im }) => (im.data.some(Boolean) ? [re, im] : [re]));

  const seeds = firstShifts(system, operator, limit).flatMap(solveAt);
  let space = Subspace.empty(system, operator).with(probe.sliceColumns(0, 0), ...columns(seeds));
  for (
    let round = 1;
    space.size > 0 && space.size < maxSize && error > tolerance && slowRounds < 2;
    round++
  ) {
    const form = triangularProjection(space);
    const poles = form.eigenvalues.map((pole) => (discrete ? logarithm(pole) : pole));
    const candidates = candidatesFor(poles, discrete, limit);
    const points = candidates.map(({ shift }) => pointOf(shift));
    const right = residuals(form.input, inputProbes, observed, points);
    const left = outputProbes && residuals(form.output(), outputProbes, null, points);
    const scores = candidates.map(
      ({ weight, reach }, k) => (right[k].size * (left?.[k].size ?? 1) * weight) / reach,
    );

    const block = system.inputs + (wholeState ? 0 : system.outputs);
    const chosen = choose(candidates, scores, Math.max(2, Math.floor(space.size / (4 * block))));
    let worst = 0;
    const solutions = chosen.flatMap((k) => {
      const solved = solveAt(candidates[k].shift);
      if (solved.length === 0) return [];
      const response = solved[0].map((part) => transposeTimes(observed, part));
      level = Math.max(level, candidates[k].weight * size(response));
      worst = Math.max(worst, candidates[k].weight * size(response.minus(right[k].response)));
      return solved;
    });
    const previous = { space, error };
    space = solutions.length > 0 ? space.with(...columns(solutions)) : space;
    error = worst / (level || 1);
    checkpoint(options, { stage: 'rational Krylov projection', iteration: round, residual: error });
    slowRounds = error < roundingLevel && error > previous.error / 2 ? slowRounds + 1 : 0;
    if (space === previous.space || options.enough?.({ space, error })) break;
  }
  return { space, error: space.size === system.states || space.size === 0 ? 0 : error };
}

/** A state equation as the probes P see it: Eᵀ P, Aᵀ P and Pᵀ B. */
type Probed = Readonly<Record<'E' | 'A' | 'B', DenseMatrix>>;

function probed({ dual }: Operator, B: DenseMatrix, probe: DenseMatrix): Probed {
  return { E: dual.mass(probe), A: dual.times(probe), B: transposeTimes(probe, B) };
}

/** At each point: the size of the residual (s E − A) U x − B as the probes see it, and the observed U x. */
function residuals(
  { A: As, B: Bs, seenBy }: ProjectedSide,
  { E, A, B }: Probed,
  observed: DenseMatrix | null,
  points: Complex[],
): { size: number; response: ComplexMatrix }[] {
  const [EU, AU] = [E, A].map(seenBy);
  // s x = As x + Bs turns the residual into the output of a state-space model.
  const rows = vstack(subtract(EU.mmul(As), AU), ...(observed ? [seenBy(observed)] : []));
  const constant = subtract(EU.mmul(Bs), B);
  return resolventProducts(As, Bs, rows, points).map((value) => ({
    size: size(value.map((part) => part.slice(0, probes)).plus(constant)),
    response: value.map((part) => part.slice(probes, part.rows)),
  }));
}

/** The highest scores, where each choice lowers those of its neighbours. */
function choose(candidates: readonly Candidate[], scores: readonly number[], count: number): number[] {
  const left = scores.map((score) => (Number.isFinite(score) ? score : Number.MAX_VALUE));
  const chosen: number[] = [];
  while (chosen.length < Math.min(count, candidates.length)) {
    const best = left.indexOf(Math.max(...left));
    chosen.push(best);
    candidates.forEach(({ shift, reach }, k) => {
      const gap = distance(shift, candidates[best].shift);
      left[k] *= (gap / (gap + reach + candidates[best].reach)) ** 4;
    });
    for (const k of chosen) left[k] = -1;
  }
  return chosen;
}

function size({ re, im }: ComplexMatrix): number {
  return Math.hypot(frobeniusNorm(re), frobeniusNorm(im));
}
