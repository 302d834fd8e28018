import { Complex } from '../complex.js';
import { eigen } from '../schur/eigen.js';
import { MorError } from '../errors.js';
import { zeros } from '../matrix/construct.js';
import { frobeniusNorm, maxNorm } from '../matrix/norms.js';
import { checkpoint } from '../progress.js';
import { seededRandom } from '../random.js';
import { sparseBlockMatrix, sparseCombination, sparseIdentity } from '../sparse/arithmetic.js';
import { sparseLu } from '../sparse/factorization.js';
import type { Pencil } from '../sparse/pencil.js';

import { balancePencil } from './balance.js';
import { AdiEquation } from './adi/equation.js';
import { type AdiOutcome, runAdi } from './adi/iteration.js';
import { unlessSingular } from './attempt.js';
import { factorNear, spectralScale, Subspace } from './krylov/subspace.js';

import { type IterationOptions, limitsOf, type LowRankOptions } from './options.js';
import { positive } from './tall.js';

/**
 * The `count` eigenvalues of the pencil nearest to a point, nearest first, from a Krylov space of
 * (A − s E)⁻¹ E. E must be regular. A repeated eigenvalue may appear only once, and near a complex point
 * only those on its side of the real axis count. The defaults are a relative residual of 1e-8 and
 * 100 + 10 `count` steps.
 */
export function eigenvaluesNear(
  pencil: Pencil,
  point: Complex,
  count: number,
  options: IterationOptions = {},
): Complex[] {
  if (!Number.isInteger(count) || count < 1)
    throw new MorError('invalid-argument', `The count must be a whole number from 1, but is ${count}.`);
  const { values, converged, steps } = searchNear(scaled(pencil), point, count, options);
  if (converged) return values;
  throw new MorError(
    'no-convergence',
    `Only ${values.length} of the ${count} eigenvalues near ${Complex.format(point)} converged in ${steps} steps. ` +
      'Move the point closer to them, or raise maxIterations.',
  );
}

function scaled(pencil: Pencil, thorough = false): Pencil {
  return balancePencil(pencil, zeros(pencil.size, 0), zeros(0, pencil.size), { thorough }).pencil;
}

/** As `eigenvaluesNear`, but gives those that did converge when the steps run out. */
function searchNear(
  pencil: Pencil,
  point: Complex,
  count: number,
  options: IterationOptions,
): { values: Complex[]; converged: boolean; steps: number } {
  const { tolerance, maxIterations } = limitsOf(options, {
    tolerance: 1e-8,
    maxIterations: 100 + 10 * count,
  });
  const scale = spectralScale(pencil);
  const { factors } = factorNear(pencil, point, Complex.of(1e-6 * Complex.abs(point) + 1e-9 * scale));
  const space = new Subspace((X) => pencil.apply(X), seededRandom(1).matrix(pencil.size, 1));
  const distance = (value: Complex): number => Complex.abs(Complex.subtract(value, point));
  for (let steps = 1, nextCheck = count + 4; ; steps++) {
    checkpoint(options, { stage: 'eigenvalues', iteration: steps });
    const { re, im } = factors.solve(pencil.timesE(space.latest(Math.min(1, space.size))));
    const invariant = space.extend(re, im) === 0;
    if (steps < Math.min(nextCheck, maxIterations) && !invariant) continue;
    nextCheck = Math.ceil(1.4 * steps);

    const { values, vectors } = eigen(space.projected);
    const wanted = Array.from(values.keys())
      .filter((i) => values[i].im * point.im >= 0)
      .sort((i, j) => distance(values[i]) - distance(values[j]))
      .slice(0, count);
    const defects = vectors.map((part) => part.pick(null, wanted)).map((part) => space.defect(part));
    const noise = 1e3 * Number.EPSILON * Math.max(scale, maxNorm(space.projected));
    const found = wanted.filter((i, k) => {
      const residual = Math.hypot(
        ...[defects.re, defects.im].map((part) => frobeniusNorm(part.sliceColumns(k, k + 1))),
      );
      return invariant || residual <= tolerance * Complex.abs(values[i]) + noise;
    });
    const converged = invariant || found.length === count;
    if (converged || steps >= maxIterations) return { values: found.map((i) => values[i]), converged, steps };
  }
}

