import {
  addIdentity,
  Complex,
  identity,
  MorError,
  scale,
  sparseCombination,
  sparseIdentity,
} from '@mor/linalg';
import { reusable, stability, type StateSpace, stateSpace } from '@mor/lti';
import { gramianFactors, lazy, pencilOf, standIn, truncate, windowGramianFactor } from '@mor/lti/internal';
import { analyzeFactors } from '../engine/analysis.js';
import { horizonAnalysis } from '../fir/analysis.js';
import { markovSequence } from '../fir/markov.js';
import type { FocusedAnalysis } from '../gramians/sides.js';
import { lowRankAnalysis, type RouteOptions, withoutBound } from './route.js';
import { onStandIn } from './stand-in.js';

/** Beyond these, ADI costs less than the impulse response, or than the singular values of its Hankel matrix. */
const MAX_STEPS = 4000;
const MAX_HANKEL_SIZE = 30_000;
const MAX_HANKEL_VALUES = 512;
/** The added damping lets the response fall by this many factors of e over the window. */
const DAMPING = 2;

/** Time-limited balancing of a sparse model, stable or not, over a finite normalised window. */
export function sparseWindowAnalysis(
  given: StateSpace,
  window: readonly [number, number],
  options: RouteOptions,
): FocusedAnalysis {
  const system = reusable(given);
  const [start, steps] = window;
  const damped = lazy(() => dampedAnalysis(system, window, options));
  const short = steps <= MAX_STEPS && steps * Math.max(system.inputs, system.outputs) <= MAX_HANKEL_SIZE;
  if (system.sampleTime === 0 || start > 0 || !short) return damped();
  const analysis = hankelAnalysis(system, steps, options);
  // The steady state, which residualisation keeps, lies beyond the window.
  return {
    ...analysis,
    reduce: (target) => (target?.technique === 'residualize' ? damped() : analysis).reduce(target),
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
  const none = identity(rank, 0);
  const analysis = analyzeFactors(truncate(rank), {
    controllability: none,
    observability: none,
    balancing: { singularValues, rank, bases },
    exact: complete,
    warnings: complete
      ? []
      : [`Only the first ${rank} singular values were computed, so a tolerance may be missed.`],
  });
  return onStandIn(withoutBound(analysis), system.states, 0);
}

/**
 * Multiplying the response by e^(−αt) makes any model stable and well damped, and lets ADI pass over what only
 * matters long after the window. The balanced stand-in of that model, with the damping taken out again, gives
 * the window's Gramians; its error grows by e^(2αT), since the singular values see twice the window.
 */
function dampedAnalysis(
  system: StateSpace,
  window: readonly [number, number],
  { onProgress, signal }: RouteOptions,
): FocusedAnalysis {
  const discrete = system.sampleTime > 0;
  const run = { onProgress, signal, solver: 'sparse' } as const;
  const { rate, model } = dampedModel(system, DAMPING / window[1], run);
  const gramians = gramianFactors(model, run);
  const { realization, error } = standIn(gramians);
  const order = realization.system.states;
  const small = truncate(model, gramians.balancing, order);
  const A = discrete ? scale(small.A, Math.exp(rate)) : addIdentity(small.A, rate);
  const { V, W } = gramians.balancing.bases(order);
  const factors = {
    controllability: V.mmul(windowGramianFactor(A, small.B, window, discrete)),
    observability: W.mmul(windowGramianFactor(A.transpose(), small.C.transpose(), window, discrete)),
  };
  // The stand-in errs mostly at high frequencies, that is at early times, so half the exponent is the likely growth.
  return lowRankAnalysis(system, factors, () => (error / 100) * Math.exp(rate * window[1]));
}

/** The model damped at the rate `margin`, plus whatever its unstable poles need. */
function dampedModel(
  system: StateSpace,
  margin: number,
  options: RouteOptions,
): { rate: number; model: StateSpace } {
  const { A, E, size } = pencilOf(system);
  const discrete = system.sampleTime > 0;
  const dampedAt = (rate: number): StateSpace => {
    const [factor, shift] = discrete ? [Math.exp(-rate), 0] : [1, -rate];
    return reusable(
      stateSpace({ ...system, A: sparseCombination(factor, A, shift, E ?? sparseIdentity(size)) }),
    );
  };
  for (let rate = margin, tries = 0; tries < 30; tries++) {
    const model = dampedAt(rate);
    const { stable, unstablePoles } = stability(model, options);
    if (stable) return { rate, model };
    const growth = unstablePoles.map((pole) => (discrete ? Math.log(Complex.abs(pole)) : pole.re));
    rate += growth.length > 0 ? margin + Math.max(...growth) : rate;
  }
  throw new MorError(
    'no-convergence',
    'The growth rate of this unstable model could not be found. Use the dense solver.',
  );
}
