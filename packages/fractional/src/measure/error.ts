import { DenseMatrix, frobeniusNorm, MorError, subtract } from '@mor/linalg';
import { formatShape } from '@mor/linalg/internal';
import type { ModelError, NormName, StateSpace } from '@mor/lti';
import { lazy, requireChoice } from '@mor/lti/internal';
import { asFractional, fractionalSeries } from '../model/connect.js';
import { type FractionalStateSpace, requireFractional } from '../model/fractional-state-space.js';
import { fractionalImpulseResponse } from '../model/simulate.js';
import { fractionalStability, requireStable } from '../stability/verdict.js';
import { bandNorm, type Norm } from './band-norm.js';
import { type FractionalFocus, type ResolvedFocus, resolveFocus } from './focus.js';
import { modelSpectrum } from './spectrum.js';

/** Options of {@link fractionalError}. */
export interface FractionalErrorOptions extends FractionalFocus {
  /** Default: `hinf`, but `h2` with a band or a window. A window takes only `h2`. */
  readonly norm?: NormName;
  /** Compares the frequency responses whether or not the models are stable. */
  readonly allowUnstable?: boolean;
}

/** Measures reduced models, fractional or ordinary, against one full model. */
export interface FractionalErrorMeter {
  measure(reduced: FractionalStateSpace | StateSpace): ModelError;
}

/**
 * The norm of W (G − Gr) V, and its ratio to that of W G V. Gr may be fractional, of any orders, or ordinary.
 * Over a window it is an exact sum. Otherwise it comes from a grid that resolves the poles of both models, with
 * the peaks refined and checked by direct solves. Without a band or a window,
 * G must be stable and an unstable Gr has an infinite error.
 */
export function fractionalError(
  full: FractionalStateSpace,
  reduced: FractionalStateSpace | StateSpace,
  options: FractionalErrorOptions = {},
): ModelError {
  return fractionalErrorMeter(full, options).measure(reduced);
}

/** {@link fractionalError} for many reduced models: the responses of the full one are computed once. */
export function fractionalErrorMeter(
  full: FractionalStateSpace,
  options: FractionalErrorOptions = {},
): FractionalErrorMeter {
  requireFractional(full);
  const focus = resolveFocus(full, options);
  const limited = focus.terms !== undefined || options.band !== undefined;
  const { norm = limited ? 'h2' : 'hinf' } = options;
  requireChoice(
    norm,
    focus.terms ? ['h2'] : ['hinf', 'h2'],
    focus.terms ? 'The norm over a window' : 'The norm',
  );
  const normOf = focus.terms
    ? windowNorm(full, focus, focus.terms)
    : bandNorm(modelSpectrum(full), focus, norm);
  const needsStability = !limited && !options.allowUnstable;
  const fullIsStable = lazy(
    () => requireStable(full, 'The full model', 'Give a band or a window, or pass allowUnstable.').stable,
  );
  const size = lazy(() => normOf().value);
  const measure: FractionalErrorMeter['measure'] = (given) => {
    const reduced = asFractional(given, full.sampleTime, 'The reduced model');
    if (reduced.outputs !== full.outputs || reduced.inputs !== full.inputs) {
      throw new MorError(
        'dimension-mismatch',
        `The full model is ${formatShape(full.D)} (outputs x inputs), but the reduced one is ${formatShape(reduced.D)}.`,
      );
    }
    const diverges = needsStability && fullIsStable() && fractionalStability(reduced).verdict === 'unstable';
    const { value: absolute, ...doubt } = diverges ? { value: Infinity } : normOf(reduced);
    return {
      norm,
      absolute,
      relative: absolute === 0 || absolute === Infinity ? absolute : absolute / size(),
      exact: focus.terms !== undefined,
      ...doubt,
    };
  };
  return { measure };
}

function windowNorm(
  full: FractionalStateSpace,
  { input, output }: ResolvedFocus,
  [first, end]: readonly [number, number],
): Norm {
  const responseOf = (model: FractionalStateSpace): DenseMatrix => {
    const chain = [input?.model(), model, output?.model()]
      .flatMap((part) => part ?? [])
      .reduce(fractionalSeries);
    const { rows, columns, data } = fractionalImpulseResponse(chain, { length: end });
    return new DenseMatrix(rows * columns, end + 1, data).sliceColumns(first === 0 ? 0 : first + 1);
  };
  const response = responseOf(full);
  return (reduced) => {
    try {
      return { value: frobeniusNorm(reduced ? subtract(response, responseOf(reduced)) : response) };
    } catch (error) {
      if (error instanceof MorError && error.code === 'overflow') return { value: Infinity };
      throw error;
    }
  };
}
