import { MorError } from '@mor/linalg';
import type { ReducerOptions, Target } from '../options.js';
import type { Reduction } from '../result.js';
import type { Contest, Trial } from './contest.js';

type Request = ReducerOptions & Pick<Target, 'tolerance'>;

/** The winner of the chosen contest as a result, or the error that says why there is none. */
export function conclude(
  chosen: Contest | undefined,
  contests: readonly Contest[],
  request: Request,
  warnings: readonly string[],
): Reduction {
  const winner = chosen?.winner();
  if (!winner || winner.error.relative > (request.tolerance ?? Infinity)) throw refusal(contests, request);
  const { method, order, error, verdict, outcome } = winner;
  const { model, stable, errorBound, singularValues = [], converged, iterations, stopReason } = outcome;
  // Every a priori bound is one on the peak gain of the whole error.
  const bounds = error.norm === 'hinf' && !request.window;
  return {
    model,
    method,
    order,
    stable,
    error,
    errorBound: bounds ? errorBound : null,
    warnings: [...new Set([...warnings, ...outcome.warnings])],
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

function best(trials: readonly Trial[]): Trial | undefined {
  return trials.toSorted((a, b) => a.error.absolute - b.error.absolute || 0)[0];
}

function refusal(contests: readonly Contest[], { tolerance, keep = [] }: Request): MorError {
  const reached = best(contests.flatMap((contest) => contest.winner() ?? []));
  if (reached) {
    const { error, order, method } = reached;
    return new MorError(
      'tolerance-not-met',
      `No order meets the tolerance ${tolerance}. The best relative ${error.norm} error reached is ` +
        `${error.relative.toExponential(2)}, by ${method} at order ${String(order)}. Loosen the tolerance, or ask for an order.`,
    );
  }
  const rejected = best(contests.flatMap((contest) => contest.trials));
  if (!rejected) return (contests.at(-1) ?? contests[0]).failures[0];
  const { method, order, verdict } = rejected;
  const aboutStability = verdict.fault?.includes('unstable');
  const advice =
    aboutStability && !keep.includes('stable')
      ? 'Raise the order, or allow an unstable result.'
      : 'Raise the order, or let auto choose the method.';
  return new MorError(
    aboutStability ? 'unstable' : verdict.details?.passive === false ? 'not-passive' : 'no-solution',
    `No acceptable model was found. The most accurate is that of ${method} at order ${String(order)}, but ${verdict.fault}. ${advice}`,
  );
}
