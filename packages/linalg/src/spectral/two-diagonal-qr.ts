// The implicit QR iterations on a symmetric tridiagonal and on a bidiagonal matrix. A sweep runs from
// the large end of a block to the small one, which keeps the small values of a graded matrix accurate.
import { MorError } from '../errors.js';
import { nearestPowerOfTwo } from '../matrix/norms.js';
import type { TwoDiagonals } from '../orthogonal/condensed-forms.js';
import { hypot } from '../orthogonal/householder.js';
import type { RotationLog } from '../orthogonal/rotation-log.js';

/** A few rounding errors: within a cluster, the shifts are no better than that. */
const EPSILON = 4 * Number.EPSILON;
/** Relative to the largest entry; squares of anything larger do not underflow. */
const NEGLIGIBLE = 1e-150;

/** One sweep from index `first` to index `last`, in either direction. */
type Sweep = (first: number, last: number) => void;

/** Sweeps over unreduced blocks until the off-diagonal vanishes. */
function iterate({ diagonal: d, offDiagonal: e }: TwoDiagonals, sweep: Sweep): void {
  const largest = (peak: number, value: number): number => Math.max(peak, Math.abs(value));
  const unit = nearestPowerOfTwo(e.reduce(largest, d.reduce(largest, 0)));
  for (const values of [d, e]) for (let i = 0; i < values.length; i++) values[i] /= unit;
  const splits = (i: number): boolean =>
    e[i] * e[i] <= EPSILON * EPSILON * Math.abs(d[i] * d[i + 1]) || Math.abs(e[i]) < NEGLIGIBLE;

  let downward = true;
  for (let high = d.length - 1, previousLow = d.length, budget = 60 * d.length; high > 0;) {
    let low = high;
    while (low > 0 && !splits(low - 1)) low--;
    if (low > 0) e[low - 1] = 0;
    if (low === high) {
      high--;
      continue;
    }
    if (budget-- === 0)
      throw new MorError(
        'no-convergence',
        `The QR iteration did not converge on a matrix of size ${d.length}.`,
      );
    if (high < previousLow) downward = Math.abs(d[low]) >= Math.abs(d[high]);
    previousLow = low;
    if (downward) sweep(low, high);
    else sweep(high, low);
  }
  for (let i = 0; i < d.length; i++) d[i] *= unit;
}

/** Leaves the eigenvalues on the diagonal, unsorted. The logged rotations multiply to the eigenvectors. */
export function diagonalizeTridiagonal(matrix: TwoDiagonals, log?: RotationLog): void {
  const { diagonal: d, offDiagonal: e } = matrix;
  iterate(matrix, (first, last) => {
    const step = Math.sign(last - first);
    // e[i + ahead] joins i to i + step.
    const ahead = step > 0 ? 0 : -1;
    const coupling = e[last - step + ahead];
    const half = (d[last - step] - d[last]) / 2;
    const shift = d[last] - coupling * (coupling / (half + (half < 0 ? -1 : 1) * hypot(half, coupling)));
    let x = d[first] - shift;
    let bulge = e[first + ahead];
    for (let i = first; i !== last; i += step) {
      const r = hypot(x, bulge);
      const c = r === 0 ? 1 : x / r;
      const s = r === 0 ? 0 : bulge / r;
      if (i !== first) e[i - step + ahead] = r;
      const t = (d[i + step] - d[i]) * s + 2 * c * e[i + ahead];
      d[i] += s * t;
      d[i + step] -= s * t;
      x = e[i + ahead] = c * t - e[i + ahead];
      if (i + step !== last) {
        bulge = s * e[i + step + ahead];
        e[i + step + ahead] *= c;
      }
      log?.push(i, i + step, c, s);
    }
  });
}

/** The smaller singular value of [[f, g], [0, h]]. */
function smallerSingularValue(f: number, g: number, h: number): number {
  const [a, b] = [Math.abs(f), Math.abs(h)];
  return (2 * a * b) / (hypot(a + b, g) + hypot(a - b, g));
}

/** Leaves the singular values on the diagonal, signed and unsorted. The logs multiply to the singular vectors. */
export function diagonalizeBidiagonal(matrix: TwoDiagonals, left?: RotationLog, right?: RotationLog): void {
  const { diagonal: d, offDiagonal: e } = matrix;
  iterate(matrix, (first, last) => {
    const step = Math.sign(last - first);
    const ahead = step > 0 ? 0 : -1;
    // Read backwards the matrix is its own transpose, so the sides swap.
    const [columns, rows] = step > 0 ? [right, left] : [left, right];
    const shift = smallerSingularValue(d[last - step], e[last - step + ahead], d[last]);
    let smallest = Infinity;
    for (let i = first; i !== last + step; i += step) smallest = Math.min(smallest, Math.abs(d[i]));
    // Without a shift nothing cancels (Demmel and Kahan, 1990), and a zero on the diagonal moves to the end.
    const shifted = 100 * d.length * Math.min(shift, smallest) > Math.abs(d[first]);

    let f = shifted ? (d[first] - shift) * (1 + shift / d[first]) : 0;
    let g = e[first + ahead];
    for (let i = first; i !== last; i += step) {
      const link = i + ahead;
      // With no shift, row i is parallel to (f, g) in the row above, and unlike that one it never vanishes early.
      const x = shifted ? f : d[i];
      const y = shifted ? g : e[link];
      let r = hypot(x, y);
      let c = r === 0 ? 1 : x / r;
      let s = r === 0 ? 0 : y / r;
      if (i !== first) e[link - step] = c * f + s * g;
      columns?.push(i, i + step, c, s);
      f = c * d[i] + s * e[link];
      const upper = shifted ? c * e[link] - s * d[i] : 0;
      const lower = c * d[i + step];
      g = s * d[i + step];

      d[i] = r = hypot(f, g);
      c = r === 0 ? 1 : f / r;
      s = r === 0 ? 0 : g / r;
      rows?.push(i, i + step, c, s);
      e[link] = f = c * upper + s * lower;
      d[i + step] = c * lower - s * upper;
      if (i + step !== last) {
        g = s * e[link + step];
        e[link + step] *= c;
      }
    }
  });
}
