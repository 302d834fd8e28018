import { hinfNorm, type StateSpace } from '@mor/lti';
import { sparseStandIn, tailSum } from '@mor/lti/internal';
import { requireBalancedTarget } from '../engine/analysis.js';
import { chooseOrder } from '../engine/order.js';
import type { FocusedAnalysis, Weights } from '../gramians/sides.js';
import { NOISE_SHARE, resolvedCount, type RouteOptions } from './route.js';

/**
 * Runs a dense method on a small model that matches the sparse one to the accuracy of its plain Gramians. That
 * serves every method that depends only on the transfer function. `null` if the dense solver is to take over.
 */
export function standInAnalysis<Options extends RouteOptions & Weights>(
  analyze: (system: StateSpace, options: Options) => FocusedAnalysis,
  system: StateSpace,
  options: Options,
): FocusedAnalysis | null {
  const small = sparseStandIn(system, options);
  if (!small) return null;
  const gains = [options.inputWeight, options.outputWeight].map((weight) => (weight ? hinfNorm(weight) : 1));
  const analysis = analyze(small.realization.system, { ...options, solver: 'dense' });
  return onStandIn(analysis, system.states, small.error * gains[0] * gains[1]);
}

/** Turns the analysis of a stand-in into that of a model of `states` states at the weighted H∞ distance `error`. */
export function onStandIn(analysis: FocusedAnalysis, states: number, error: number): FocusedAnalysis {
  const { singularValues, keptStates } = analysis;
  const rank = Math.min(analysis.rank, resolvedCount(singularValues, error * NOISE_SHARE));
  const exact = analysis.exact && error === 0;
  const widened = (bound: number | null): number | null => (bound === null ? null : bound + error);
  return {
    ...analysis,
    rank,
    exact,
    errorBound(order, technique) {
      requireBalancedTarget({ order, technique }, states);
      const size = Math.min(order, keptStates + rank);
      return size === 0 ? null : widened(analysis.errorBound(size, technique));
    },
    reduce(target) {
      requireBalancedTarget(target, states);
      const { technique } = target;
      const warnings: string[] = [];
      const tailAt = (r: number): number =>
        (technique === 'hankel' ? 1 : 2) * tailSum(singularValues, r) + error;
      const order =
        keptStates +
        chooseOrder(target, { balancing: { singularValues, rank }, keptStates, exact, tailAt }, warnings);
      // A model with no response has no order to ask for; any tolerance gives its feedthrough.
      const result = analysis.reduce(order > 0 ? { order, technique } : { tolerance: 0.5 });
      return {
        ...result,
        errorBound: widened(result.errorBound),
        warnings: [...warnings, ...result.warnings],
      };
    },
  };
}
