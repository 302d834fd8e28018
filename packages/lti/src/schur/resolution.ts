// A computed Schur form is that of a matrix within η of the given one. Rounding can thus have carried an eigenvalue
// across the boundary only along points z with ‖(zI − T)⁻¹‖ ≥ 1/η, the η-pseudospectrum (Trefethen and Embree, 2005,
// chapter 2). Unlike a condition number, this test holds for defective eigenvalues too.
import { Complex, type DenseMatrix, frobeniusNorm, resolventProducts, seededRandom } from '@mor/linalg';
import { unlessBreakdown } from '@mor/linalg/internal';
import { magnitudeOf } from '../response/witness.js';
import { distance, distanceTo } from './boundary.js';

/** What a Schur form can tell of its eigenvalues. */
export interface Resolution {
  /** For each, whether its side of the boundary is beyond doubt. */
  readonly resolved: readonly boolean[];
  /** Roughly the relative change that rounding can have made in the resolvent on the boundary. */
  readonly sensitivity: number;
  /** How much larger that resolvent is than for a normal matrix with the same eigenvalues. */
  readonly nonnormality: number;
}

/** A Schur form, with the ends of the diagonal blocks that were decomposed apart. */
export interface BlockedSchurForm {
  readonly T: DenseMatrix;
  readonly eigenvalues: readonly Complex[];
  readonly ends: readonly number[];
}

/** η in units of ε ‖T‖. It is generous, since doubt only calls for a closer look. */
const BACKWARD_ERROR = 256;
/** Eigenvalues are tested in batches, the nearest to the boundary first, until a whole batch is beyond doubt. */
const BATCH = 12;
/** Up to this size every eigenvalue of a block is tested. */
const SMALL_BLOCK = 48;
/** Where the way from the boundary to an eigenvalue is tested. They are unlikely to meet another one. */
const WAYPOINTS = [0.31, 0.67];

/** Tests each eigenvalue within its own block. `growth` enlarges η, for a matrix that came with errors of its own. */
export function resolutionOf(
  { T, eigenvalues, ends }: BlockedSchurForm,
  nearestBoundary: (eigenvalue: Complex) => Complex,
  growth: number = 1,
): Resolution {
  const doubtful = new Set<Complex>();
  let [sensitivity, nonnormality] = [0, 1];
  ends.forEach((end, k) => {
    const start = ends[k - 1] ?? 0;
    const block = ends.length === 1 ? T : T.slice(start, end, start, end);
    const members = eigenvalues.slice(start, end);
    const rounding = growth * Number.EPSILON * frobeniusNorm(block);
    const changeAt = resolventChange(block, members, rounding);
    const isReached = (change: number): boolean => !(BACKWARD_ERROR * change < 1);

    let waiting = members
      .filter(({ im }) => im >= 0)
      .map((value) => ({ value, edge: nearestBoundary(value) }))
      .sort((a, b) => distance(a.value, a.edge) - distance(b.value, b.edge));
    while (waiting.length > 0) {
      const batch = waiting.splice(0, members.length <= SMALL_BLOCK ? Infinity : BATCH);
      const changes = changeAt(batch.map(({ edge }) => edge));
      // The errors of the entries are independent, so they act like one of the mean size of a row.
      sensitivity = Math.max(sensitivity, Math.max(...changes) / Math.sqrt(members.length));
      batch.forEach(({ edge }, i) => {
        nonnormality = Math.max(nonnormality, (changes[i] / rounding) * distanceTo(members, edge) || 0);
      });
      const suspects = batch.filter((_, i) => isReached(changes[i]));
      const ways = changeAt(
        suspects.flatMap(({ value, edge }) => WAYPOINTS.map((t) => between(edge, value, t))),
      );
      const found = suspects.filter((_, i) => ways.slice(2 * i, 2 * i + 2).every(isReached));
      for (const { value } of found) doubtful.add(value);
      if (found.length > 0) continue;
      if (batch.some(({ value }) => value.im > 0)) break;
      // Real eigenvalues share their nearest point, so a batch of them says nothing of the complex ones.
      waiting = waiting.filter(({ value }) => value.im > 0);
    }
  });
  const resolved = eigenvalues.map((value, i) => !doubtful.has(value.im < 0 ? eigenvalues[i - 1] : value));
  return { resolved, sensitivity, nonnormality };
}

/** Estimates `rounding · ‖(zI − T)⁻¹‖` at points, from products with random vectors on both sides. */
function resolventChange(
  T: DenseMatrix,
  eigenvalues: readonly Complex[],
  rounding: number,
): (points: readonly Complex[]) => number[] {
  if (T.rows <= 2) {
    // The inverse is the adjugate over the determinant.
    const adjugate = (z: Complex): number => (T.rows === 1 ? 1 : frobeniusNorm(T) + Complex.abs(z));
    return (points) =>
      points
        .map((z) =>
          eigenvalues.reduce((change, value) => change / distance(z, value), rounding * adjugate(z)),
        )
        .map((change) => (Number.isNaN(change) ? Infinity : change));
  }
  const random = seededRandom(1);
  const [right, left] = [random.matrix(T.rows, 2), random.matrix(8, T.rows)];
  const changeAt = (points: readonly Complex[]): number[] =>
    unlessBreakdown(() =>
      resolventProducts(T, right, left, points).map((value) => (rounding * magnitudeOf(value)) / 4),
    ) ?? (points.length === 1 ? [Infinity] : points.flatMap((point) => changeAt([point])));
  return (points) => {
    const distinct = points.filter(
      (point, i) => points.findIndex((other) => distance(point, other) === 0) === i,
    );
    const changes = distinct.length > 0 ? changeAt(distinct) : [];
    return points.map((point) => changes[distinct.findIndex((other) => distance(point, other) === 0)]);
  };
}

function between(from: Complex, to: Complex, share: number): Complex {
  return Complex.add(from, Complex.scale(Complex.subtract(to, from), share));
}
