import type { BalancedResult } from '../engine/analysis.js';
import { requireBalancedTarget } from '../engine/analysis.js';
import type { FocusedAnalysis } from '../gramians/sides.js';
import { resolvedCount } from './route.js';

/** The large model that a small one stands for. */
export interface Original {
  readonly states: number;
  /** Roughly their H∞ distance, behind the weights. */
  readonly error: number;
}

/** Turns the analysis of a stand-in into that of the original: orders, rank and bounds allow for their distance. */
export function onStandIn<Analysis extends FocusedAnalysis<BalancedResult>>(analysis: Analysis, original?: Original): Analysis {
  if (!original) return analysis;
  const { states, error } = original;
  const rank = Math.min(analysis.rank, resolvedCount(analysis.singularValues, error / 100));
  const widened = (bound: number | null): number | null => (bound === null ? null : bound + error);
  const wrapped: FocusedAnalysis<BalancedResult> = {
    ...analysis,
    rank,
    exact: analysis.exact && error === 0,
    errorBound(order, technique) {
      requireBalancedTarget({ order, technique }, states);
      return widened(analysis.errorBound(Math.min(order, rank), technique));
    },
    reduce(target) {
      requireBalancedTarget(target, states);
      const { order = analysis.reduce(target).model.states, technique } = target;
      const result = analysis.reduce({ order: Math.min(order, rank), technique });
      const note = `The order is ${rank}, not ${order}: further states lie below the accuracy of the sparse solver.`;
      return { ...result, errorBound: widened(result.errorBound), warnings: order > rank ? [...result.warnings, note] : result.warnings };
    },
  };
  return wrapped as Analysis;
}
