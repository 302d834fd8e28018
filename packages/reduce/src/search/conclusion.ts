import { type ErrorCode, MorError } from '@mor/linalg';
import type { Property, ReducerOptions, Target } from '../options.js';
import type { Reduction } from '../result.js';
import { byError, type Contest, faults, type Trial } from './contest.js';

type Request = ReducerOptions & Pick<Target, 'tolerance'>;

const codes: Record<Property, ErrorCode> = { stable: 'unstable', passive: 'not-passive', dc: 'no-solution' };

/** Below this share of the model's norm, an uncertainty or an excess over a bound is rounding. */
const ROUNDING = 1e-10;
/** The share of a bound that the rounding of its singular values is allowed. */
const BOUND_ROUNDING = 1e-3;
const brokenBound =
  'The a priori bound is withheld: on this model rounding adds more to the error than the bound allows for.';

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
  const bound = bounds && errorBound !== null ? standing(errorBound, winner) : undefined;
  return {
    model,
    method,
    order,
    stable,
    error,
    errorBound: bound ?? null,
    warnings: [...outcome.warnings, ...(bound === null ? [brokenBound] : []), ...doubts(winner)],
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

/**
 * A bound holds in exact arithmetic, and some errors attain it, so that rounding tips them over. It is then widened by
 * a fixed allowance. If that does not suffice, it is void.
 */
function standing(bound: number, { error: { absolute, relative }, unmeasured }: Trial): number | null {
  if (unmeasured || absolute <= bound) return bound;
  const widened = (1 + BOUND_ROUNDING) * bound + (ROUNDING * absolute) / relative;
  return absolute <= widened ? widened : null;
}

/** Warnings if the error could not be measured or confirmed, or is finer than the model itself. */
function doubts({ error, unmeasured }: Trial): string[] {
  if (unmeasured) return [`The error of this model could not be measured. ${unmeasured.message}`];
  const [uncertainty, sensitivity] = [error.uncertainty, error.sensitivity].map(
    (amount = 0) => (error.relative * amount) / error.absolute,
  );
  return [
    uncertainty > ROUNDING &&
      `The relative error is uncertain by about ${uncertainty.toExponential(0)}: direct solves on the given matrices do not confirm it more closely.`,
    sensitivity > ROUNDING &&
      `The model is ill-conditioned: one more rounding of its entries would change its response by about ${sensitivity.toExponential(0)} of ` +
        'its norm. The error holds for the entries exactly as they are stored.',
  ].filter((warning) => warning !== false);
}

function refusal(contests: readonly Contest[], { tolerance, keep = [], method: named }: Request): MorError {
  const [reached] = contests.flatMap((contest) => contest.winner() ?? []).sort(byError);
  if (reached?.unmeasured) {
    const { code, message } = reached.unmeasured;
    return new MorError(
      code,
      `A tolerance needs the error, which could not be measured. ${message} An order needs none.`,
    );
  }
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
