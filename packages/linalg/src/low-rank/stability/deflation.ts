import { unlessSingular } from '../../attempt.js';
import { Complex } from '../../complex.js';
import { MorError } from '../../errors.js';
import { solveRight } from '../../factor/solve.js';
import { subtract, transposeTimes } from '../../matrix/arithmetic.js';
import { hstack, zeros } from '../../matrix/construct.js';
import type { DenseMatrix } from '../../matrix/dense-matrix.js';
import { frobeniusNorm } from '../../matrix/norms.js';
import { qr } from '../../orthogonal/qr.js';
import { checkpoint } from '../../progress.js';
import { seededRandom } from '../../random.js';
import { eigenvalues } from '../../schur/eigen.js';
import { reorderSchur, schur } from '../../schur/schur.js';
import type { ComplexSparseFactorization } from '../../sparse/factorization.js';
import type { Pencil } from '../../sparse/pencil.js';
import { orthonormalBasis } from '../../spectral/subspaces.js';
import type { Restriction } from '../adi/equation.js';
import { requireConverged } from '../adi/iteration.js';
import { factorNear, spectralScale } from '../krylov/subspace.js';
import type { LowRankOptions } from '../options.js';
import { criticalPolesNear, probe } from './verdict.js';

/** The most eigenvalues that are split off. */
const MAX_DEFLATED = 48;
/** The relative defect of a converged subspace. That of a rigid-body mode stops at rounding times the stiffness ratio. */
const INVARIANT = 1e-9;

/** Right and left invariant subspaces of the same eigenvalues, with `Wᵀ E V = I`. */
export interface Deflation {
  readonly V: DenseMatrix;
  readonly W: DenseMatrix;
}

/** The restriction of a pencil to its other eigenvalues. For the transposed pencil, V and W change places. */
export function complement(pencil: Pencil, { V, W }: Deflation): Restriction {
  const EV = pencil.timesE(V);
  return {
    states: (X) => subtract(X, V.mmul(transposeTimes(W, pencil.timesE(X)))),
    residuals: (X) => subtract(X, EV.mmul(transposeTimes(W, X))),
  };
}

/**
 * The subspaces of all eigenvalues on or beyond the stability boundary, and of stable ones that cluster with them.
 * They grow until ADI finds the rest stable.
 *
 * @throws `unstable` if there are too many, or if they cannot be separated from the rest.
 */
export function deflateUnstable(pencil: Pencil, options: LowRankOptions): Deflation {
  const origin = Complex.of(Number(options.discrete ?? false));
  // Rounding scatters a double eigenvalue with one eigenvector, such as a rigid-body mode, by the root of its size.
  const scatter =
    spectralScale(pencil) *
    (pencil.symmetric && pencil.hasDefiniteMass ? 1e3 * Number.EPSILON : Math.sqrt(Number.EPSILON));
  requireFew(countUnstable(pencil, options.discrete ?? false, scatter));
  let found: Deflation = { V: zeros(pencil.size, 0), W: zeros(pencil.size, 0) };
  let known: Complex[] = [];
  const absorb = (poles: readonly Complex[]): void => {
    for (const pole of poles) {
      if (known.some((other) => distance(pole, other) <= scatter + 1e-7 * Complex.abs(pole))) continue;
      checkpoint(options, { stage: 'unstable poles', iteration: known.length });
      const cluster = clusterAt(pencil, pole, scatter);
      const joined = cluster && paired(pencil, hstack(found.V, cluster.V), hstack(found.W, cluster.W));
      if (!joined)
        throw refusal(`its pole ${Complex.format(pole, 3)} is too close to others to be split off`);
      found = joined;
      known = eigenvalues(transposeTimes(found.W, pencil.timesA(found.V)));
      requireFew(known.length);
    }
  };

  const search = (point: Complex): Complex[] => {
    const count = known.length + 6;
    const few = criticalPolesNear(pencil, point, count, options);
    // A crowd, as an undamped structure has, is counted before any of it is split off.
    const poles = few.length < count - 2 ? few : criticalPolesNear(pencil, point, 2 * MAX_DEFLATED, options);
    requireFew(poles.length);
    return poles;
  };

  absorb(unlessSingular(() => pencil.factor(origin)) ? search(origin) : [origin]);
  for (;;) {
    const outcome = probe(pencil, options, complement(pencil, found));
    if (outcome.status === 'converged') return found;
    const before = known.length;
    for (const point of [outcome.lastPoint, origin]) absorb(search(point));
    if (known.length > before) continue;
    // Light damping can stop the probe and yet leave Gramians of low rank.
    if (outcome.status !== 'diverged' && before > 0) return found;
    requireConverged(outcome);
  }
}

