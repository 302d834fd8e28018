import { identity } from '@mor/linalg';
import { reusable, type StateSpace, staticGain } from '@mor/lti';
import { horizonStandIn, lazy, windowGramianFactor } from '@mor/lti/internal';
import { analyzeBalancing } from '../engine/analysis.js';
import { horizonAnalysis } from '../fir/analysis.js';
import { markovSequence } from '../fir/markov.js';
import type { FocusedAnalysis } from '../gramians/sides.js';
import { lowRankAnalysis, NOISE_SHARE, type RouteOptions, withoutBound } from './route.js';
import { onStandIn } from './stand-in.js';

/** Beyond these, ADI costs less than the impulse response, or than the singular values of its Hankel matrix. */
const MAX_STEPS = 4000;
const MAX_HANKEL_SIZE = 30_000;
const MAX_HANKEL_VALUES = 512;

/** Time-limited balancing of a sparse model, stable or not, over a finite normalised window. */
export function sparseWindowAnalysis(
  given: StateSpace,
  window: readonly [number, number],
  options: RouteOptions,
): FocusedAnalysis {
  const system = reusable(given);
  const [start, steps] = window;
  const projected = lazy(() => projectedAnalysis(system, window, options));
  const short = steps <= MAX_STEPS && steps * Math.max(system.inputs, system.outputs) <= MAX_HANKEL_SIZE;
  if (system.sampleTime === 0 || start > 0 || !short) return projected();
  const analysis = hankelAnalysis(system, steps, options);
  // The steady state, which residualisation keeps, lies beyond the window.
  return {
    ...analysis,
    reduce: (target) => (target?.technique === 'residualize' ? projected() : analysis).reduce(target),
  };
}

/** The product of the two Gramian factors is the Hankel matrix of the impulse response, so neither is needed. */
function hankelAnalysis(
  system: StateSpace,
  horizon: number,
  { onProgress, signal }: RouteOptions,
): FocusedAnalysis {
  const taps = markovSequence(system, { length: 2 * horizon, onProgress, signal });
  const leading = (maxOrder: number): ReturnType<typeof horizonAnalysis> => {
    const found = horizonAnalysis(taps, {
      horizon,
      maxOrder,
      sampleTime: system.sampleTime,
      onProgress,
      signal,
    });
    return found.complete || maxOrder >= MAX_HANKEL_VALUES ? found : leading(2 * maxOrder);
  };
  const { singularValues, rank, complete, truncate } = leading(64);
  const bases = (order: number) => ({ V: identity(rank, order), W: identity(rank, order) });
  const analysis = analyzeBalancing(rank > 0 ? truncate(rank) : staticGain(system.D, system.sampleTime), {
    balancing: { singularValues, rank, bases },
    exact: complete,
    warnings: complete
      ? []
      : [`Only the first ${rank} singular values were computed, so a tolerance may be missed.`],
  });
  return onStandIn(withoutBound(analysis), system.states, 0);
}

/** The Gramians of a stand-in for the window, taken back to the states of the model. */
function projectedAnalysis(
  system: StateSpace,
  window: readonly [number, number],
  options: RouteOptions,
): FocusedAnalysis {
  const discrete = system.sampleTime > 0;
  const { model, error, growth, bases } = horizonStandIn(system, window[1], options);
  const { V, W } = bases();
  const factors = {
    controllability: V.mmul(windowGramianFactor(model.A, model.B, window, discrete)),
    observability: W.mmul(windowGramianFactor(model.A.transpose(), model.C.transpose(), window, discrete)),
  };
  // The singular values see the response up to twice the end of the window.
  return lowRankAnalysis(system, factors, NOISE_SHARE * error * growth);
}
