import {
  type BalancedAnalysis,
  balancedAnalysis,
  frequencyLimitedAnalysis,
  positiveRealAnalysis,
  type Technique,
  timeFrequencyAnalysis,
  timeLimitedAnalysis,
  weightedAnalysis,
} from '@mor/balanced';
import type { StateSpace } from '@mor/lti';
import { focusParts } from '../../options.js';
import { once } from '../plan.js';
import type { LinearOptions, Stage } from './stage.js';

type Analysis = Pick<BalancedAnalysis, 'reduce'>;

/** A bound on the plain error does not speak of the weighted one. */
function unbounded(analysis: Analysis): Analysis {
  return { reduce: (target) => ({ ...analysis.reduce(target), errorBound: null }) };
}

/** Plain balancing and the balancings of the focus, each with the techniques that can win in the norm. */
export function balancingStage(system: StateSpace, options: LinearOptions): Stage {
  const {
    band,
    window,
    inputWeight,
    outputWeight,
    norm,
    keep = [],
    solver,
    boundary,
    onProgress,
    signal,
  } = options;
  const common = { solver, boundary, onProgress, signal };
  const weighted = { ...common, inputWeight, outputWeight };
  const parts = focusParts(options);
  // In continuous time another D has infinite energy, unless a band or a weight hides it.
  const freeD =
    norm === 'hinf' || system.sampleTime > 0 || (band && band[1] < Infinity) || parts.includes('weights');

  const candidates: { name: string; analysis: () => Analysis; technique: Technique }[] = [];
  const offer = (name: string, analyze: () => Analysis, residualized: string = `${name}+spa`): void => {
    const analysis = once(analyze);
    candidates.push({ name, analysis, technique: 'truncate' });
    if (freeD) candidates.push({ name: residualized, analysis, technique: 'residualize' });
  };
  const plain = (): Analysis => balancedAnalysis(system, common);
  offer('bt', parts.includes('weights') ? () => unbounded(plain()) : plain, 'spa');
  if (norm === 'hinf' && parts.length === 0)
    candidates.push({ ...candidates[0], name: 'hankel', technique: 'hankel' });
  if (keep.includes('passive')) offer('prbt', () => positiveRealAnalysis(system, weighted));
  if (parts.includes('weights')) {
    for (const variant of ['enns', 'lin-chiu'] as const)
      offer(variant, () => weightedAnalysis(system, { ...weighted, variant }));
  }
  if (band) offer('flbt', () => frequencyLimitedAnalysis(system, { ...common, band }));
  if (window) offer('tlbt', () => timeLimitedAnalysis(system, { ...common, window }));
  if (band && window)
    offer('time-frequency-bt', () => timeFrequencyAnalysis(system, { ...common, band, window }));

  return (contest) =>
    candidates.flatMap(
      ({ name, analysis, technique }) =>
        contest.enter(name, () => analysis().reduce({ ...contest.target, technique })) ?? [],
    );
}
