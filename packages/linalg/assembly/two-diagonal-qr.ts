// Implicit QR sweeps on a symmetric tridiagonal and on a bidiagonal matrix, with diagonal d and off-diagonal e.
// A sweep runs from index `first` to index `last` in either direction, and logs one rotation for each step.
import { bytes, entry, setEntry } from './memory';
import { hypot } from './vector';

/** A few rounding errors: within a cluster, the shifts are no better than that. */
const EPSILON = 4 * f64.EPSILON;
/** Relative to the largest entry; squares of anything larger do not underflow. */
const NEGLIGIBLE = 1e-150;

/** Where the unreduced block that ends at index `high` starts. The link above it is set to zero. */
export function splitTwoDiagonals(d: i32, e: i32, high: i32): i32 {
  for (let i = high - 1; i >= 0; i--) {
    const link = entry(e + i);
    if (link * link <= EPSILON * EPSILON * abs(entry(d + i) * entry(d + i + 1)) || abs(link) < NEGLIGIBLE) {
      setEntry(e + i, 0);
      return i + 1;
    }
  }
  return 0;
}

/** Writes an entry for `replayRotations`, and returns the place of the next. The log 0 keeps nothing. */
function record(log: i32, first: i32, second: i32, c: f64, s: f64): i32 {
  if (log === 0) return 0;
  store<i32>(bytes(log), first);
  store<i32>(bytes(log), second, 4);
  setEntry(log + 1, c);
  setEntry(log + 2, s);
  return log + 3;
}

export function sweepTridiagonal(d: i32, e: i32, first: i32, last: i32, log: i32): void {
  const step = last > first ? 1 : -1;
  // From here on, entry i of e joins i to i + step.
  if (step < 0) e--;
  const coupling = entry(e + last - step);
  const half = (entry(d + last - step) - entry(d + last)) / 2;
  const root = hypot(half, coupling);
  const shift = entry(d + last) - coupling * (coupling / (half < 0 ? half - root : half + root));
  let x = entry(d + first) - shift;
  let bulge = entry(e + first);
  for (let i = first; i !== last; i += step) {
    const next = i + step;
    const r = hypot(x, bulge);
    const c = r === 0 ? 1 : x / r;
    const s = r === 0 ? 0 : bulge / r;
    if (i !== first) setEntry(e + i - step, r);
    const t = (entry(d + next) - entry(d + i)) * s + 2 * c * entry(e + i);
    setEntry(d + i, entry(d + i) + s * t);
    setEntry(d + next, entry(d + next) - s * t);
    setEntry(e + i, (x = c * t - entry(e + i)));
    if (next !== last) {
      bulge = s * entry(e + next);
      setEntry(e + next, c * entry(e + next));
    }
    log = record(log, i, next, c, s);
  }
}

/** The smaller singular value of [[f, g], [0, h]], for f, h ≥ 0. */
function smallerSingularValue(f: f64, g: f64, h: f64): f64 {
  return (2 * f * h) / (hypot(f + h, g) + hypot(f - h, g));
}

/** One sweep on a matrix of size n. */
export function sweepBidiagonal(n: i32, d: i32, e: i32, first: i32, last: i32, left: i32, right: i32): void {
  const step = last > first ? 1 : -1;
  if (step < 0) e--;
  // Read backwards the matrix is its own transpose, so the sides swap.
  let columns = step > 0 ? right : left;
  let rows = step > 0 ? left : right;
  const shift = smallerSingularValue(
    abs(entry(d + last - step)),
    entry(e + last - step),
    abs(entry(d + last)),
  );
  let smallest = shift;
  for (let i = first; i !== last + step; i += step) smallest = min(smallest, abs(entry(d + i)));
  // Without a shift nothing cancels (Demmel and Kahan, 1990), and a zero on the diagonal moves to the end.
  const corner = entry(d + first);
  const shifted = 100 * <f64>n * smallest > abs(corner);

  let f = shifted ? (corner - shift) * (1 + shift / corner) : 0;
  let g = entry(e + first);
  for (let i = first; i !== last; i += step) {
    const next = i + step;
    const diagonal = entry(d + i);
    const link = entry(e + i);
    // With no shift, row i is parallel to (f, g) in the row above, and unlike that one it never vanishes early.
    const x = shifted ? f : diagonal;
    const y = shifted ? g : link;
    let r = hypot(x, y);
    let c = r === 0 ? 1 : x / r;
    let s = r === 0 ? 0 : y / r;
    if (i !== first) setEntry(e + i - step, c * f + s * g);
    columns = record(columns, i, next, c, s);
    f = c * diagonal + s * link;
    const upper = shifted ? c * link - s * diagonal : 0;
    const lower = c * entry(d + next);
    g = s * entry(d + next);

    setEntry(d + i, (r = hypot(f, g)));
    c = r === 0 ? 1 : f / r;
    s = r === 0 ? 0 : g / r;
    rows = record(rows, i, next, c, s);
    setEntry(e + i, (f = c * upper + s * lower));
    setEntry(d + next, c * lower - s * upper);
    if (next !== last) {
      g = s * entry(e + next);
      setEntry(e + next, c * entry(e + next));
    }
  }
}
