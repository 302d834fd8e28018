import { MorError } from '@mor/linalg';
import { attempt, GAVE_UP } from '@mor/linalg/internal';
import type { BoundaryOptions, RunOptions, SolverOptions, StateSpace } from '@mor/lti';
import { type GramianFactors, mayFallBack, squareRootBalancing, usesSparseSolver } from '@mor/lti/internal';
import { analyzeBalancing, type BalancedAnalysis } from '../engine/analysis.js';
import type { FocusedAnalysis } from '../gramians/sides.js';

/** The error estimates of the iterations are cautious: singular values are sound down to this share of them. */
export const NOISE_SHARE = 0.01;

/** What decides between the sparse and the dense route. */
export interface RouteOptions extends BoundaryOptions, SolverOptions, RunOptions {}

/**
 * The result of the sparse route, or `null` where the dense one is to be taken: by the structure of the model,
 * because `denseFeature` names something that needs it, or because the iteration failed and the model fits.
 */
export function trySparse<Result>(
  system: StateSpace,
  { solver, boundary }: RouteOptions,
  denseFeature: string | undefined,
  route: () => Result | null,
): Result | null {
  if (!usesSparseSolver(system, solver)) return null;
  const feature = denseFeature ?? (boundary ? 'A boundary' : undefined);
  const result = feature
    ? new MorError(
        solver === 'sparse' ? 'unsupported' : 'too-large',
        `${feature} needs dense matrices, and this model of ${system.states} states takes the sparse solver. Leave it out: ` +
          'the plain, Enns-weighted, band-limited and time-limited truncations need none.',
      )
    : attempt(route, GAVE_UP);
  if (!(result instanceof MorError)) return result;
  if (mayFallBack(system, solver)) return null;
  throw result;
}

/** Balances low-rank factors of the large model. Values below `noise` are not offered as states. */
export function lowRankAnalysis(system: StateSpace, factors: GramianFactors, noise: number): FocusedAnalysis {
  const balancing = squareRootBalancing(factors);
  const [largest = 0] = balancing.singularValues;
  const rank = Math.min(balancing.rank, resolvedCount(balancing.singularValues, noise));
  const accuracy = largest && noise / largest;
  return withoutBound(
    analyzeBalancing(system, { balancing: { ...balancing, rank }, exact: false, accuracy }),
  );
}

/** The analysis of a method for which no bound is printed. */
export function withoutBound(analysis: BalancedAnalysis): FocusedAnalysis {
  return { ...analysis, reduce: (target) => ({ ...analysis.reduce(target), nominalBound: null }) };
}

/** How many singular values stand above the error of the iteration. Throws if not even the first does clearly. */
export function resolvedCount(singularValues: Float64Array, noise: number): number {
  const [largest = 0] = singularValues;
  if (largest >= 100 * noise) return singularValues.filter((value) => value > noise).length;
  throw new MorError(
    'no-convergence',
    `The response that matters here (${largest.toExponential(1)}) is lost in the error of the sparse solver ` +
      `(${noise.toExponential(1)}). Widen the band, window or weights, or use the dense solver if the model fits.`,
  );
}
