import { unlessSingular } from '../../attempt.js';
import { Complex } from '../../complex.js';
import { resolventProducts, shiftedSolve } from '../../equations/resolvent.js';
import { MorError } from '../../errors.js';
import { subtract } from '../../matrix/arithmetic.js';
import type { ComplexMatrix } from '../../matrix/complex-matrix.js';
import type { DenseMatrix } from '../../matrix/dense-matrix.js';
import { frobeniusNorm } from '../../matrix/norms.js';
import { checkpoint } from '../../progress.js';
import { seededRandom } from '../../random.js';
import { eigenvalues } from '../../schur/eigen.js';
import type { ComplexSparseFactorization } from '../../sparse/factorization.js';
import type { Pencil } from '../../sparse/pencil.js';
import { balancePencil } from '../balance.js';
import { stoppingRule, type LowRankOptions } from '../options.js';
import { columnsOf, innerProducts } from '../tall.js';
import { spectralScale, Subspace } from './subspace.js';

const GRID_POINTS = 40;
const PROBES = 4;
/** Rounding in the solves may keep the error above the tolerance. Up to this, that is accepted. */
const NOISE_LIMIT = 1e-6;

/** A small pair (A, B) that stands for a large one: `lift((sI − A)⁻¹ B)` is its resolvent on the band. */
export interface BandProjection {
  readonly A: DenseMatrix;
  readonly B: DenseMatrix;
  lift(X: DenseMatrix): DenseMatrix;
}

/**
 * Rational Krylov projections of (E⁻¹A, E⁻¹B) and of its dual, accurate on a band of frequencies (of angles
 * up to π, if `discrete`). Any integral of the resolvent over the band, such as the logarithm in a
 * band-limited Gramian, can then be taken on the small pair and lifted. Damping outside the band does not
 * matter. Each shift goes where the residual is largest, and serves both sides. The defaults are a relative
 * error of 1e-9 and 200 shifts; `error` is the last one seen, which rounding may keep as high as 1e-6.
 *
 * @throws `unstable` for a pole on the band, and `no-convergence` with the error reached.
 */
export function bandProjections(
  given: Pencil,
  givenB: DenseMatrix,
  C: DenseMatrix,
  band: readonly [number, number],
  options: LowRankOptions = {},
): { input: BandProjection; output: BandProjection; error: number } {
  const discrete = options.discrete ?? false;
  if (!(band[0] >= 0 && band[1] > band[0] && band[1] <= (discrete ? Math.PI : Infinity)))
    throw new MorError(
      'invalid-argument',
      `The band [${band.join(', ')}] must rise from 0 or more${discrete ? ' to at most π' : ''}.`,
    );
  const { tolerance, maxIterations } = stoppingRule(options, { tolerance: 1e-9, maxIterations: 200 });
  const quick = balancePencil(given, givenB, C);
  const thorough = !given.symmetric && amplifies(quick.pencil, band, discrete);
  const { pencil, B, dualB, toStates, toDualStates } = thorough
    ? balancePencil(given, givenB, C, { thorough })
    : quick;
  const sides = [new Side(pencil, B), new Side(pencil.transposed, dualB)];
  const grid = baseGrid(band, spectralScale(pencil));

  let error = 1;
  // One small error can be luck, so two in a row must be small.
  for (let iteration = 1, passed = 0; passed < 2; iteration++) {
    const { point } = sides
      .map((side) => side.worstPoint(grid, discrete))
      .reduce((a, b) => (b.residual > a.residual ? b : a));
    const factors = factorOnBand(pencil, point);
    const steps = [
      sides[0].absorb(point, factors.solve(B)),
      sides[1].absorb(point, factors.solveTransposed(dualB)),
    ];
    error = Math.max(...steps.map((step) => step.error));
    const exhausted =
      error <= NOISE_LIMIT && steps.every((step) => step.novelty <= Math.max(tolerance / 10, error / 100));
    passed = error <= tolerance || exhausted ? passed + 1 : 0;
    checkpoint(options, { stage: 'rational Krylov on the band', iteration, residual: error });
    if (passed === 0 && iteration >= maxIterations) {
      throw new MorError(
        'no-convergence',
        `After ${iteration} shifts the error on the band is still ${error.toExponential(1)}, not ` +
          `${tolerance.toExponential(1)}: it holds too many resonances. Narrow the band, or use the dense solver.`,
      );
    }
  }
  return { input: sides[0].projection(toStates), output: sides[1].projection(toDualStates), error };
}

