import { irka, polish, refit } from '@mor/h2opt';
import { maxNorm, subtract } from '@mor/linalg';
import type { Focus, StateSpace } from '@mor/lti';
import { focusParts } from '../../options.js';
import { derive, leading, type LinearOptions, type Stage } from './stage.js';

/** Steps of the iteration, how many models are polished, and steps of each descent. */
const budgets = {
  low: { iterations: 0, polished: 0, descent: 0 },
  medium: { iterations: 12, polished: 1, descent: 40 },
  high: { iterations: 100, polished: 3, descent: 400 },
};
/** Below this relative error, rounding decides between the candidates. */
const ROUNDING = 1e-13;

/** A stage for each part of the focus, since the H2 methods take one at a time. */
export function fittingStages(system: StateSpace, options: LinearOptions): Stage[] {
  const { band, window, inputWeight, outputWeight, norm, boundary, effort } = options;
  // The H2 methods keep only the poles that are truly unstable.
  if (boundary) return [];
  const parts = focusParts(options);
  if (parts.length === 0)
    return norm === 'h2' || effort === 'high' ? [fittingStage(system, options, {}, 'irka', '')] : [];
  const focuses = { band: { band }, window: { window }, weights: { inputWeight, outputWeight } };
  const iterations = { band: 'flitia', window: 'tlitia', weights: 'd-powi' };
  return parts.map((part) =>
    fittingStage(system, options, focuses[part], iterations[part], parts.length > 1 ? `(${part})` : ''),
  );
}

/** Refits the best balancings, mirroring their unstable poles; then iterates from the best, and polishes. */
function fittingStage(
  system: StateSpace,
  options: LinearOptions,
  focus: Focus,
  iteration: string,
  suffix: string,
): Stage {
  const { allowUnstable, effort = 'medium', solver, onProgress, signal } = options;
  const fit = { ...focus, solver, onProgress, signal, requireStable: !allowUnstable };
  const budget = budgets[effort];

  return (contest, starts, thorough) => {
    if (contest.ranking()[0]?.error.relative < ROUNDING) return [];
    const fitted = leading(starts, 2).flatMap((start) =>
      derive(contest, start, `refit${suffix}`, (model) => refit(system, model, { ...fit, maxIterations: 3 })),
    );
    if (!thorough || budget.iterations === 0) return fitted;

    // The iteration keeps the D of the full model, so its start should have it.
    const withSameD = starts.filter(({ outcome }) => maxNorm(subtract(outcome.model.D, system.D)) === 0);
    const iterated = leading(withSameD, 1).flatMap((from) =>
      derive(
        contest,
        from,
        iteration,
        (start) => irka(system, { ...fit, start, maxIterations: budget.iterations, refit: true }),
        iteration,
      ),
    );
    const promising =
      focus.inputWeight || focus.outputWeight ? [] : leading([...fitted, ...iterated], budget.polished);
    const polished = promising.flatMap((start) =>
      derive(contest, start, `polish${suffix}`, (model) =>
        polish(system, model, { ...fit, maxIterations: budget.descent }),
      ),
    );
    return [...fitted, ...iterated, ...polished];
  };
}
