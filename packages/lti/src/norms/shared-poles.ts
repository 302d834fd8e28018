import { Complex } from '@mor/linalg';
import { evaluateDense } from '../model/evaluate.js';
import { magnitudeOf } from '../response/witness.js';
import { distanceTo, stabilityDepth } from '../schur/boundary.js';
import { type SchurRealization, unstablePolesOf } from '../schur/realization.js';
import { nearestOf, type StableSplit, trySplit } from '../schur/split.js';

/** The stable remainder of a model that holds the unstable part of `full` unchanged; otherwise `null`. */
export function withoutSharedPart(
  reduced: SchurRealization,
  full: StableSplit<SchurRealization>,
): SchurRealization | null {
  const shared = full.unstable.poles;
  if (shared.length === 0 || reduced.poles.length < shared.length) return null;
  // Rounding may put a pole on the boundary to either side of it, so the poles are matched by distance.
  const ranked = [...reduced.poles].sort((a, b) => distanceTo(shared, a) - distanceTo(shared, b));
  const split = trySplit(reduced, nearestOf(ranked.slice(shared.length), ranked.slice(0, shared.length)));
  if (!split || unstablePolesOf(split.parts[0]).length > 0) return null;

  const { sampleTime } = reduced.system;
  const slowest = full.stable.poles.reduce(
    (least, pole) => Math.min(least, stabilityDepth(pole, sampleTime)),
    1,
  );
  const points = shared.map((pole) => {
    const radius = Math.max(slowest, Math.abs(stabilityDepth(pole, sampleTime)), 1e7 * full.unstable.margin);
    return Complex.add(pole, Complex.polar(radius, 0.7 + (sampleTime > 0 ? Complex.arg(pole) : 0)));
  });
  const [given, found, rest] = [full.unstable, split.parts[1], full.stable].map(({ system }) =>
    evaluateDense(system, points),
  );
  const agree = points.every(
    (_, k) =>
      magnitudeOf(given[k].minus(found[k])) <= 1e-7 * magnitudeOf(given[k]) + 1e-12 * magnitudeOf(rest[k]),
  );
  return agree ? split.parts[0] : null;
}
