import {
  Complex,
  ComplexMatrix,
  type DenseMatrix,
  MorError,
  resolventProducts,
  type RunOptions,
} from '@mor/linalg';
import { checkpoint } from '@mor/linalg/internal';
import { sparseStandIn } from '../gramians/stand-in.js';
import { reusable } from '../model/reusable.js';
import { type DenseStateSpace, requireStateSpace, type StateSpace } from '../model/state-space.js';
import { type Band, normalizedBand } from '../reduction/focus.js';
import { requireWholeNumber } from '../reduction/target.js';
import { hasIntegrator, schurRealization } from '../structure/schur-form.js';
import { attempt, pencilOf, type SolverOptions, usesSparseSolver } from '../structure/solver.js';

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
  const small = options.estimate && attempt(() => sparseStandIn(system, options));
  if (small && !(small instanceof MorError)) return evaluateDense(small.realization.system, points);

  const pencil = pencilOf(system);
  const { B, C, D, inputs, outputs } = system;
  return points.map((point: Complex, iteration) => {
    checkpoint(options, { stage: 'frequency response', iteration });
    const factors = pencil.factor(point);
    const product =
      inputs <= outputs
        ? factors.solve(B).map((X) => C.mmul(X))
        : factors.solveTransposed(C.transpose()).map((Y) => Y.transpose().mmul(B));
    return new ComplexMatrix(D).minus(product);
  });
}

/** {@link evaluate} in the coordinates given. */
export function evaluateDense({ A, B, C, D }: DenseStateSpace, points: readonly Complex[]): ComplexMatrix[] {
  return resolventProducts(A, B, C, [...points]).map((value) => value.plus(D));
}

/** `G(jω)`, or `G(e^{jωT})` in discrete time, at each frequency in rad/s. */
export function frequencyResponse(
  system: StateSpace,
  frequencies: ArrayLike<number>,
  options: FrequencyOptions = {},
): ComplexMatrix[] {
  requireStateSpace(system);
  const list = typeof frequencies === 'object' && frequencies !== null ? Array.from(frequencies) : null;
  if (!list?.every(Number.isFinite))
    throw new MorError('invalid-argument', 'The frequencies must be a list of finite numbers, in rad/s.');
  const { sampleTime } = system;
  return evaluate(
    system,
    list.map((frequency) => axisPoint(frequency * (sampleTime || 1), sampleTime > 0)),
    options,
  );
}

/** The steady-state gain: `G(0)`, or `G(1)` in discrete time. A model with an integrator has none. */
export function dcGain(given: StateSpace, options: SolverOptions = {}): DenseMatrix {
  const system = reusable(given);
  const isSparse = usesSparseSolver(system, options.solver);
  // A singular E has its own message.
  if (isSparse) pencilOf(system);
  try {
    if (isSparse || !hasIntegrator(schurRealization(system)))
      return frequencyResponse(system, [0], options)[0].re;
  } catch (error) {
    if (!(isSparse && error instanceof MorError && error.code === 'singular')) throw error;
  }
  throw new MorError(
    'singular',
    'The DC gain is infinite: the model has an integrator. splitStable removes it.',
  );
}

/** The point `jω`, or `e^{jω}` for an angle. */
export function axisPoint(frequency: number, discrete: boolean): Complex {
  if (!discrete) return Complex.of(0, frequency);
  return frequency === Math.PI ? Complex.of(-1) : Complex.polar(1, frequency);
}

/** The poles of the upper half-plane as seen from the frequency axis: discrete ones become `log p`. */
export function axisPoles(poles: readonly Complex[], discrete: boolean): Complex[] {
  const upper = poles.filter(({ im }) => im >= 0).map(({ re, im }) => Complex.of(re, Math.abs(im)));
  return discrete ? upper.filter((pole) => Complex.abs(pole) > 0).map(Complex.log) : upper;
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
    const small = attempt(() => sparseStandIn(system, {}));
    if (small instanceof MorError) {
      if (band && band[1] < Infinity) return [];
      throw new MorError(
        small.code,
        `Give a band: the poles of this model cannot be estimated. ${small.message}`,
      );
    }
    const { poles, margin } = small?.realization ?? schurRealization(system);
    return axisPoles(poles, system.sampleTime > 0)
      .filter((pole) => Complex.abs(pole) > 1e3 * margin)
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
