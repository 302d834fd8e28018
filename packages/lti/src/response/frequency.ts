import { Complex, type ComplexMatrix, type DenseMatrix, MorError, type RunOptions } from '@mor/linalg';
import { attempt, checkpoint, GAVE_UP, unlessBreakdown } from '@mor/linalg/internal';
import { sparseStandIn } from '../gramians/stand-in.js';
import { evaluateDense } from '../model/evaluate.js';
import { reusable } from '../model/reusable.js';
import { requireStateSpace, type StateSpace } from '../model/state-space.js';
import { type Band, normalizedBand } from '../reduction/focus.js';
import { requireWholeNumber } from '../reduction/target.js';
import { axisPoint, axisPoles } from '../schur/boundary.js';
import { hasIntegrator, judgedPoles, schurRealization, settledPoles } from '../schur/realization.js';
import { pencilOf, type SolverOptions, usesSparseSolver } from '../structure/solver.js';
import { type Testimony, witnessOf } from './witness.js';

/** Options of {@link evaluate} and {@link frequencyResponse}. */
export interface FrequencyOptions extends SolverOptions, RunOptions {
  /**
   * Evaluate a large sparse model through a small one, rather than by a factorisation at each point. It is good to
   * about 1e-10 of the peak gain on the frequency axis, and much faster for a plot. Default: false.
   */
  readonly estimate?: boolean;
}

/** `G(s) = C (sE − A)⁻¹ B + D` at each point of the s- or z-plane. A point on a pole is an error. */
export function evaluate(
  system: StateSpace,
  points: readonly Complex[],
  options: FrequencyOptions = {},
): ComplexMatrix[] {
  requireStateSpace(system);
  if (
    !Array.isArray(points) ||
    !points.every((point) => Number.isFinite(point?.re) && Number.isFinite(point.im))
  )
    throw new MorError('invalid-argument', 'The points must be a list of finite { re, im } pairs.');
  if (!usesSparseSolver(system, options.solver))
    return evaluateDense(schurRealization(system).system, points);
  const small = options.estimate && attempt(() => sparseStandIn(system, options), GAVE_UP);
  if (small && !(small instanceof MorError)) return evaluateDense(small.realization.system, points);

  return directValues(system, points, options).map(({ value }) => value);
}

/** The testimony of the witness at each point. A point on a pole is an error. */
function directValues(system: StateSpace, points: readonly Complex[], options: RunOptions): Testimony[] {
  const witness = witnessOf(system);
  return points.map((point, iteration) => {
    checkpoint(options, { stage: 'frequency response', iteration });
    const found = witness.at(point);
    if (found) return found;
    throw new MorError(
      'singular',
      `The response cannot be had at ${system.sampleTime > 0 ? 'z' : 's'} = ${Complex.format(point)}: to working ` +
        'precision, the model has a pole there. Move the point slightly.',
    );
  });
}

/** `G(jω)`, or `G(e^{jωT})` in discrete time, at each frequency in rad/s. */
export function frequencyResponse(
  system: StateSpace,
  frequencies: ArrayLike<number>,
  options: FrequencyOptions = {},
): ComplexMatrix[] {
  return evaluate(system, pointsOf(system, frequencies), options);
}

/** A frequency response that knows its own accuracy. */
export interface DirectResponse {
  /** For each frequency, a matrix of outputs by inputs. */
  readonly values: ComplexMatrix[];
  /** For each frequency, an estimate of the absolute error of that matrix, in the Frobenius norm. */
  readonly errors: number[];
}

/**
 * The frequency response by a linear solve on the matrices as given, at each frequency in rad/s. Each solve is refined
 * with residuals in twice the working precision, so it is right even for a stiff or ill-conditioned model. Every
 * reported error and norm is checked against it. For many frequencies {@link frequencyResponse} is faster.
 */
export function directResponse(
  system: StateSpace,
  frequencies: ArrayLike<number>,
  options: RunOptions = {},
): DirectResponse {
  const found = directValues(system, pointsOf(system, frequencies), options);
  return { values: found.map(({ value }) => value), errors: found.map(({ error }) => error) };
}

