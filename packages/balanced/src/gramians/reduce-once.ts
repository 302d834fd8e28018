import type { Focus, ReductionResult, StateSpace } from '@mor/lti';
import { requireStateSpace } from '@mor/lti/internal';
import { type BalancedTarget, requireBalancedTarget } from '../engine/analysis.js';
import type { RepairOptions } from './repair.js';

const focusFields = ['band', 'window', 'inputWeight', 'outputWeight'] as const;

/** One model from an analysis that `serves` some of the focus. The target is checked before the costly part. */
export function reduceOnce<Options, Result extends ReductionResult>(
  analyze: (system: StateSpace, options: Options) => { reduce(target: BalancedTarget): Result },
  serves: readonly (keyof Focus)[],
  system: StateSpace,
  options: NoInfer<Options> & BalancedTarget & RepairOptions & Focus,
): Result {
  requireStateSpace(system);
  requireBalancedTarget(options, system.states);
  const { technique, repair, shiftFactor } = options;
  // The Hankel technique needs B in the range of the repaired source, which the least shift does not give.
  const needsShift = technique === 'hankel' && (repair === 'shift' || repair === 'shift-root');
  const result = analyze(system, needsShift ? { ...options, shiftFactor: shiftFactor ?? 2 } : options).reduce(
    options,
  );
  const ignored = focusFields.filter((field) => options[field] !== undefined && !serves.includes(field));
  return {
    ...result,
    warnings: [...result.warnings, ...ignored.map((field) => `This method ignores the ${field}.`)],
  };
}
