import { unlessSingular } from '../../attempt.js';
import { Complex } from '../../complex.js';
import { seededRandom } from '../../random.js';
import type { Pencil } from '../../sparse/pencil.js';
import { AdiEquation, type Restriction } from '../adi/equation.js';
import { type AdiOutcome, runAdi } from '../adi/iteration.js';
import { scaledPencil } from '../balance.js';
import { searchNear } from '../eigenvalues.js';
import { spectralScale } from '../krylov/subspace.js';
import type { LowRankOptions } from '../options.js';
import { positive } from '../tall.js';
import { isDissipative, structureEnergy } from './dissipation.js';

/** The verdict of {@link pencilStability}. */
export interface PencilStability {
  readonly stable: boolean;
  /** Whether a definite matrix or a converged eigenvalue proves the verdict. */
  readonly exact: boolean;
  /** False if the verdict rests on a few eigenvalues alone, so that an unstable one elsewhere can have been missed. */
  readonly conclusive: boolean;
  /** Eigenvalues found on or beyond the boundary. There may be more. */
  readonly poles: Complex[];
}

/**
 * Whether all eigenvalues lie in the open left half-plane, or inside the unit circle if `discrete`.
 *
 * A dissipative pencil and a damped structure are recognised by factorisations. Otherwise ADI runs on a random
 * vector: no step shrinks its part along an unstable eigenvalue, so it either vanishes or points to that eigenvalue.
 * If it does neither, as with very light damping, the verdict rests on the eigenvalues nearest to its
 * last shift and to zero frequency.
 */
export function pencilStability(given: Pencil, options: LowRankOptions = {}): PencilStability {
  const discrete = options.discrete ?? false;
  const proved = (poles: Complex[]): PencilStability => ({
    stable: poles.length === 0,
    exact: true,
    conclusive: true,
    poles,
  });
  if (given.size === 0 || isDissipative(given, discrete) || (!discrete && structureEnergy(given)))
    return proved([]);
  const origin = Complex.of(Number(discrete));
  let pencil = scaledPencil(given);
  if (!unlessSingular(() => pencil.factor(origin))) return proved([origin]);
  let outcome = probe(pencil, options);
  if (outcome.surged && !given.symmetric) outcome = probe((pencil = scaledPencil(given, true)), options);

  const refuted = pencil.symmetric && pencil.hasDefiniteMass;
  if (outcome.status === 'converged' && !refuted) return { ...proved([]), exact: false };
  for (const point of [outcome.lastPoint, origin]) {
    const poles = criticalPolesNear(pencil, point, 6, options);
    const mirrored = point.im === 0 ? [] : poles.filter(({ im }) => im !== 0).map(Complex.conjugate);
    if (poles.length > 0) return proved([...poles, ...mirrored]);
  }
  return {
    stable: !refuted && outcome.status !== 'diverged',
    exact: refuted,
    conclusive: refuted,
    poles: [],
  };
}

/** ADI on a random vector. It converges only if the pencil is stable, or its restriction if one is given. */
export function probe(pencil: Pencil, options: LowRankOptions, restriction?: Restriction): AdiOutcome {
  const start = positive(seededRandom(1).matrix(pencil.size, 1));
  const equation = new AdiEquation(pencil, start, options.discrete ?? false, restriction);
  // A standard normal part is below 1e-4 once in 10,000 times.
  const limits = { tolerance: 1e-8 / pencil.size, maxIterations: options.maxIterations ?? 200 };
  return runAdi(pencil, [equation], 'stability', { ...options, ...limits });
}

/** Those of the `count` eigenvalues nearest to a point that converge quickly and lie on or beyond the boundary. */
export function criticalPolesNear(
  pencil: Pencil,
  point: Complex,
  count: number,
  { discrete, signal }: LowRankOptions,
): Complex[] {
  const margin = 100 * Number.EPSILON * spectralScale(pencil);
  return searchNear(pencil, point, count, { signal, maxIterations: 48 + 2 * count }).values.filter(
    (value) => (discrete ? Complex.abs(value) - 1 : value.re) >= -margin - 1e-10 * Complex.abs(value),
  );
}
