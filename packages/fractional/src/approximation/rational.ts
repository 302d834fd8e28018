import { firAnalysis } from '@mor/balanced/internal';
import { convolve, type DenseMatrix, type MatrixSequence, MorError, spectralNorm } from '@mor/linalg';
import {
  type Band,
  type ModelError,
  type NormName,
  type ReductionTarget,
  type TimeWindow,
  toContinuous,
} from '@mor/lti';
import { checkpoint, normalizedBand, requireChoice, requireTarget } from '@mor/lti/internal';
import { requireCount } from '../checks.js';
import { type FractionalErrorMeter, fractionalErrorMeter } from '../measure/error.js';
import { type FractionalStateSpace, requireFractional } from '../model/fractional-state-space.js';
import { fractionalDcGain } from '../model/response.js';
import { type Measured, requireTolerance, searchOrders } from '../reduction/search.js';
import {
  crossGramianDecomposition,
  type CrossGramianOptions,
  type FirDecomposition,
} from './cross-projection.js';
import { type FirApproximation, firApproximation, requireFirOrder } from './result.js';
import { samplingOf } from './sampling.js';
import { type ApproximationWeight, bandWeight, isModel, measurableWeight, weightTaps } from './weights.js';

/** Options of {@link rationalAnalysis}. The norm is that of a tolerance, and of `measure`. */
export interface RationalOptions extends CrossGramianOptions {
  /**
   * `hankel`: balanced truncation of the FIR filter, by Enns' method if weighted. `cross-gramian`: the method of
   * Rydel (2019), for one input and output. Default: `hankel`, unless `gamma` or `projection` is given.
   */
  readonly method?: 'hankel' | 'cross-gramian';
  /** The last index L of the impulse response that is used. Default: 10000; a tolerance may raise it to 1e6. */
  readonly length?: number;
  /** The orders that the first decomposition serves, and that a tolerance tries. Default: 30; at most 300. */
  readonly maxOrder?: number;
  readonly inputWeight?: ApproximationWeight;
  readonly outputWeight?: ApproximationWeight;
  /** Limits the measured error. With `hankel` and no weights, a Butterworth filter of the band also weights the reduction. */
  readonly band?: Band;
  /** Limits the measured error only. */
  readonly window?: TimeWindow;
  readonly norm?: NormName;
  /**
   * Samples a continuous model with this period h, as Rydel (2019) does; the result is then good only for ω h ≪ 1.
   * Default: the model is mapped by Tustin's rule, which has no such error.
   */
  readonly sampleTime?: number;
}

/** An ordinary model in place of a fractional one, in the same time domain. */
export interface RationalApproximation extends FirApproximation {
  /** The L that was used. */
  readonly length: number;
  /** ‖G(1) − Σ g_k‖₂, the DC error of the FIR step. More states level off near it; a greater length lowers it. */
  readonly firError: number;
  /** Present if the order was chosen by a tolerance. */
  readonly error?: ModelError;
}

/** The costly part of an approximation, which serves any number of orders. */
export interface RationalAnalysis extends FractionalErrorMeter {
  readonly singularValues: Float64Array;
  readonly rank: number;
  readonly firError: number;
  /** A tolerance picks the least stable order whose measured relative error meets it. */
  reduce(target: ReductionTarget): RationalApproximation;
}

const LENGTHS = [1e4, 1e5, 1e6];
/** Above this relative error, a filter may simply be shorter than the model's time constants. */
const SLOW_DYNAMICS = 0.01;
const DEFAULT_MAX_ORDER = 30;
const TOLERANCE_ADVICE =
  'Raise length, maxOrder or the tolerance, or give a band that leaves out the lowest frequencies.';

/**
 * An ordinary state-space model of a stable fractional one, whose states may differ in order. The impulse response
 * is cut at L samples and that FIR filter is reduced, with no L x L matrix. A continuous model gives a
 * continuous one. There is no error bound: measure with `fractionalError`.
 */
export function rationalApproximation(
  system: FractionalStateSpace,
  options: RationalOptions & ReductionTarget,
): RationalApproximation {
  requireTarget(options, Infinity);
  const { order, tolerance } = options;
  if (tolerance === undefined)
    return rationalAnalysis(system, { ...options, maxOrder: order }).reduce(options);
  let best: Measured<RationalApproximation> | undefined;
  for (const length of options.length === undefined ? LENGTHS : [options.length]) {
    const found = analyze(system, { ...options, length }).search(tolerance);
    if (!found) break;
    const [error, before] = [found.error.relative, best?.error.relative ?? Infinity];
    if (error < before) best = found;
    // The error falls like a power of the length, so the next tenfold length gains about what this one did.
    const next = error < SLOW_DYNAMICS ? (error * error) / before : 0;
    if (error <= tolerance || error > 0.8 * before || next > 3 * tolerance) break;
  }
  return requireTolerance(best, tolerance, TOLERANCE_ADVICE);
}

/** The decomposition of {@link rationalApproximation}, for many orders. */
export function rationalAnalysis(
  system: FractionalStateSpace,
  options: RationalOptions = {},
): RationalAnalysis {
  return analyze(system, options).analysis;
}

