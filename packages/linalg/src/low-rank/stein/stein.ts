import { compressFactor } from '../../spectral/subspaces.js';
import { MorError } from '../../errors.js';
import { hstack, zeros } from '../../matrix/construct.js';
import type { DenseMatrix } from '../../matrix/dense-matrix.js';
import { checkpoint } from '../../progress.js';
import type { Pencil } from '../../sparse/pencil.js';
import { AdiEquation } from '../adi/equation.js';
import { runAdi } from '../adi/iteration.js';
import { Subspace } from '../krylov/subspace.js';

import { type IterationOptions, stoppingRule, requireStateRows } from '../options.js';
import { outerNorm, positive } from '../tall.js';
import { rationalKrylovStein } from './rational-krylov.js';
import {
  difference,
  rankFactor,
  requireInRange,
  type SteinSettings,
  type SteinSolution,
} from './solution.js';

/** Options of {@link lowRankStein}. */
export interface LowRankSteinOptions extends IterationOptions {
  /** The horizon. Default `Infinity`, which needs a stable pencil. */
  readonly steps?: number;
  /**
   * - `smith`: the blocks B, A B, A² B, … themselves. Exact; one product per step.
   * - `smith-arnoldi`: the same blocks in an orthonormal basis.
   * - `alternating`: rational Krylov with the shifts 1 and −1 in turn; two factorisations in all.
   * - `circle`: rational Krylov with shifts chosen on the unit circle. The default for a finite horizon.
   * - `adi`: low-rank ADI; needs a stable pencil. The default for an infinite horizon.
   */
  readonly method?: 'smith' | 'smith-arnoldi' | 'alternating' | 'circle' | 'adi';
}

type Solver = (pencil: Pencil, B: DenseMatrix, settings: SteinSettings) => SteinSolution;

const SOLVERS: Record<NonNullable<LowRankSteinOptions['method']>, Solver> = {
  smith: (pencil, B, settings) => smith(pencil.solveE(B), (X) => pencil.apply(X), settings),
  'smith-arnoldi': smithArnoldi,
  alternating: (pencil, B, settings) => rationalKrylovStein(pencil, B, 'alternating', settings),
  circle: (pencil, B, settings) => rationalKrylovStein(pencil, B, 'circle', settings),
  adi,
};

/**
 * The Gramian `P = Σ_{k < steps} Aᵏ B Bᵀ Aᵀᵏ` of a discrete model in low-rank form, by the methods of Pontes
 * Duff and Kürschner (2019). It solves `A P Aᵀ − P + B Bᵀ − F Fᵀ = 0`; A and B stand for E⁻¹A and E⁻¹B.
 * The defaults are a relative residual of 1e-8 and 300 iterations. **Check `converged`.**
 */
export function lowRankStein(
  pencil: Pencil,
  B: DenseMatrix,
  options: LowRankSteinOptions = {},
): SteinSolution {
  requireStateRows(pencil, B, 'B');
  const { steps = Infinity, method = steps === Infinity ? 'adi' : 'circle' } = options;
  if (!(steps >= 1 && Math.floor(steps) === steps))
    throw new MorError(
      'invalid-argument',
      `steps must be a whole number from 1, or Infinity, but is ${steps}.`,
    );
  if (!Object.hasOwn(SOLVERS, method))
    throw new MorError(
      'invalid-argument',
      `There is no method "${method}". Choose from ${Object.keys(SOLVERS).join(', ')}.`,
    );
  return SOLVERS[method](pencil, B, {
    ...options,
    steps,
    ...stoppingRule(options, { tolerance: 1e-8, maxIterations: 300 }),
  });
}

/** `next` may lengthen its argument, as coordinates in a growing basis do. */
function smith(
  start: DenseMatrix,
  next: (X: DenseMatrix) => DenseMatrix,
  settings: SteinSettings,
): SteinSolution {
  const { steps, tolerance, maxIterations } = settings;
  const { signs } = positive(start);
  const initial = outerNorm(start, signs);
  let blocks: DenseMatrix[] = [];
  let block = start;
  let residual = initial && 1;
  let step = 0;
  const joined = (): DenseMatrix =>
    hstack(zeros(block.rows, 0), ...blocks.map((X) => zeros(block.rows, X.columns).setBlock(0, 0, X)));
  for (; steps === Infinity ? residual > tolerance && step < maxIterations : step < steps; step++) {
    blocks.push(block);
    block = next(block);
    requireInRange(block, step + 1);
    if (blocks.length * block.columns > 400 + blocks[0].columns) blocks = [compressFactor(joined())];
    residual = steps === Infinity ? outerNorm(block, signs) / initial : 0;
    checkpoint(settings, { stage: 'Smith iteration', iteration: step + 1 });
  }
  const final = steps === Infinity ? zeros(block.rows, block.columns) : block;
  return {
    factor: rankFactor(positive(joined())),
    final,
    dimension: step * start.columns,
    residual,
    converged: residual <= tolerance,
  };
}

function smithArnoldi(pencil: Pencil, B: DenseMatrix, settings: SteinSettings): SteinSolution {
  const space = new Subspace((X) => pencil.apply(X), pencil.solveE(B));
  let added = space.size;
  const next = (coordinates: DenseMatrix): DenseMatrix => {
    added = space.extend(space.latestImages(added));
    return space.projected.mmul(space.padded(coordinates));
  };
  const small = smith(space.origin, next, settings);
  return {
    ...small,
    factor: space.lift(small.factor),
    final: space.lift(small.final),
    dimension: space.size,
  };
}

function adi(pencil: Pencil, B: DenseMatrix, settings: SteinSettings): SteinSolution {
  const finite = settings.steps < Infinity;
  let final = finite ? pencil.solveE(B) : zeros(B.rows, B.columns);
  for (let step = 1; finite && step <= settings.steps; step++) {
    final = pencil.apply(final);
    requireInRange(final, step);
    checkpoint(settings, { stage: 'final state', iteration: step });
  }
  const equation = new AdiEquation(pencil, finite ? difference(B, pencil.timesE(final)) : positive(B), true);
  const { status, residual } = runAdi(pencil, [equation], 'low-rank ADI', { ...settings, discrete: true });
  const dimension = equation.columns;
  const factor = status === 'diverged' ? zeros(B.rows, 0) : rankFactor(equation.finish());
  return { factor, final, dimension, residual, converged: status === 'converged' };
}
