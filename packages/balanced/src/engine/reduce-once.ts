import type { Focus, ReductionResult, StateSpace } from '@mor/lti';
import { requireStateSpace } from '@mor/lti/internal';
import { type BalancedTarget, requireBalancedTarget } from './analysis.js';
import type { RepairOptions } from '../gramians/repair.js';

const focusFields = ['band', 'window', 'inputWeight', 'outputWeight'] as const;

/** One model from an analysis that `serves` some of the focus. The target is checked before the costly part. */
export function reduceOnce<Options, Result extends ReductionResult>(
  analyze: (system: StateSpace, options: Options) => { reduce(target: BalancedTarget): Result },
  serves: readonly (keyof Focus)[],
  system: StateSpace,
  options: NoInfer<Options> & BalancedTarget & RepairOptions & Focus,
): Result {
  requireStateSpace(system);
  // The order 0 is refused later, when the poles tell the least order.
  requireBalancedTarget(options, system.states, Number(options?.order !== 0));
  const { technique, repair, shiftFactor } = options;
  // The Hankel technique needs B in the range of the repaired source, which the least shift does not give.
  const needsShift = technique === 'hankel' && (repair === 'shift' || repair === 'shift-root');
  const result = analyze(system, needsShift ? { ...options, shiftFactor: shiftFactor ?? 2 } : options).reduce(
    options,
  );
  return { ...result, warnings: [...result.warnings, ...ignoredFocus(options, serves)] };
}

/** A warning for each part of the focus that is given, but that the method does not serve. */
export function ignoredFocus(options: object, serves: readonly (keyof Focus)[]): string[] {
  return focusFields
    .filter((field) => (options as Focus)[field] !== undefined && !serves.includes(field))
    .map((field) => `This method ignores the ${field}.`);
}