/** The subspaces of the eigenvalues at `pole`, cut at the widest gap, by block inverse iteration. */
function clusterAt(pencil: Pencil, pole: Complex, scatter: number): Deflation | undefined {
  const centre = Complex.of(pole.re, Math.abs(pole.im) > scatter ? Math.abs(pole.im) : 0);
  const blur = scatter + 1e-8 * Complex.abs(centre);
  const iteration = (offset: number) => {
    const { factors } = factorNear(pencil, Complex.add(centre, Complex.of(offset)), Complex.of(offset));
    return (side: 'solve' | 'solveTransposed', X: DenseMatrix, steps: number): DenseMatrix =>
      inverseIteration(side === 'solve' ? pencil : pencil.transposed, factors[side], centre, X, steps);
  };
  const close = iteration(10 * blur);
  for (let width = 8; width <= 2 * MAX_DEFLATED; width *= 2) {
    const Q = close('solve', seededRandom(1).matrix(pencil.size, Math.min(width, pencil.size)), 6);
    const form = schur(transposeTimes(Q, pencil.apply(Q)));
    const radii = form.eigenvalues
      .map((value) => Math.max(blur, distance(value, centre)))
      .sort((a, b) => a - b);
    const gaps = radii.slice(1).map((radius, k) => radius / radii[k]);
    const last = gaps.indexOf(Math.max(...gaps));
    if (!(gaps[last] > 3)) continue;

    // A shift inside the scatter would cost the second vector of a rigid-body mode its digits.
    const [inner, outer] = [radii[last], radii[last + 1]];
    const settle = iteration(outer / 20);
    const steps = Math.ceil(Math.log(Number.EPSILON) / Math.log(inner / outer + 0.12));
    const { U, selected } = reorderSchur(form, (value) => distance(value, centre) < Math.sqrt(inner * outer));
    const V = settle('solve', Q.mmul(U.sliceColumns(0, selected)), steps);
    return {
      V,
      W: pencil.symmetric
        ? V
        : settle('solveTransposed', seededRandom(2).matrix(V.rows, V.columns), steps + 4),
    };
  }
  return undefined;
}

/** The imaginary part of a complex solve is a real operator that favours the shift and its conjugate alike. */
function inverseIteration(
  pencil: Pencil,
  solve: ComplexSparseFactorization['solve'],
  centre: Complex,
  start: DenseMatrix,
  steps: number,
): DenseMatrix {
  let X = start;
  for (let step = 0; step < steps; step++) X = qr(solve(pencil.timesE(X))[centre.im ? 'im' : 're']).q();
  return X;
}

/** Bases of the two spans with `Wᵀ E V = I`, if both are invariant and belong to the same eigenvalues. */
function paired(pencil: Pencil, right: DenseMatrix, left: DenseMatrix): Deflation | undefined {
  const [V, Y] = [right, left].map((span) => orthonormalBasis(span, 1e-10));
  const isInvariant = (side: Pencil, X: DenseMatrix): boolean => {
    const [image, range] = [side.timesA(X), qr(side.timesE(X)).q()];
    const defect = frobeniusNorm(subtract(image, range.mmul(transposeTimes(range, image))));
    return (
      defect <= INVARIANT * (frobeniusNorm(image) + spectralScale(pencil) * frobeniusNorm(side.timesE(X)))
    );
  };
  if (V.columns !== Y.columns || !isInvariant(pencil, V) || !isInvariant(pencil.transposed, Y))
    return undefined;
  return unlessSingular(() => ({ V, W: solveRight(Y, transposeTimes(pencil.timesE(V), Y)) }));
}

/** The distance between two conjugate pairs. */
function distance(a: Complex, b: Complex): number {
  return Math.hypot(a.re - b.re, Math.abs(a.im) - Math.abs(b.im));
}

/** The inertia of a symmetric pencil counts its unstable eigenvalues, where it is known. Any other gives 0. */
function countUnstable(pencil: Pencil, discrete: boolean, offset: number): number {
  if (!pencil.symmetric || !pencil.hasDefiniteMass) return 0;
  const below = unlessSingular(() => pencil.factor(Number(discrete) + offset).negativeEigenvalues);
  return pencil.size - (below ?? pencil.size);
}

function requireFew(count: number): void {
  if (count > MAX_DEFLATED)
    throw refusal(
      `at least ${count} of its poles lie on or beyond the stability boundary, and it can keep ${MAX_DEFLATED}`,
    );
}

function refusal(reason: string): MorError {
  return new MorError(
    'unstable',
    `The sparse solver cannot separate the stable part of this model: ${reason}. Add damping, reduce it over a ` +
      'finite time window, or use the dense solver if the model fits.',
  );
}
