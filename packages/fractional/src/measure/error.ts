import {
  type ComplexMatrix,
  DenseMatrix,
  frobeniusNorm,
  MorError,
  spectralNorm,
  subtract,
} from '@mor/linalg';
import { formatShape } from '@mor/linalg/internal';
import type { ModelError, NormName, StateSpace } from '@mor/lti';
import { lazy, requireChoice, sampledMaximum } from '@mor/lti/internal';
import { asFractional, fractionalSeries } from '../model/connect.js';
import { type FractionalStateSpace, requireFractional } from '../model/fractional-state-space.js';
import { fractionalImpulseResponse } from '../model/simulate.js';
import { fractionalStability, requireStable } from '../stability/verdict.js';
import { type FractionalFocus, type ResolvedFocus, resolveFocus } from './focus.js';
import { bandQuadrature, tailIntegral } from './quadrature.js';
import { energy, modelSpectrum, type Spectrum } from './spectrum.js';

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

/** The weighted norm of the full model, less a reduced one if given. */
type Norm = (reduced?: FractionalStateSpace) => number;

/**
 * The norm of W (G − Gr) V, and its ratio to that of W G V. Gr may be fractional, of any orders, or ordinary.
 * Over a window it is an exact sum. Otherwise it comes from a grid that resolves the poles of both models, with
 * the peaks refined. Without a band or a window, G must be stable and an unstable Gr has an infinite error.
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
  const size = lazy(() => normOf());
  const measure: FractionalErrorMeter['measure'] = (given) => {
    const reduced = asFractional(given, full.sampleTime, 'The reduced model');
    if (reduced.outputs !== full.outputs || reduced.inputs !== full.inputs) {
      throw new MorError(
        'dimension-mismatch',
        `The full model is ${formatShape(full.D)} (outputs x inputs), but the reduced one is ${formatShape(reduced.D)}.`,
      );
    }
    const diverges = needsStability && fullIsStable() && fractionalStability(reduced).verdict === 'unstable';
    const absolute = diverges ? Infinity : normOf(reduced);
    return {
      norm,
      absolute,
      relative: absolute === 0 || absolute === Infinity ? absolute : absolute / size(),
      exact: focus.terms !== undefined,
    };
  };
  return { measure };
}

function bandNorm(full: Spectrum, { band, input, output }: ResolvedFocus, norm: NormName): Norm {
  return (model) => {
    const reduced = model && modelSpectrum(model);
    const valuesAt = (frequencies: readonly number[]): ComplexMatrix[] => {
      const [Gr, V, W] = [reduced, input, output].map((part) => part?.at(frequencies));
      return full.at(frequencies).map((G, k) => {
        const difference = Gr ? G.minus(Gr[k]) : G;
        const right = V ? difference.mmul(V[k]) : difference;
        return W ? W[k].mmul(right) : right;
      });
    };
    const tests = [full, reduced, input, output].flatMap((part) => part?.resolves ?? []);
    const { nodes, weights } = bandQuadrature(band, tests);
    if (norm === 'h2') {
      const energies = (frequencies: readonly number[]): number[] => valuesAt(frequencies).map(energy);
      const sum = energies(nodes).reduce((total, value, k) => total + weights[k] * value, 0);
      return Math.sqrt((band[1] < Infinity ? sum : sum + tailIntegral(energies, sum)) / Math.PI);
    }
    const grid = [band[0], ...nodes, band[1]].filter(Number.isFinite);
    return sampledMaximum((frequency) => gain(valuesAt([frequency])[0]), grid, valuesAt(grid).map(gain))
      .value;
  };
}

function gain(value: ComplexMatrix): number {
  return Math.min(value.rows, value.columns) === 1 ? Math.sqrt(energy(value)) : spectralNorm(value);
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
      return frobeniusNorm(reduced ? subtract(response, responseOf(reduced)) : response);
    } catch (error) {
      if (error instanceof MorError && error.code === 'overflow') return Infinity;
      throw error;
    }
  };
}
