import type { StateSpace } from '@mor/lti';
import type { FixedOrder } from '../../catalogue/method.js';
import type { Plan } from '../plan.js';
import { balancingStage } from './balancings.js';
import { correctionStages } from './corrections.js';
import { fittingStages } from './fits.js';
import type { LinearOptions, LinearTrial } from './stage.js';

/**
 * The automatic choice for a `reusable` state-space model. No method wins everywhere, so it enters the balancings that
 * suit the focus, then H2 fits that start from the best of them, then corrections for what must be kept.
 */
export function linearPlan(system: StateSpace, options: LinearOptions): Plan<FixedOrder> {
  const stages = [
    balancingStage(system, options),
    ...fittingStages(system, options),
    ...correctionStages(system, options),
  ];
  return {
    enter(contest, thorough) {
      const trials: LinearTrial[] = [];
      for (const stage of stages) trials.push(...stage(contest, trials, thorough));
    },
  };
}
