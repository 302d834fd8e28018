import { Complex } from '../../complex.js';
import { eigenvalues } from '../../schur/eigen.js';
import { compressFactor } from '../../spectral/subspaces.js';
import { subtract, timesTranspose } from '../../matrix/arithmetic.js';
import { qr } from '../../orthogonal/qr.js';
import { spectralNorm } from '../../spectral/svd.js';
import { blockMatrix, hstack, identity, zeros } from '../../matrix/construct.js';
import type { DenseMatrix } from '../../matrix/dense-matrix.js';
import { frobeniusNorm, maxNorm } from '../../matrix/norms.js';
import { checkpoint } from '../../progress.js';
import type { ComplexSparseFactorization } from '../../sparse/factorization.js';
import type { Pencil } from '../../sparse/pencil.js';
import { factorNear, Subspace } from '../krylov/subspace.js';

import { outerNorm, positive } from '../tall.js';
import { difference, inRange, rankFactor, type SteinSettings, type SteinSolution } from './solution.js';

const CHECK_EVERY = 5;
const CIRCLE_POINTS = 500;

/** The Gramian factor and the final state of a projected model. */
interface Horizon {
  readonly factor: DenseMatrix;
  readonly final: DenseMatrix;
}

/** Algorithm 2 of Pontes Duff and Kürschner (2019): Galerkin projection on a rational Krylov space. */
export function rationalKrylovStein(
  pencil: Pencil,
  B: DenseMatrix,
  rule: 'alternating' | 'circle',
  settings: SteinSettings,
): SteinSolution {
  const { steps, tolerance, maxIterations } = settings;
  const space = new Subspace((X) => pencil.apply(X), pencil.solveE(B));
  const width = space.size;
  const shifts: Complex[] = [];
  const realFactors = new Map<number, ComplexSparseFactorization>();
  let best: Horizon = { factor: zeros(0, 0), final: zeros(0, B.columns) };
  let residual = 1;
  let converged = width === 0;
  for (let pass = 1, invariant = false; pass <= maxIterations && !converged && !invariant; pass++) {
    const shift =
      rule === 'circle'
        ? circleShift(eigenvalues(space.projected), shifts, width)
        : Complex.of(pass % 2 ? 1 : -1);
    const factors =
      (shift.im === 0 && realFactors.get(shift.re)) ||
      factorNear(pencil, shift, Complex.scale(shift, 1e-3)).factors;
    if (shift.im === 0) realFactors.set(shift.re, factors);
    shifts.push(...(shift.im === 0 ? [shift] : [shift, Complex.conjugate(shift)]));
    const { re, im } = factors.solve(pencil.timesE(space.latest(width)));
    invariant = space.extend(re, im) === 0;
    if (pass % CHECK_EVERY !== 0 && pass < maxIterations && !invariant) continue;

    const next = projectedHorizon(space.projected, space.origin, steps);
    if (!next) continue;
    residual = residualOf(space, next);
    // The residual trusts the projected final state, so that must have settled too.
    const size = frobeniusNorm(next.final);
    const change = frobeniusNorm(subtract(next.final, space.padded(best.final)));
    const settled = change <= tolerance * Math.max(size, frobeniusNorm(space.origin));
    converged = residual <= tolerance && (invariant || settled);
    best = next;
    checkpoint(settings, { stage: 'rational Krylov', iteration: pass, residual });
  }
  const factor = space.lift(rankFactor(positive(best.factor)));
  return {
    factor,
    final: space.lift(best.final),
    dimension: space.size,
    residual: width && residual,
    converged,
  };
}

/** The point of the upper half circle where the rational function with these zeros and poles is smallest. */
function circleShift(ritzValues: readonly Complex[], shifts: readonly Complex[], width: number): Complex {
  const logDistance = (z: Complex, points: readonly Complex[]): number =>
    points.reduce((sum, { re, im }) => sum + Math.log((z.re - re) ** 2 + (z.im - im) ** 2), 0);
  let best = Complex.of(1);
  let least = Infinity;
  for (let i = 0; i <= CIRCLE_POINTS; i++) {
    const z = i === CIRCLE_POINTS ? Complex.of(-1) : Complex.polar(1, (Math.PI * i) / CIRCLE_POINTS);
    const level = logDistance(z, ritzValues) - width * logDistance(z, shifts);
    if (level < least) [best, least] = [z, level];
  }
  return best;
}

/** By doubling, which no eigenvalue can make singular. None if the sum overflows or has no limit. */
function projectedHorizon(H: DenseMatrix, B: DenseMatrix, steps: number): Horizon | undefined {
  let factor = zeros(H.rows, 0);
  let power = identity(H.rows);
  for (const bit of (steps === Infinity ? 2 ** 50 : steps).toString(2)) {
    factor = hstack(factor, power.mmul(factor));
    power = power.mmul(power);
    if (bit === '1') [factor, power] = [hstack(B, H.mmul(factor)), H.mmul(power)];
    if (!inRange(power) || !inRange(factor)) return undefined;
    factor = compressFactor(factor);
    if (maxNorm(power) < Number.EPSILON ** 2) return { factor, final: zeros(H.rows, B.columns) };
  }
  return steps === Infinity ? undefined : { factor, final: power.mmul(B) };
}

/** With D = (A V − V H) Z, the residual is D Gᵀ + G Dᵀ + D Dᵀ for G = V H Z. */
function residualOf(space: Subspace, { factor, final }: Horizon): number {
  const D = space.defect(factor);
  const G = space.projected.mmul(factor);
  // D is orthogonal to V, so its triangular factor can stand for it.
  const R = qr(D).R;
  const cross = timesTranspose(G, R);
  const residual = blockMatrix([
    [zeros(G.rows, G.rows), cross],
    [cross.transpose(), timesTranspose(R, R)],
  ]);
  const source = difference(space.origin, final);
  return (
    spectralNorm(residual) / (outerNorm(source.factor, source.signs) || frobeniusNorm(space.origin) ** 2)
  );
}