function pointsOf(system: StateSpace, frequencies: ArrayLike<number>): Complex[] {
  requireStateSpace(system);
  const list = typeof frequencies === 'object' && frequencies !== null ? Array.from(frequencies) : null;
  if (!list?.every(Number.isFinite))
    throw new MorError('invalid-argument', 'The frequencies must be a list of finite numbers, in rad/s.');
  const { sampleTime } = system;
  return list.map((frequency) => axisPoint(frequency * (sampleTime || 1), sampleTime > 0));
}

/** The steady-state gain `G(0)`, or `G(1)` in discrete time, as in {@link directResponse}. An integrator has none. */
export function dcGain(given: StateSpace, options: SolverOptions = {}): DenseMatrix {
  const system = reusable(given);
  const rest = axisPoint(0, system.sampleTime > 0);
  // A singular E has its own message, which the pencil gives.
  const pencil = usesSparseSolver(system, options.solver) ? pencilOf(system) : null;
  const integrates = pencil
    ? !unlessBreakdown(() => pencil.factor(rest))
    : hasIntegrator(judgedPoles(system));
  const found = integrates ? undefined : witnessOf(system).at(rest);
  if (found) return found.value.re;
  throw new MorError(
    'singular',
    'The DC gain is infinite: the model has an integrator. splitStable removes it.',
  );
}

/** Options of {@link frequencyGrid}. */
export interface GridOptions {
  /** The number of logarithmically spaced points. Default: 300. */
  readonly count?: number;
  /** Default: a decade beyond the slowest and the fastest pole, and at most the Nyquist frequency. */
  readonly band?: Band;
}

/** Ascending frequencies in rad/s for a plot of the models: a logarithmic grid, and up to `count` resonances. */
export function frequencyGrid(
  systems: StateSpace | readonly StateSpace[],
  { count = 300, band }: GridOptions = {},
): Float64Array {
  const list = [systems].flat();
  requireStateSpace(list[0]);
  requireWholeNumber(count, 'The number of frequencies', 2);
  const found = list.flatMap((system) => {
    const small = attempt(() => sparseStandIn(system, {}), GAVE_UP);
    if (small instanceof MorError) {
      if (band && band[1] < Infinity) return [];
      throw new MorError(
        small.code,
        `Give a band: the poles of this model cannot be estimated. ${small.message}`,
      );
    }
    return axisPoles(settledPoles(small?.realization ?? schurRealization(system)), system.sampleTime > 0)
      .filter((pole) => Complex.abs(pole) > 0)
      .map((pole) => Complex.scale(pole, 1 / (system.sampleTime || 1)));
  });
  const sampleTime = Math.max(...list.map((system) => system.sampleTime));
  if (band) normalizedBand(band, sampleTime);
  const sizes = found.length > 0 ? found.map(Complex.abs) : [1 / (sampleTime || 1)];
  const top = sampleTime > 0 ? Math.PI / sampleTime : 10 * Math.max(...sizes, band?.[0] ?? 0);
  const high = band && band[1] < Infinity ? band[1] : top;
  const low = band?.[0] || Math.min(Math.min(...sizes) / 10, high / 100);

  const onAxis = (frequency: number): boolean =>
    found.some(({ re, im }) => Math.hypot(re, im - frequency) < 1e-10 * frequency);
  const spaced = Array.from({ length: count }, (_, k) =>
    k === count - 1 ? high : low * (high / low) ** (k / (count - 1)),
  );
  const resonances = found
    .filter(({ re, im }) => im > low && im < high && Math.abs(re) < 0.1 * im)
    .sort((a, b) => Math.abs(a.re) - Math.abs(b.re))
    .slice(0, count)
    .map(({ im }) => im);
  const clear = [...spaced, ...resonances].map((frequency) =>
    onAxis(frequency) ? frequency * (1 - 1e-6) : frequency,
  );
  return Float64Array.from(new Set(clear)).sort();
}