/** Whether a transient grows hugely at the time scale of the band, which puts the scaling of the states in doubt. */
function amplifies(pencil: Pencil, [low, high]: readonly [number, number], discrete: boolean): boolean {
  const rate = 1e-3 * (high < Infinity ? high : low || 1e-3 * spectralScale(pencil));
  const x = seededRandom(1).matrix(pencil.size, 1);
  const y = unlessSingular(() => pencil.factor(rate + Number(discrete)).solve(pencil.timesE(x)));
  return !y || rate * frobeniusNorm(y) > 100 * frobeniusNorm(x);
}

class Side {
  readonly space: Subspace;
  /** Random rows that estimate the length of a residual without forming it. */
  private readonly probes: Float64Array[];

  constructor(pencil: Pencil, B: DenseMatrix) {
    this.space = new Subspace((X) => pencil.apply(X), pencil.solveE(B));
    this.probes = columnsOf(seededRandom(1).matrix(pencil.size, PROBES));
  }

  projection(toModel: (X: DenseMatrix) => DenseMatrix): BandProjection {
    const { space } = this;
    return { A: space.projected, B: space.origin, lift: (X) => toModel(space.lift(X)) };
  }

  /** The point with the largest relative residual, among the grid and the frequencies of the Ritz values. */
  worstPoint(grid: readonly number[], discrete: boolean): { point: Complex; residual: number } {
    const { projected, origin, images, vectors } = this.space;
    const pointAt = (w: number): Complex =>
      !discrete ? Complex.of(0, w) : w === Math.PI ? Complex.of(-1) : Complex.polar(1, w);
    if (vectors.length === 0) return { point: pointAt(grid[0]), residual: 0 };
    const resonances = eigenvalues(projected)
      .map((value) => (discrete ? Complex.log(value) : value))
      .flatMap((value) => (value.im < 0 ? [] : [value.im, Complex.abs(value)]))
      .filter((w) => w > grid[0] && w < grid[grid.length - 1]);
    // The slight offset keeps off a Ritz value that lies on the boundary itself.
    const points = [...grid, ...resonances.map((w) => w * (1 - 1e-7))].map(pointAt);
    const defect = subtract(
      innerProducts(this.probes, images),
      innerProducts(this.probes, vectors).mmul(projected),
    );
    const residuals = unlessSingular(() =>
      resolventProducts(projected, origin, defect, points).map(norm),
    ) ?? [Infinity];
    const largest = Math.max(...residuals);
    return {
      point: points[Math.max(0, residuals.indexOf(largest))],
      residual: largest / frobeniusNorm(origin),
    };
  }

  /** Adds X = (A − s E)⁻¹ B. Tells the relative error of the projection at s before, and the share of X that was new. */
  absorb(point: Complex, X: ComplexMatrix): { error: number; novelty: number } {
    const { space } = this;
    const before = space.size;
    if (before === 0) return { error: 0, novelty: 0 };
    const predicted = unlessSingular(() => shiftedSolve(space.projected, point, space.origin));
    space.extend(X.re, X.im);
    const actual = X.map((part) => innerProducts(space.vectors, columnsOf(part)));
    return {
      error: predicted ? norm(actual.plus(predicted.map((part) => space.padded(part)))) / norm(actual) : 1,
      novelty: norm(actual.map((part) => part.slice(before, space.size))) / norm(actual),
    };
  }
}

/** Evenly and geometrically spaced frequencies, from edge to edge. An open band ends beyond the spectrum. */
function baseGrid([low, high]: readonly [number, number], scale: number): number[] {
  const top = high < Infinity ? high : 100 * Math.max(low, scale);
  const bottom = low || 1e-8 * top;
  const inner = Array.from({ length: GRID_POINTS - 1 }, (_, i) => (i + 1) / GRID_POINTS);
  return [low, ...inner.flatMap((t) => [low + t * (top - low), bottom * (top / bottom) ** t]), top];
}

function factorOnBand(pencil: Pencil, point: Complex): ComplexSparseFactorization {
  const factors = unlessSingular(() => pencil.factor(point));
  if (factors) return factors;
  throw new MorError(
    'unstable',
    `The model has a pole at ${Complex.format(point)}, on the band, where its gain is infinite. Choose a band without it.`,
  );
}

function norm({ re, im }: ComplexMatrix): number {
  return Math.hypot(frobeniusNorm(re), frobeniusNorm(im));
}
