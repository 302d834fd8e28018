import { type DenseMatrix, MorError, multiply } from '@mor/linalg';
import type { Band } from '@mor/lti';
import { bandOperator, normalizedBand, requirePositive, transition } from '@mor/lti/internal';
import type { Projection } from '../engine/projection.js';
import type { BilinearModel } from './model.js';
import { type BilinearIrkaOptions, iterateOn } from './reduce.js';
import { convergent } from './volterra.js';

/** Options of {@link approximateProducts}. Give a `time` or a `band`. */
export interface ProductOptions extends Omit<BilinearIrkaOptions, 'band' | 'window' | 'refit' | 'keep'> {
  /** f(A) is e^{At} at this time. */
  readonly time?: number;
  /** f(A) is the integral F of the resolvent over this band. */
  readonly band?: Band;
}

/** Approximations of the products with a function f of A. */
export interface Products {
  /** `f(A) B ≈ V f(Ar) Br`. */
  readonly B: DenseMatrix;
  /** `C f(A) ≈ Cr f(Ar) Wᵀ`. */
  readonly C: DenseMatrix;
  /** `f(A) N ≈ V f(Ar) Nr Wᵀ`. */
  readonly N: readonly DenseMatrix[];
  readonly warnings: readonly string[];
}

/**
 * The products that a band or window needs, from the bases of a plain bilinear IRKA run. They are crude, often off
 * by tens of percent, and no method here uses them: the exact function of A costs less than the Gramians do.
 */
export function approximateProducts(system: BilinearModel, options: ProductOptions): Products {
  const { time, band, ...plain } = { ...options };
  if ((time === undefined) === (band === undefined))
    throw new MorError('invalid-argument', 'Give either a time or a band.');
  if (time !== undefined) requirePositive(time, 'The time');
  const interval = band && normalizedBand(band, 0);
  const { volterra, ...coordinates } = convergent(system, plain);
  const projections: Projection[] = [];
  const { model, warnings } = iterateOn(
    system,
    volterra,
    { ...plain, keep: 'last' },
    (last) => (projections[0] = last),
  );
  if (projections.length === 0) throw new MorError('no-convergence', warnings.join(' '));
  const [V, Wt] = [coordinates.V.mmul(projections[0].V), projections[0].left(coordinates.W.transpose())];
  const f = interval ? bandOperator(model.A, interval, false) : transition(model.A, time ?? 0, false);
  return {
    B: multiply(V, f, model.B),
    C: multiply(model.C, f, Wt),
    N: model.N.map((N) => multiply(V, f, N, Wt)),
    warnings,
  };
}
