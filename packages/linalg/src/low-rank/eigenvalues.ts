import { Complex } from '../complex.js';
import { eigen } from '../schur/eigen.js';
import { MorError } from '../errors.js';
import { frobeniusNorm, maxNorm } from '../matrix/norms.js';
import { checkpoint } from '../progress.js';
import { seededRandom } from '../random.js';
import type { Pencil } from '../sparse/pencil.js';
import { scaledPencil } from './balance.js';
import { factorNear, spectralScale, Subspace } from './krylov/subspace.js';
import { type IterationOptions, stoppingRule } from './options.js';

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
  const { values, converged, steps } = searchNear(scaledPencil(pencil), point, count, options);
  if (converged) return values;
  throw new MorError(
    'no-convergence',
    `Only ${values.length} of the ${count} eigenvalues near ${Complex.format(point)} converged in ${steps} steps. ` +
      'Move the point closer to them, or raise maxIterations.',
  );
}

/** As `eigenvaluesNear`, but gives those that did converge when the steps run out. */
export function searchNear(
  pencil: Pencil,
  point: Complex,
  count: number,
  options: IterationOptions,
): { values: Complex[]; converged: boolean; steps: number } {
  const { tolerance, maxIterations } = stoppingRule(options, {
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