function analyze(
  system: FractionalStateSpace,
  options: RationalOptions,
): { analysis: RationalAnalysis; search(tolerance: number): Measured<RationalApproximation> | undefined } {
  requireFractional(system);
  const { length = LENGTHS[0] } = options;
  requireCount(length, 'length', 1);
  const states = length * Math.min(system.inputs, system.outputs);
  const { maxOrder = Math.min(DEFAULT_MAX_ORDER, states) } = options;
  requireFirOrder(maxOrder, states);
  const continuous = system.sampleTime === 0;
  const weights = [options.inputWeight, options.outputWeight].flatMap((weight) => (weight ? [weight] : []));
  if (continuous && options.sampleTime === undefined && !weights.every(isModel)) {
    throw new MorError(
      'invalid-argument',
      'The taps of a weight for a continuous model need the option sampleTime. Give it, or give the weight as a model.',
    );
  }
  const sampling = samplingOf(system, { ...options, length });
  const { sampleTime, angleOf } = sampling;
  // Building the meter checks the focus before any long work.
  const meter = fractionalErrorMeter(system, {
    ...options,
    inputWeight: options.inputWeight && measurableWeight(options.inputWeight, system.inputs, angleOf),
    outputWeight: options.outputWeight && measurableWeight(options.outputWeight, system.outputs, angleOf),
  });

  const method = methodOf(options);
  const taps = sampling.taps(method === 'hankel' && (weights.length > 0 || options.band !== undefined));
  const firError = dcErrorOf(taps, fractionalDcGain(system));
  const [low, high] = normalizedBand(options.band ?? [0, Infinity], system.sampleTime);
  const band: Band | undefined =
    options.band && continuous ? [angleOf(low) / sampleTime, angleOf(high) / sampleTime] : options.band;
  const decomposeFor = (orders: number): FirDecomposition => {
    checkpoint(options, { stage: 'decomposition of the FIR filter' });
    return decompose(taps, { ...options, method, band, length, maxOrder: orders, sampleTime });
  };
  let [decomposition, served] = [decomposeFor(maxOrder), maxOrder];
  const { singularValues, rank } = decomposition;

  const truncate = (order: number): RationalApproximation => {
    requireFirOrder(order, states);
    if (order > served) [decomposition, served] = [decomposeFor(order), order];
    const result = firApproximation(decomposition, order);
    const model = continuous ? toContinuous(result.model, { method: 'tustin' }) : result.model;
    return { ...result, model, length, firError };
  };
  const search = (tolerance: number): Measured<RationalApproximation> | undefined =>
    searchOrders(
      Math.max(1, Math.min(rank, maxOrder)),
      (order) => unlessInvalidOrder(() => truncate(order)),
      meter,
      { ...options, tolerance },
    );
  const reduce = (target: ReductionTarget): RationalApproximation => {
    requireTarget(target, Infinity);
    const { order = 0, tolerance } = target;
    return tolerance === undefined
      ? truncate(order)
      : requireTolerance(search(tolerance), tolerance, TOLERANCE_ADVICE);
  };
  return { analysis: { singularValues, rank, firError, reduce, measure: meter.measure }, search };
}

function methodOf({ method, gamma, projection }: RationalOptions): RationalOptions['method'] {
  const tuned = gamma !== undefined || projection !== undefined;
  if (method === undefined) return tuned ? 'cross-gramian' : 'hankel';
  if (tuned) requireChoice(method, ['cross-gramian'], 'With gamma or projection, the method');
  requireChoice(method, ['hankel', 'cross-gramian'], 'The method');
  return method;
}

function decompose(
  taps: MatrixSequence,
  options: RationalOptions & {
    readonly length: number;
    readonly maxOrder: number;
    readonly sampleTime: number;
  },
): FirDecomposition {
  const { band, method, length, sampleTime } = options;
  // The cross Gramian sees only the taps beyond a weight's delay, so a long filter would mislead it.
  const input =
    options.inputWeight ??
    (band && !options.outputWeight && method === 'hankel'
      ? bandWeight(band, taps.columns, sampleTime)
      : undefined);
  const inputWeight = input && weightTaps(input, taps.columns, sampleTime, length);
  const outputWeight =
    options.outputWeight && weightTaps(options.outputWeight, taps.rows, sampleTime, length);
  if (method === 'hankel') return firAnalysis(taps, { ...options, inputWeight, outputWeight });
  const weights = [inputWeight, outputWeight].flatMap((weight) => weight ?? []);
  if ([taps, ...weights].some(({ rows, columns }) => rows * columns > 1)) {
    throw new MorError(
      'unsupported',
      "The cross Gramian needs a model and weights with one input and one output. Use the method 'hankel'.",
    );
  }
  const weight = weights.reduce<Float64Array>(
    (product, { data }) => convolve(product, data),
    Float64Array.of(1),
  );
  return crossGramianDecomposition(taps.data, weight, options);
}

function dcErrorOf({ rows, columns, data }: MatrixSequence, gain: DenseMatrix): number {
  const error = gain.clone();
  for (let at = 0; at < data.length; at++) error.data[at % (rows * columns)] -= data[at];
  return spectralNorm(error);
}

/** The Schur projection does not exist at an order that splits a complex pair. */
function unlessInvalidOrder<Result>(reduce: () => Result): Result | undefined {
  try {
    return reduce();
  } catch (error) {
    if (error instanceof MorError && error.code === 'invalid-order') return undefined;
    throw error;
  }
}
