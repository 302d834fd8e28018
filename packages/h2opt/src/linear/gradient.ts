import { maxNorm, MorError, subtract } from '@mor/linalg';
import { standardForm, type StateSpace } from '@mor/lti';
import { requireStable } from '@mor/lti/internal';
import { type Gradient, linearGradient } from '../engine/gradient.js';
import { refuseWeights } from '../focus/checked-focus.js';
import { needsStability } from '../focus/limit.js';
import { requireCompatible } from './start.js';
import { type H2Options, workspaceOf } from './workspace.js';

/**
 * The gradient of the squared plain, band- or time-limited H2 error with respect to A, B and C of the reduced model,
 * as it is realised. The full model must be stable, and the two must have the same D.
 */
export function h2Gradient(
  system: StateSpace,
  model: StateSpace,
  options: Omit<H2Options, 'inputWeight' | 'outputWeight'> = {},
): Gradient {
  refuseWeights(options, 'h2Gradient');
  requireStable(system, 'The full model');
  requireCompatible(system, model, 'The reduced model');
  requireSameFeedthrough(system, model);
  const { problem } = workspaceOf(system, options);
  if (needsStability(problem.focus.limit))
    requireStable(model, 'Outside a band or window, the reduced model');
  return linearGradient(problem, { ...standardForm(model, { keepCoordinates: true }) });
}

/** Throws unless the two models have the same D. */
export function requireSameFeedthrough(system: Pick<StateSpace, 'D'>, model: Pick<StateSpace, 'D'>): void {
  if (maxNorm(subtract(system.D, model.D)) <= 1e-12 * maxNorm(system.D)) return;
  throw new MorError('unsupported', 'The reduced model must have the same D as the full one here. Copy it.');
}
