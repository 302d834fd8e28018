import { type ErrorCode, MorError } from '@mor/linalg';
import type { ModelError } from '@mor/lti';
import type { Property, ReducerOptions, Target } from '../options.js';
import type { Reduction } from '../result.js';
import { byError, type Contest, faults } from './contest.js';

type Request = ReducerOptions & Pick<Target, 'tolerance'>;

const codes: Record<Property, ErrorCode> = { stable: 'unstable', passive: 'not-passive', dc: 'no-solution' };

/** The share of the model's norm that rounding can add to an error. */
const ROUNDING = 1e-9;
const brokenBound =
  'The measured error exceeds the a priori bound, which is therefore withheld. The model is ill-conditioned.';

/** The winner of the chosen contest as a result. Without one, throws the error that says why. */
export function conclude(
  chosen: Contest | undefined,
  contests: readonly Contest[],
  request: Request,
): Reduction {
  const winner = chosen?.winner();
  if (!winner || winner.error.relative > (request.tolerance ?? Infinity)) throw refusal(contests, request);
  const { method, order, error, verdict, outcome } = winner;
  const { model, stable, errorBound, singularValues = [], converged, iterations, stopReason } = outcome;
  // Every a priori bound is one on the peak gain of the whole error.
  const bounds = error.norm === 'hinf' && !request.window;
  const bound = bounds && errorBound !== null ? confirmed(errorBound, error) : undefined;
  return {
    model,
    method,
    order,
    stable,
    error,
    errorBound: bound ?? null,
    warnings: [...outcome.warnings, ...(bound === null ? [brokenBound] : [])],
    ...(stopReason && { converged, iterations, stopReason }),
    singularValues: singularValues instanceof Float64Array ? [singularValues] : singularValues,
    details: {
      ...outcome.details,
      ...verdict.details,
      ...(!bounds && errorBound !== null && { peakErrorBound: errorBound }),
    },
    candidates: contests.flatMap((contest) => contest.candidates),
  };
}

/** A bound holds in exact arithmetic. Where rounding alone exceeds it, it rises to the error; beyond that it is void. */
function confirmed(bound: number, { absolute, relative }: ModelError): number | null {
  if (absolute <= bound) return bound;
  return relative * (1 - bound / absolute) <= ROUNDING ? absolute : null;
}

function refusal(contests: readonly Contest[], { tolerance, keep = [], method: named }: Request): MorError {
  const [reached] = contests.flatMap((contest) => contest.winner() ?? []).sort(byError);
  if (reached) {
    const { error, order, method } = reached;
    return new MorError(
      'tolerance-not-met',
      `No order meets the tolerance ${tolerance}. The best relative ${error.norm} error reached is ` +
        `${error.relative.toExponential(2)}, by ${method} at order ${String(order)}. Loosen the tolerance, or ask for an order.`,
    );
  }
  const [rejected] = contests.flatMap((contest) => contest.trials).sort(byError);
  if (!rejected) return contests[contests.length - 1].failures[0];
  const { lacks = 'stable', fault = faults[lacks] } = rejected.verdict;
  const ways = ['Raise the order'];
  if (rejected.method === named) ways.push('let auto choose the method');
  if (lacks === 'stable' && !keep.includes('stable')) ways.push('set allowUnstable');
  return new MorError(
    codes[lacks],
    `No acceptable model was found. The most accurate is that of ${rejected.method} at order ${String(rejected.order)}, but ${fault}. ${ways.join(', or ')}.`,
  );
}
