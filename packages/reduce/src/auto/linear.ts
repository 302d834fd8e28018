// No method wins everywhere. So: the balancings that suit the focus, then H2 fits that start from the best of them.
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
import { irka, polish, refit } from '@mor/h2opt';
import { dcGain, type DenseStateSpace, type Focus, type StateSpace } from '@mor/lti';
import type { FixedOrder } from '../catalogue/method.js';
import { focusParts, type ReducerOptions } from '../options.js';
import type { Outcome } from '../result.js';
import type { Contest, Trial } from '../search/contest.js';
import { bendToDcGain, shiftToDcGain } from './match-dc.js';
import { once, type Plan } from './plan.js';

type Options = ReducerOptions<StateSpace>;
type Linear = Trial<DenseStateSpace>;

/** A balancing and the techniques to try on it. */
interface Balancing {
  readonly name: string;
  readonly analysis: () => Pick<BalancedAnalysis, 'reduce'>;
  readonly techniques: readonly Technique[];
}

/** A part of the focus that the H2 methods can serve, with the name of its iteration. */
interface Lens {
  readonly focus: Focus;
  readonly iteration: string;
}

const budgets = {
  low: { iterations: 0, polished: 0, descent: 0 },
  medium: { iterations: 15, polished: 1, descent: 40 },
  high: { iterations: 100, polished: 3, descent: 400 },
};
/** Below this relative error, rounding decides between the candidates. */
const ROUNDING = 1e-13;
const suffixes = { truncate: '', residualize: '+spa', hankel: '+hankel' };
const plainNames = { truncate: 'bt', residualize: 'spa', hankel: 'hankel' };

function balancingsFor(system: StateSpace, options: Options): Balancing[] {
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
  const weights = { inputWeight, outputWeight };
  const parts = focusParts(options);
  // In continuous time another D has infinite energy, unless a band or a weight hides it.
  const freeD =
    norm === 'hinf' ||
    system.sampleTime > 0 ||
    (band !== undefined && band[1] < Infinity) ||
    parts.includes('weights');
  const techniques: Technique[] = freeD ? ['truncate', 'residualize'] : ['truncate'];
  const list: Balancing[] = [];
  const offer = (name: string, analyze: Balancing['analysis'], extra: Technique[] = []): void => {
    list.push({ name, analysis: once(analyze), techniques: [...techniques, ...extra] });
  };

  offer(
    'bt',
    () => balancedAnalysis(system, common),
    norm === 'hinf' && parts.length === 0 ? ['hankel'] : [],
  );
  if (keep.includes('passive')) offer('prbt', () => positiveRealAnalysis(system, { ...common, ...weights }));
  if (parts.includes('weights')) offer('enns', () => weightedAnalysis(system, { ...common, ...weights }));
  if (band) offer('flbt', () => frequencyLimitedAnalysis(system, { ...common, band }));
  if (window) offer('tlbt', () => timeLimitedAnalysis(system, { ...common, window }));
  if (band && window)
    offer('time-frequency-bt', () => timeFrequencyAnalysis(system, { ...common, band, window }));
  return list;
}

function lensesFor({ band, window, inputWeight, outputWeight, norm, boundary, effort }: Options): Lens[] {
  // The H2 methods keep only the poles that are truly unstable.
  if (boundary !== undefined) return [];
  const lenses: Lens[] = [];
  if (band) lenses.push({ focus: { band }, iteration: 'flitia' });
  if (window) lenses.push({ focus: { window }, iteration: 'tlitia' });
  if (inputWeight || outputWeight) lenses.push({ focus: { inputWeight, outputWeight }, iteration: 'd-powi' });
  return lenses.length === 0 && (norm === 'h2' || effort === 'high')
    ? [{ focus: {}, iteration: 'irka' }]
    : lenses;
}

/** The automatic choice for a state-space model, which should be `reusable`. `options.norm` is set. */
export function linearPlan(system: StateSpace, options: Options): Plan<FixedOrder> {
  const { allowUnstable, keep = [], effort = 'medium', solver, onProgress, signal } = options;
  const balancings = balancingsFor(system, options);
  const lenses = lensesFor(options);
  const budget = budgets[effort];
  const gain = once(() => dcGain(system, { solver }));

  return {
    enter(contest, thorough) {
      const derive = (
        from: Linear,
        step: string,
        improve: (model: DenseStateSpace) => Outcome<DenseStateSpace>,
      ): Linear | undefined =>
        contest.enter(`${from.method}+${step}`, () => continued(from.outcome, improve(from.outcome.model)));
      const unfinished = (): boolean => !(contest.ranking()[0]?.error.relative < ROUNDING);

      const starts = balancings.flatMap(({ name, analysis, techniques }) =>
        techniques.flatMap((technique) => {
          const label = name === 'bt' ? plainNames[technique] : name + suffixes[technique];
          return contest.enter(label, () => analysis().reduce({ ...contest.target, technique })) ?? [];
        }),
      );

      for (const { focus, iteration } of lenses) {
        const fit = { ...focus, solver, onProgress, signal, requireStable: !allowUnstable };
        const suffix = lenses.length > 1 ? ` (${focusParts(focus).join()})` : '';
        const leaders = leading(starts, 2);
        const fits = leaders.flatMap(
          (start) =>
            (unfinished() &&
              derive(start, `refit${suffix}`, (model) =>
                refit(system, model, { ...fit, maxIterations: 3 }),
              )) ||
            [],
        );
        if (!thorough || budget.iterations === 0 || leaders.length === 0 || !unfinished()) continue;

        const [{ outcome }] = leading(
          starts.filter((start) =>
            start.outcome.model.D.data.every((value, i) => value === system.D.data[i]),
          ),
          1,
        ).concat(leaders);
        const iterated = contest.enter(iteration, () =>
          continued(
            outcome,
            irka(system, { ...fit, start: outcome.model, maxIterations: budget.iterations, refit: true }),
          ),
        );
        if (focus.inputWeight || focus.outputWeight) continue;
        for (const start of leading(iterated ? [...fits, iterated] : fits, budget.polished)) {
          derive(start, `polish${suffix}`, (model) =>
            polish(system, model, { ...fit, maxIterations: budget.descent }),
          );
        }
      }

      if (keep.includes('dc'))
        matchDcGains(contest, (from, step, change) =>
          derive(from, step, (model) => ({ ...from.outcome, errorBound: null, model: change(model) })),
        );
    },
  };

  function matchDcGains(
    contest: Contest<FixedOrder>,
    derive: (from: Linear, step: string, change: (model: DenseStateSpace) => DenseStateSpace) => void,
  ): void {
    const lacking = (contest.trials as Linear[]).filter(
      ({ method, verdict, outcome }) =>
        verdict.fault && !method.includes('+dc') && (outcome.stable || allowUnstable),
    );
    for (const trial of leading(lacking, 3)) {
      derive(trial, 'dc', (model) => bendToDcGain(model, gain(), options));
      derive(trial, 'dc-shift', (model) => shiftToDcGain(model, gain()));
    }
  }
}

/** The trials with the least errors, acceptable or not: an unstable one can be the best start. */
function leading(trials: readonly Linear[], count: number): Linear[] {
  return trials.toSorted((a, b) => a.error.absolute - b.error.absolute || 0).slice(0, count);
}

/** A step's outcome, with the singular values of the balancing that it started from. */
function continued(earlier: Outcome, later: Outcome<DenseStateSpace>): Outcome<DenseStateSpace> {
  return { singularValues: earlier.singularValues, ...later };
}
