import type { BoundaryOptions, RunOptions, SolverOptions, StateSpace } from '@mor/lti';
import { gramianFactors, requireStateSpace } from '@mor/lti/internal';
import {
  analyzeFactors,
  type BalancedAnalysis,
  type BalancedOptions,
  type BalancedResult,
  requireBalancedTarget,
} from '../engine/analysis.js';
import { keptPart } from '../engine/kept-poles.js';

/** Options of {@link balancedAnalysis}. */
export interface AnalysisOptions extends BoundaryOptions, SolverOptions, RunOptions {}

/** Options of the plain methods. */
export interface PlainOptions extends AnalysisOptions, BalancedOptions {}

/**
 * Balances the ordinary Gramians of the stable part of a model, once for all orders and techniques. Unstable poles
 * are split off and kept in every result. The error obeys `‖G − Gr‖∞ ≤ 2 Σ σ` over the discarded Hankel singular
 * values, and half of that for `hankel`.
 */
export function balancedAnalysis(system: StateSpace, options: AnalysisOptions = {}): BalancedAnalysis {
  requireStateSpace(system);
  const gramians = gramianFactors(system, options);
  const { B: F, C: H } = gramians.system;
  const kept = keptPart(gramians.unstable);
  return analyzeFactors(gramians.system, {
    ...gramians,
    ...kept,
    boundFactor: 1,
    hankel: { F, H },
  });
}

/**
 * The Hankel singular values of the stable part, descending: one for each of its states, with zeros for those
 * lost in rounding. The sparse solver gives only the leading ones.
 */
export function hankelSingularValues(system: StateSpace, options: AnalysisOptions = {}): Float64Array {
  const { singularValues, keptStates, exact } = balancedAnalysis(system, options);
  return exact
    ? Float64Array.from({ length: system.states - keptStates }, (_, i) => singularValues[i] ?? 0)
    : singularValues;
}

/** Balanced truncation (Moore, 1981). It keeps D and stability, and is most accurate at high frequencies. */
export function balancedTruncation(system: StateSpace, options: PlainOptions): BalancedResult {
  requireStateSpace(system);
  requireBalancedTarget(options, system.states);
  return balancedAnalysis(system, options).reduce(options);
}

/** Balanced singular perturbation (Liu and Anderson, 1989). It keeps the DC gain and stability, and changes D. */
export function balancedResidualization(
  system: StateSpace,
  options: Omit<PlainOptions, 'technique'>,
): BalancedResult {
  return balancedTruncation(system, { ...options, technique: 'residualize' });
}

/** The optimal Hankel-norm approximation (Glover, 1984). Its Hankel-norm error is the first discarded value. */
export function hankelNormApproximation(
  system: StateSpace,
  options: Omit<PlainOptions, 'technique'>,
): BalancedResult {
  return balancedTruncation(system, { ...options, technique: 'hankel' });
}
