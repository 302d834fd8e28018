import { sweepPoints, type Range } from './calculus.js';
import { determinantAngle } from './elimination.js';
import { type Linear, symbolOf } from './linear.js';
import { Matrix } from './matrix.js';

/** A step along the frequencies, and the angle by which det(w I − A) turns on it. */
export interface PhaseStep {
  readonly to: number;
  readonly turn: number;
}

/**
 * Follows det(w I − A) through a range, in steps on which it turns little. It turns by π across a resonance,
 * however sharp, so the steps crowd round every one.
 */
export function phaseSteps(model: Linear, range: Range): PhaseStep[] {
  const negated = Matrix.from(model.A).scaled(-1);
  const sample = (at: number) => ({ at, angle: determinantAngle(negated.shifted(symbolOf(model, at))) });
  function between(from: ReturnType<typeof sample>, to: typeof from): PhaseStep[] {
    const turn = Math.atan2(Math.sin(to.angle - from.angle), Math.cos(to.angle - from.angle));
    if (Math.abs(turn) < 0.5 || to.at - from.at < 1e-13 * to.at) return [{ to: to.at, turn }];
    const middle = sample((from.at + to.at) / 2);
    return [...between(from, middle), ...between(middle, to)];
  }
  const samples = sweepPoints(range).map(sample);
  return samples.slice(1).flatMap((to, k) => between(samples[k], to));
}

/** Frequencies, from one end of the range to the other, that resolve the resonances of the model. */
export function resolvingPoints(model: Linear, range: Range): number[] {
  return [range[0], ...phaseSteps(model, range).map(({ to }) => to)];
}
