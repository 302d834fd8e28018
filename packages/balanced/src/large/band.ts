import { bandProjections, spectralNorm } from '@mor/linalg';
import { checkpoint } from '@mor/linalg/internal';
import type { StateSpace } from '@mor/lti';
import { bandGramianFactor, pencilOf } from '@mor/lti/internal';
import type { FocusedAnalysis } from '../gramians/sides.js';
import { lowRankAnalysis, NOISE_SHARE, type RouteOptions } from './route.js';

/** The error of the resolvents when the search stops. */
const TOLERANCE = 1e-10;

/**
 * Band-limited balancing of a stable sparse model. Its Gramians are integrals of the resolvent over the band, so they
 * are taken on rational Krylov projections that match it there, however lightly damped the rest may be.
 */
export function sparseBandAnalysis(
  system: StateSpace,
  band: readonly [number, number],
  { onProgress, signal }: RouteOptions,
): FocusedAnalysis {
  const discrete = system.sampleTime > 0;
  const run = { onProgress, signal };
  const { input, output, error } = bandProjections(pencilOf(system), system.B, system.C, band, {
    ...run,
    discrete,
    tolerance: TOLERANCE,
  });
  checkpoint(run, { stage: 'Gramians' });
  const [Zp, Zq] = [input, output].map(({ A, B }) => bandGramianFactor(A, B, band, discrete));
  // The error is relative to the states, which can be far larger than the part of them that reaches the output.
  const noise = NOISE_SHARE * Math.max(TOLERANCE, error) * spectralNorm(Zp) * spectralNorm(Zq);
  return lowRankAnalysis(system, { controllability: input.lift(Zp), observability: output.lift(Zq) }, noise);
}
