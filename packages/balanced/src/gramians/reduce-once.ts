import type { StateSpace } from '@mor/lti';
import { requireStateSpace } from '@mor/lti/internal';
import { type BalancedTarget, requireBalancedTarget } from '../engine/analysis.js';
import type { RepairOptions } from './repair.js';

/** One model from an analysis. The target is checked before the costly part. */
export function reduceOnce<Options, Result>(
  analyze: (system: StateSpace, options: Options) => { reduce(target: BalancedTarget): Result },
  system: StateSpace,
  options: NoInfer<Options> & BalancedTarget & RepairOptions,
): Result {
  requireStateSpace(system);
  requireBalancedTarget(options, system.states);
  const { technique, repair, shiftFactor } = options;
  // The Hankel technique needs B in the range of the repaired source, which the least shift does not give.
  const needsShift = technique === 'hankel' && (repair === 'shift' || repair === 'shift-root');
  return analyze(system, needsShift ? { ...options, shiftFactor: shiftFactor ?? 2 } : options).reduce(
    options,
  );
}
