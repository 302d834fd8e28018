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
import { checkpoint, requireChoice, requireTarget } from '@mor/lti/internal';
import { requireCount } from '../checks.js';
import { type FractionalErrorMeter, fractionalErrorMeter } from '../measure/error.js';
import {
  discretizeFractional,
  type FractionalStateSpace,
  requireFractional,
} from '../model/fractional-state-space.js';
import { fractionalDcGain } from '../model/response.js';
import { fractionalImpulseResponse } from '../model/simulate.js';
import { type Measured, requireTolerance, searchOrders } from '../reduction/search.js';
import { requireStable } from '../stability/verdict.js';
import {
  crossGramianDecomposition,
  type CrossGramianOptions,
  type FirDecomposition,
} from './cross-projection.js';
import { type FirApproximation, firApproximation, requireFirOrder } from './result.js';
import { type ApproximationWeight, bandWeight, measurableWeight, weightTaps } from './weights.js';

/** Options of {@link rationalAnalysis}. The norm is that of a tolerance, and of `measure`. */
export interface RationalOptions extends CrossGramianOptions {
  /**
   * `hankel`: balanced truncation of the FIR filter, by Enns' method if weighted. `cross-gramian`: the method of
   * Rydel (2019), for one input and output. Default: `hankel`, unless `gamma` or `projection` is given.
   */
  readonly method?: 'hankel' | 'cross-gramian';
  /** The last index L of the impulse response that is used. Default: 10000; a tolerance may raise it to 1e6. */
  readonly length?: number;
  /** The largest order that will be asked for or tried. Default: 30; at most 300. */
  readonly maxOrder?: number;
  readonly inputWeight?: ApproximationWeight;
  readonly outputWeight?: ApproximationWeight;
  /** Limits the measured error. With `hankel` and no weights, a Butterworth filter of the band also weights the reduction. */
  readonly band?: Band;
  /** Limits the measured error only. */
  readonly window?: TimeWindow;
  readonly norm?: NormName;
  /** For a continuous model, the period h at which it is sampled. The result is good only for ω h ≪ 1. */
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

/** The costly part of an approximation, which serves every order up to `maxOrder`. */
export interface RationalAnalysis extends FractionalErrorMeter {
  readonly singularValues: Float64Array;
  readonly rank: number;
  readonly firError: number;
  /** A tolerance picks the least stable order whose measured relative error meets it. */
  reduce(target: ReductionTarget): RationalApproximation;
}

const LENGTHS = [1e4, 1e5, 1e6];
const DEFAULT_MAX_ORDER = 30;
const TOLERANCE_ADVICE =
  'Raise length, maxOrder or the tolerance, or give a band that leaves out the lowest frequencies.';

/**
 * An ordinary state-space model of a stable fractional one, whose states may differ in order. The impulse response
 * is cut at L samples and that FIR filter is reduced, with no L x L matrix. A continuous model is sampled first
 * and the result is converted back by Tustin's rule. There is no error bound: measure with `fractionalError`.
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
    // Where a tenfold length gains little, something else limits the error.
    const gains = !best || (found !== undefined && found.error.relative < 0.8 * best.error.relative);
    if (found && (!best || found.error.relative < best.error.relative)) best = found;
    if (!gains || !best || best.error.relative <= tolerance) break;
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
  const sampled = stableSampled(system, options.sampleTime);
  const { sampleTime } = sampled;
  const { length = LENGTHS[0] } = options;
  requireCount(length, 'length', 1);
  const states = length * Math.min(system.inputs, system.outputs);
  const { maxOrder = Math.min(DEFAULT_MAX_ORDER, states) } = options;
  requireFirOrder(maxOrder, states);
  const continuous = system.sampleTime === 0;
  const angleOf = (omega: number): number =>
    continuous ? 2 * Math.atan((omega * sampleTime) / 2) : omega * sampleTime;
  // Building the meter checks the focus before any long work.
  const meter = fractionalErrorMeter(system, {
    ...options,
    inputWeight: options.inputWeight && measurableWeight(options.inputWeight, system.inputs, angleOf),
    outputWeight: options.outputWeight && measurableWeight(options.outputWeight, system.outputs, angleOf),
  });

  const taps = fractionalImpulseResponse(sampled, {
    length,
    onProgress: options.onProgress,
    signal: options.signal,
  });
  const firError = dcErrorOf(taps, fractionalDcGain(sampled));
  checkpoint(options, { stage: 'decomposition of the FIR filter' });
  const decomposition = decompose(taps, { ...options, length, maxOrder, sampleTime });
  const { singularValues, rank } = decomposition;

  const truncate = (order: number): RationalApproximation => {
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
    if (tolerance !== undefined) return requireTolerance(search(tolerance), tolerance, TOLERANCE_ADVICE);
    if (order <= maxOrder) return truncate(order);
    throw new MorError(
      'invalid-order',
      `The analysis holds orders up to ${maxOrder}, not ${order}. Raise maxOrder.`,
    );
  };
  return { analysis: { singularValues, rank, firError, reduce, measure: meter.measure }, search };
}

/** An FIR filter is stable whatever it came from, so the fractional model is tested first. */
function stableSampled(system: FractionalStateSpace, sampleTime?: number): FractionalStateSpace {
  requireFractional(system);
  requireStable(system, 'The model', 'An FIR approximation would hide that, so there is none.');
  if (system.sampleTime > 0 && (sampleTime ?? system.sampleTime) === system.sampleTime) return system;
  if (sampleTime === undefined) {
    throw new MorError(
      'invalid-argument',
      'A continuous model needs the option sampleTime, well below 1/ω for the highest frequency ω that matters.',
    );
  }
  const sampled = discretizeFractional(system, sampleTime);
  requireStable(sampled, `Sampled every ${sampleTime} s, the model`, 'Use a shorter sample time.');
  return sampled;
}

function decompose(
  taps: MatrixSequence,
  options: RationalOptions & {
    readonly length: number;
    readonly maxOrder: number;
    readonly sampleTime: number;
  },
): FirDecomposition {
  const { band, gamma, projection, length, sampleTime } = options;
  const tuned = gamma !== undefined || projection !== undefined;
  const { method = tuned ? 'cross-gramian' : 'hankel' } = options;
  requireChoice(
    method,
    tuned ? ['cross-gramian'] : ['hankel', 'cross-gramian'],
    tuned ? 'With gamma or projection, the method' : 'The method',
  );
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
