import { passivity } from '@mor/balanced';
import { type DenseMatrix, frobeniusNorm, MorError, subtract } from '@mor/linalg';
import { attempt, GAVE_UP } from '@mor/linalg/internal';
import { dcGain, type ErrorMeter, errorMeter, hinfNorm, stability, type StateSpace } from '@mor/lti';
import { isPresumedStable, lazy, quickDenseLimit } from '@mor/lti/internal';
import { focusParts, type ReducerOptions } from '../options.js';
import type { Outcome } from '../result.js';
import type { Judge, Verdict } from '../search/contest.js';
import { referenceRemarks, stabilityRemarks } from './linear-remarks.js';

/** A DC gain counts as kept if it is this close, relative to itself. */
const DC_TOLERANCE = 1e-8;
/** An error outside the focus of this many times the peak gain earns a warning. */
const STRAY = 10;

function requirePassive(system: StateSpace): void {
  // The test is dense; for a larger model only the results are tested.
  if (system.states > quickDenseLimit) return;
  const { passive, margin, frequency } = passivity(system);
  if (passive) return;
  const reason =
    margin === null
      ? 'it is not stable'
      : `the real part of its response is ${margin.toPrecision(3)} at ${frequency?.toPrecision(4)} rad/s`;
  throw new MorError('not-passive', `Passivity cannot be kept, because the model is not passive: ${reason}.`);
}

function keptGain(system: StateSpace, { solver }: ReducerOptions<StateSpace>): DenseMatrix {
  try {
    return dcGain(system, { solver });
  } catch (cause) {
    if (!(cause instanceof MorError) || cause.code !== 'singular') throw cause;
    throw new MorError(
      'unsupported',
      'The DC gain cannot be kept, because the model integrates and has none. Its integrators are kept anyway.',
      { cause },
    );
  }
}

/** A warning if the error at some frequency is far above the peak gain of the model. */
function strayWarning(overall: ErrorMeter, reduced: StateSpace): string[] {
  const error = attempt(() => overall.measure(reduced), GAVE_UP);
  if (error instanceof MorError || !(error.relative > STRAY && error.relative < Infinity)) return [];
  const times = Number(error.relative.toPrecision(2));
  return [
    `Use this model only in its focus: elsewhere its error reaches ${times} times the peak gain of the full model.`,
  ];
}

/** Measures against a state-space model, and verifies stability, the DC gain and passivity where they are to be kept. */
export function linearJudge(system: StateSpace, options: ReducerOptions<StateSpace>): Judge {
  const { keep = [] } = options;
  const meter = errorMeter(system, options);
  const overall = errorMeter(system, { solver: options.solver, estimate: true });
  const checks: ((outcome: Outcome<StateSpace>) => Verdict)[] = [];

  if (keep.includes('stable')) {
    const inherited = lazy(() =>
      isPresumedStable(system, options) ? 0 : stability(system, options).unstablePoles.length,
    );
    checks.push(({ stable, model }) => {
      if (stable || (inherited() > 0 && stability(model).unstablePoles.length <= inherited())) return {};
      return {
        lacks: 'stable',
        ...(inherited() > 0 && { fault: 'it has more unstable poles than the model' }),
      };
    });
  }
  if (keep.includes('dc')) {
    const gain = keptGain(system, options);
    checks.push(({ model, stable }) => {
      const difference = frobeniusNorm(subtract(dcGain(model), gain));
      // A gain of zero can only be met to the rounding of the response as a whole.
      const size = Math.max(
        frobeniusNorm(gain),
        stable && difference > DC_TOLERANCE * frobeniusNorm(gain) ? 1e-4 * hinfNorm(model) : 0,
      );
      const dcError = difference && difference / size;
      return {
        details: { dcError },
        lacks: dcError <= DC_TOLERANCE ? undefined : 'dc',
      };
    });
  }
  if (keep.includes('passive')) {
    requirePassive(system);
    checks.push(({ model }) => {
      const { passive, margin } = passivity(model);
      return {
        details: { passive, ...(margin !== null && { passivityMargin: margin }) },
        lacks: passive ? undefined : 'passive',
      };
    });
  }

  return {
    measure: (reduced, estimate) => meter.measure(reduced as StateSpace, { estimate }),
    remarks: (reduced, error) => [
      ...stabilityRemarks(system, reduced as StateSpace, options),
      ...referenceRemarks(system, error, options),
    ],
    caution: (reduced) =>
      focusParts(options).length > 0 ? strayWarning(overall, reduced as StateSpace) : [],
    verify(outcome) {
      const verdicts = checks.map((check) => check(outcome as Outcome<StateSpace>));
      return {
        ...verdicts.find(({ lacks }) => lacks),
        details: Object.assign({}, ...verdicts.map(({ details }) => details)),
      };
    },
  };
}
