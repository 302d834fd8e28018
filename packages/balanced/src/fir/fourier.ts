import { DenseMatrix, identity, MorError, SparseMatrix } from '@mor/linalg';
import { sequenceLength } from '@mor/linalg/internal';
import {
  isStable,
  type ReductionResult,
  type ReductionTarget,
  type StateSpace,
  stateSpace,
  toContinuous,
} from '@mor/lti';
import { requireTarget, tailSum } from '@mor/lti/internal';
import { tieTolerance } from '../engine/hankel-norm.js';
import { ignoredFocus } from '../engine/reduce-once.js';
import { type FirAnalysis, firAnalysis } from './analysis.js';
import { type FirOptions, firSource, type FirWeights, type SampledResponse, weightTaps } from './source.js';
import { tapAt } from './taps.js';

/** The highest order that a search by tolerance reaches. */
const MAX_SEARCHED_ORDER = 512;

/**
 * Options of {@link fourierReduction}. A `tolerance` keeps the (weighted) Hankel singular values above that
 * fraction of the largest.
 */
export interface FourierOptions extends ReductionTarget, FirOptions, FirWeights {}

/** The result of {@link fourierReduction}. */
export interface FourierResult extends ReductionResult {
  /** The leading (weighted) Hankel singular values of the FIR model: those kept, and at least the next if there is one. */
  readonly singularValues: Float64Array;
  /** The last sample of the FIR model. */
  readonly length: number;
  /** The period that took a continuous model to discrete time and back; otherwise `null`. */
  readonly tustinPeriod: number | null;
}

/**
 * Fourier reduction (FMR-BT) and its weighted form (FMR-FW; Rydel and Stanisławski, 2018): the balanced
 * truncation, with Enns' weights if any, of the FIR model `Σ g_k z^(−k)`. It solves no Lyapunov equation and
 * needs only products with A, or a measured response. The model must be stable.
 *
 * The result is stable unless there are weights on both sides. `errorBound` is known only for an unweighted,
 * given response whose singular values were all computed.
 */
export function fourierReduction(
  system: StateSpace | SampledResponse,
  options: FourierOptions,
): FourierResult {
  requireTarget(options, system && 'states' in system ? system.states : Infinity);
  const source = firSource(system, options);
  const { taps, sampleTime, continuous } = source;
  const weights = weightTaps(source, options);
  const { onProgress, signal, tolerance = 0 } = options;
  const analyze = (maxOrder: number): FirAnalysis =>
    firAnalysis(taps, { maxOrder, sampleTime, ...weights, onProgress, signal });
  const needed = ({ singularValues }: FirAnalysis): number =>
    options.order ??
    Math.max(1, singularValues.filter((value) => value > tolerance * singularValues[0]).length);

  let analysis = analyze((options.order ?? 15) + 1);
  while (!analysis.complete && needed(analysis) === analysis.rank) {
    const { rank, singularValues } = analysis;
    if (rank >= MAX_SEARCHED_ORDER) {
      const reached = (singularValues[rank - 1] / singularValues[0]).toPrecision(2);
      throw new MorError(
        'tolerance-not-met',
        `At order ${rank} the Hankel singular values have fallen only to ${reached} of the largest, not to ${tolerance}. Raise the tolerance; a measured response stops at its noise.`,
      );
    }
    analysis = analyze(2 * rank);
  }
  const { singularValues, rank, complete } = analysis;
  const order = Math.min(needed(analysis), rank);
  const discrete = analysis.truncate(order);
  const stable = isStable(discrete);

  const warnings = [...source.warnings, ...ignoredFocus(options, ['inputWeight', 'outputWeight'])];
  if (order < (options.order ?? 0))
    warnings.push(
      `The FIR model is exact at order ${order}, so the order ${options.order} was lowered to that.`,
    );
  if (order < rank && singularValues[order] > (1 - tieTolerance) * singularValues[order - 1]) {
    warnings.push(
      `The order ${order} splits equal Hankel singular values, so the model is not unique. Choose another order.`,
    );
  }
  if (!stable)
    warnings.push(
      'The reduced model is unstable, as weights on both sides allow. Weight one side only, use mergeWeights, or choose another order.',
    );
  const bounded = source.whole && complete && !weights.inputWeight && !weights.outputWeight;
  return {
    model: continuous ? toContinuous(discrete, { method: 'tustin' }) : discrete,
    stable,
    warnings,
    errorBound: bounded ? 2 * tailSum(singularValues, order) : null,
    singularValues,
    length: sequenceLength(taps) - 1,
    tustinPeriod: continuous ? sampleTime : null,
  };
}

/** The result of {@link firModel}. */
export interface FirModel extends ReductionResult<StateSpace> {
  /** The samples g_0 … g_length. */
  readonly taps: readonly DenseMatrix[];
}

/**
 * The FIR model `Σ g_k z^(−k)` of a stable model (FMR), as a sparse block shift with `length` states for each
 * input. It is discrete: a continuous model gives the FIR model of its Tustin image.
 */
export function firModel(system: StateSpace | SampledResponse, options: FirOptions = {}): FirModel {
  const { taps, sampleTime, warnings } = firSource(system, options);
  const { rows, columns: inputs, data } = taps;
  const states = data.length / rows - inputs;
  const ones = states - inputs;
  const columnStarts = Int32Array.from({ length: states + 1 }, (_, j) => Math.min(j, ones));
  const A = new SparseMatrix(
    states,
    states,
    columnStarts,
    Int32Array.from({ length: ones }, (_, j) => j + inputs),
    new Float64Array(ones).fill(1),
  );
  const C = new DenseMatrix(rows, states, data.slice(rows * inputs));
  return {
    model: stateSpace({ A, B: identity(states, inputs), C, D: tapAt(taps, 0), sampleTime }),
    taps: Array.from({ length: sequenceLength(taps) }, (_, k) => tapAt(taps, k)),
    stable: true,
    warnings,
    errorBound: null,
  };
}
