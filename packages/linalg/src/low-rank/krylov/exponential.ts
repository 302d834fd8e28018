import { Complex } from '../../complex.js';
import { inverse } from '../../factor/solve.js';
import { MorError } from '../../errors.js';
import { expm } from '../../functions/exponential.js';
import { addIdentity, scale, subtract } from '../../matrix/arithmetic.js';
import type { DenseMatrix } from '../../matrix/dense-matrix.js';
import { frobeniusNorm } from '../../matrix/norms.js';
import { checkpoint } from '../../progress.js';
import type { Pencil } from '../../sparse/pencil.js';
import { type IterationOptions, stoppingRule, requireStateRows } from '../options.js';
import { factorNear, Subspace } from './subspace.js';

/** The Krylov steps allowed for one interval of time, before it is halved. */
const STEPS_PER_INTERVAL = 48;

/**
 * `exp(t E⁻¹A) E⁻¹B` at each of the times: the state after an impulse. Shift-and-invert Arnoldi (van den
 * Eshof and Hochbruck, 2006), whose speed does not depend on stiffness; fast oscillations make it take
 * shorter intervals. A need not be stable. The defaults are an error of about 1e-10 of the larger of the
 * result and E⁻¹B in each interval, and 5000 solves for each time.
 */
export function exponentialAction(
  pencil: Pencil,
  B: DenseMatrix,
  times: readonly number[],
  options: IterationOptions = {},
): DenseMatrix[] {
  requireStateRows(pencil, B, 'B');
  if (!times.every((time, i) => Number.isFinite(time) && time >= (times[i - 1] ?? 0)))
    throw new MorError('invalid-argument', 'The times must be finite, not negative and in rising order.');
  const { tolerance, maxIterations } = stoppingRule(options, { tolerance: 1e-10, maxIterations: 5000 });
  let state = pencil.solveE(B);
  let inverted: ShiftInvert | undefined;
  return times.map((time, i) => {
    let left = time - (times[i - 1] ?? 0);
    for (let interval = left, steps = 0; left > 0; steps += STEPS_PER_INTERVAL) {
      if (steps >= maxIterations) {
        throw new MorError(
          'no-convergence',
          `The response could not be followed to t = ${time} in ${maxIterations} solves: it oscillates too fast or ` +
            `overflows near t = ${(time - left).toPrecision(3)}. Ask for a shorter time, or raise maxIterations.`,
        );
      }
      checkpoint(options, { stage: 'matrix exponential', iteration: steps, residual: left / time });
      // Any pole within a small factor of 10 / interval does equally well.
      if (!inverted || Math.abs(Math.log((inverted.pole * interval) / 10)) > 0.6)
        inverted = shiftInvert(pencil, 10 / interval);
      const next = advance(inverted, state, Math.min(interval, left), tolerance);
      if (next) [state, left] = [next, left - interval];
      else interval /= 2;
    }
    return state.clone();
  });
}

/** The operator (A − pole E)⁻¹ E. */
interface ShiftInvert {
  readonly pole: number;
  readonly apply: (X: DenseMatrix) => DenseMatrix;
}

function shiftInvert(pencil: Pencil, pole: number): ShiftInvert {
  const { point, factors } = factorNear(pencil, Complex.of(pole), Complex.of(pole / 10));
  return { pole: point.re, apply: (X) => factors.solve(pencil.timesE(X)).re };
}

/** The state after `time`, unless the steps for one interval do not suffice. */
function advance(
  { pole, apply }: ShiftInvert,
  state: DenseMatrix,
  time: number,
  tolerance: number,
): DenseMatrix | undefined {
  const space = new Subspace(apply, state);
  let previous: DenseMatrix | undefined;
  for (let step = 1, added = space.size; step <= STEPS_PER_INTERVAL; step++) {
    added = space.extend(space.latestImages(added));
    if (added > 0 && step % 6 !== 0) continue;
    const next = projectedFlow(space, pole, time);
    const change = next && previous ? frobeniusNorm(subtract(next, space.padded(previous))) : Infinity;
    if (next && (added === 0 || change <= tolerance * Math.max(frobeniusNorm(next), frobeniusNorm(state))))
      return space.lift(next);
    if (added === 0) break;
    previous = next;
  }
  return undefined;
}

/** A stray Ritz value can make the small problem singular or overflow; a later step removes it. */
function projectedFlow(space: Subspace, pole: number, time: number): DenseMatrix | undefined {
  try {
    const flow = expm(scale(addIdentity(inverse(space.projected), pole), time)).mmul(space.origin);
    return flow.data.every(Number.isFinite) ? flow : undefined;
  } catch (error) {
    if (error instanceof MorError && (error.code === 'singular' || error.code === 'overflow'))
      return undefined;
    throw error;
  }
}
