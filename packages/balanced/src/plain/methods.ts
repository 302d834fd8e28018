import {
  type BoundaryOptions,
  reusable,
  type RunOptions,
  type SolverOptions,
  type StateSpace,
} from '@mor/lti';
import { gramianFactors, lazy, type PlainGramians } from '@mor/lti/internal';
import {
  analyzeBalancing,
  type BalancedAnalysis,
  type BalancedOptions,
  type BalancedResult,
} from '../engine/analysis.js';
import { keptPart } from '../engine/kept-poles.js';
import { reduceOnce } from '../engine/reduce-once.js';
import { resolutionOf } from '../engine/resolution.js';
import { slowCluster } from './slow-poles.js';

/** Options of {@link balancedAnalysis}. */
export interface AnalysisOptions extends BoundaryOptions, SolverOptions, RunOptions {}

/** Options of the plain methods. */
export interface PlainOptions extends AnalysisOptions, BalancedOptions {}

/**
 * Balances the ordinary Gramians of the stable part of a model, once for all orders and techniques. Unstable poles
 * are split off and kept in every result. The error obeys `‖G − Gr‖∞ ≤ 2 Σ σ` over the discarded Hankel singular
 * values, and half of that for `hankel`. Stable poles that are far slower than all others and dominate the singular
 * values are kept too, at any order that can hold them.
 */
export function balancedAnalysis(system: StateSpace, options: AnalysisOptions = {}): BalancedAnalysis {
  const shared = reusable(system);
  const gramians = gramianFactors(shared, options);
  const whole = analyzeGramians(gramians, system);
  const slow = gramians.exact && slowCluster(gramians);
  if (!slow) return whole;
  const rest = lazy(() =>
    analyzeGramians(
      gramianFactors(shared, { ...options, solver: 'dense', boundary: slow.boundary }),
      system,
      whole.singularValues[0],
    ),
  );
  const serving = (order: number = Infinity): BalancedAnalysis =>
    order >= whole.keptStates + slow.count && order >= rest().keptStates ? rest() : whole;
  return {
    ...whole,
    errorBound: (order, technique) => serving(order).errorBound(order, technique),
    reduce: (target) => ({
      ...serving(target?.order).reduce(target),
      singularValues: whole.singularValues.slice(),
    }),
  };
}

function analyzeGramians(
  gramians: PlainGramians,
  { states }: StateSpace,
  largest?: number,
): BalancedAnalysis {
  const { system, form, unstable } = gramians;
  return analyzeBalancing(system, {
    ...gramians,
    ...keptPart(unstable),
    states,
    boundFactor: 1,
    resolution: form && resolutionOf(form, largest && largest / gramians.balancing.singularValues[0]),
    hankel: { F: system.B, H: system.C },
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
  return reduceOnce(balancedAnalysis, [], system, options);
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