/** The verdict of {@link pencilStability}. */
export interface PencilStability {
  readonly stable: boolean;
  /** Whether a definite matrix or a converged eigenvalue proves the verdict. */
  readonly exact: boolean;
  /** Eigenvalues found on or beyond the boundary. There may be more. */
  readonly poles: Complex[];
}

/**
 * Whether all eigenvalues lie in the open left half-plane, or inside the unit circle if `discrete`.
 *
 * A dissipative pencil is recognised by a factorisation. Otherwise ADI runs on a random vector: no step
 * shrinks its part along an unstable eigenvalue, so it either vanishes or points to that eigenvalue.
 * If it does neither, as with very light damping, the verdict rests on the eigenvalues nearest to its
 * last shift and to zero frequency.
 */
export function pencilStability(given: Pencil, options: LowRankOptions = {}): PencilStability {
  const discrete = options.discrete ?? false;
  if (given.size === 0 || isDissipative(given, discrete)) return { stable: true, exact: true, poles: [] };
  const origin = Complex.of(discrete ? 1 : 0);
  const quick = probe(scaled(given), origin, options);
  const { pencil, outcome } =
    quick.outcome?.surged === false || given.symmetric ? quick : probe(scaled(given, true), origin, options);
  if (!outcome) return { stable: false, exact: true, poles: [origin] };
  const { status, lastPoint } = outcome;
  const refuted = pencil.symmetric && pencil.hasDefiniteMass;
  if (status === 'converged' && !refuted) return { stable: true, exact: false, poles: [] };

  const margin = 100 * Number.EPSILON * spectralScale(pencil);
  const critical = (value: Complex): boolean =>
    (discrete ? Complex.abs(value) - 1 : value.re) >= -margin - 1e-10 * Complex.abs(value);
  for (const point of [lastPoint, origin]) {
    const poles = searchNear(pencil, point, 6, { signal: options.signal, maxIterations: 60 }).values.filter(
      critical,
    );
    const mirrored = point.im === 0 ? [] : poles.filter(({ im }) => im !== 0).map(Complex.conjugate);
    if (poles.length > 0) return { stable: false, exact: true, poles: [...poles, ...mirrored] };
  }
  return { stable: !refuted && status !== 'diverged', exact: refuted, poles: [] };
}

/** ADI on a random vector; no outcome if zero frequency, the `origin`, is itself an eigenvalue. */
function probe(
  pencil: Pencil,
  origin: Complex,
  options: LowRankOptions,
): { pencil: Pencil; outcome?: AdiOutcome } {
  if (!unlessSingular(() => pencil.factor(origin))) return { pencil };
  const equation = new AdiEquation(
    pencil,
    positive(seededRandom(1).matrix(pencil.size, 1)),
    options.discrete ?? false,
  );
  // A standard normal part is below 1e-4 once in 10,000 times.
  const limits = { tolerance: 1e-8 / pencil.size, maxIterations: options.maxIterations ?? 200 };
  return { pencil, outcome: runAdi(pencil, [equation], 'stability', { ...options, ...limits }) };
}

/** Whether the energy xᵀ E x falls on every motion. For a symmetric pencil that is the same as stability. */
function isDissipative(pencil: Pencil, discrete: boolean): boolean {
  if (!pencil.hasDefiniteMass) return false;
  const { A, transposed } = pencil;
  const E = pencil.E ?? sparseIdentity(pencil.size);
  if (pencil.symmetric) {
    const below = (s: number): unknown => unlessSingular(() => pencil.factor(s).negativeEigenvalues);
    return discrete ? below(1) === pencil.size && below(-1) === 0 : below(0) === pencil.size;
  }
  const loss = discrete
    ? sparseBlockMatrix([
        [E, A],
        [transposed.A, E],
      ])
    : sparseCombination(-1, A, -1, transposed.A);
  for (let i = 0; i < loss.rows; i++) if (!(loss.get(i, i) > 0)) return false;
  return unlessSingular(() => sparseLu(loss).negativeEigenvalues) === 0;
}
