import { Complex, eigenvalues, MorError } from '@mor/linalg';
import type { ReductionResult } from '@mor/lti';
import { requireOrder, requirePositive } from '@mor/lti/internal';
import { readTaps } from './cross-gramian.js';
import {
  crossGramianDecomposition,
  type CrossGramianOptions,
  type FirDecomposition,
} from './cross-projection.js';

const MAX_ORDER = 300;

/** A small ordinary model of a long FIR filter. */
export interface FirApproximation extends ReductionResult {
  /** The leading values of the decomposition, descending; for the Schur projection, moduli of eigenvalues. */
  readonly singularValues: Float64Array;
  /** The same with their signs, where the cross Gramian is symmetric. */
  readonly eigenvalues?: Float64Array;
  /** The largest modulus of a pole of the discrete model. */
  readonly spectralRadius: number;
}

/** Options of {@link crossGramianReduction}. */
export interface CrossGramianReductionOptions extends CrossGramianOptions {
  readonly order: number;
  /** The taps w₀ … w_m of an FIR weight. Default: none, which gives balanced truncation. */
  readonly inputWeight?: ArrayLike<number>;
  /** Default: 1. */
  readonly sampleTime?: number;
}

/** The weighted cross-Gramian method (Rydel 2019) for any impulse response g₀ … g_L, such as a measured one. */
export function crossGramianReduction(
  taps: ArrayLike<number>,
  options: CrossGramianReductionOptions,
): FirApproximation {
  const { order, inputWeight = [1], sampleTime = 1 } = { ...options };
  const [g, w] = [readTaps(taps, 'The filter', 2), readTaps(inputWeight, 'The weight', 1)];
  requireFirOrder(order, g.length - 1);
  requirePositive(sampleTime, 'The sample time');
  return firApproximation(
    crossGramianDecomposition(g, w, { ...options, maxOrder: order, sampleTime }),
    order,
  );
}

/** Throws unless an FIR filter of that many states can be reduced to the order. */
export function requireFirOrder(order: number, states: number): void {
  requireOrder(order, states);
  if (order <= MAX_ORDER) return;
  throw new MorError(
    'too-large',
    `The order ${order} exceeds the limit of ${MAX_ORDER}. Beyond a few states for each decade of the length, more states only fit the end of the FIR filter.`,
  );
}

/** The model of one order, with its verdict. */
export function firApproximation(decomposition: FirDecomposition, order: number): FirApproximation {
  const { rank, singularValues } = decomposition;
  const model = decomposition.truncate(Math.min(order, rank));
  const spectralRadius = Math.max(0, ...eigenvalues(model.A).map(Complex.abs));
  const stable = spectralRadius < 1;
  const warnings = [
    rank < order &&
      `Only ${rank} singular values lie above rounding level, so the order is ${rank}, not ${order}.`,
    !stable &&
      `The reduced model is unstable: a pole has the modulus ${spectralRadius.toPrecision(6)}. The projection 'galerkin' with one weight is always stable.`,
  ].filter((warning) => warning !== false);
  return {
    model,
    stable,
    warnings,
    errorBound: null,
    singularValues,
    eigenvalues: decomposition.eigenvalues,
    spectralRadius,
  };
}
