import { add, type DenseMatrix, identity, innerProduct, MorError, timesTranspose } from '@mor/linalg';
import { checkpoint, lazy, requireWholeNumber } from '@mor/lti/internal';
import { oncePer } from '../engine/attempt.js';
import { hasStablePoles } from '../engine/poles.js';
import type { Coordinates } from '../extended/coordinates.js';
import { limitFor, type LimitOptions } from '../extended/focus.js';
import { type Limit, needsStability } from '../focus/limit.js';
import { limiter, sum, uniform, type Weighting } from '../focus/weighting.js';
import { requireCompatible } from '../linear/start.js';
import { type DenseOperator, operatorOf } from '../operator/dense-operator.js';
import { spectralRadius, sumSeries } from './arnoldi.js';
import { type Bilinear, type BilinearModel, dualOf, inSchurForm, unwrap } from './model.js';

/** What every bilinear method takes. A window limits each gap between input events, not their sum. */
export interface BilinearOptions extends LimitOptions {
  /** Sum only this many terms of the Volterra series, which then need not converge. Default: all. */
  readonly volterraTerms?: number;
}

/** The Gramians of a bilinear model, seen from its inputs. */
export class Volterra {
  readonly weighting: Weighting;
  readonly dual: () => Volterra = lazy(
    () => new Volterra(dualOf(this.system), this.limit, this.options, this.operator.dual),
  );
  /** P. */
  readonly gramian: () => DenseMatrix = lazy(() => this.solve(this));
  /** The same equations for a reduced model. */
  readonly of: (model: Bilinear) => Volterra = oncePer(
    (model: Bilinear) => new Volterra(model, this.limit, { volterraTerms: this.options.volterraTerms }),
  );
  /** P12. */
  readonly cross: (model: Bilinear) => DenseMatrix = oncePer((model: Bilinear) => this.solve(this.of(model)));

  constructor(
    readonly system: Bilinear,
    readonly limit: Limit | undefined,
    readonly options: BilinearOptions,
    readonly operator: DenseOperator = operatorOf(system),
  ) {
    this.weighting = limit?.weighting ?? uniform;
  }

  /** Σ N X Nrᵀ. */
  coupled(X: DenseMatrix, model: Bilinear): DenseMatrix {
    return sum(this.system.N.map((N, k) => timesTranspose(N.mmul(X), model.N[k])));
  }

  /** The factor by which the terms of the series shrink in the end. With `roughly`, only as well as its side of 1 needs. */
  radius(roughly: boolean = false): number {
    const integrate = this.integrator(this);
    return spectralRadius(
      identity(this.system.states),
      (X) => integrate(this.coupled(X, this.system)),
      (radius) => (roughly ? 0.01 * Math.abs(1 - radius) : 1e-11 * radius),
    );
  }

  /** Whether the norm of the model is finite. */
  hasNorm(): boolean {
    if (needsStability(this.limit) && !hasStablePoles(this.system)) return false;
    return this.options.volterraTerms !== undefined || this.radius(true) < 1;
  }

  /** The squared norm. */
  energy(): number {
    return innerProduct(this.system.C.mmul(this.gramian()), this.system.C);
  }

  /** ‖S − Sr‖² − ‖S‖². */
  excess(model: Bilinear): number {
    const reduced = this.of(model);
    if (!reduced.hasNorm()) return Infinity;
    return reduced.energy() - 2 * innerProduct(this.system.C.mmul(this.cross(model)), model.C);
  }

  /** The X of `A X + X Arᵀ + T(B Brᵀ + Σ N X Nrᵀ) = 0`. */
  private solve(other: Volterra): DenseMatrix {
    const integrate = this.integrator(other);
    const next = (X: DenseMatrix): DenseMatrix => integrate(this.coupled(X, other.system));
    const first = integrate(timesTranspose(this.system.B, other.system.B));
    const { volterraTerms } = this.options;
    if (volterraTerms === undefined) return sumSeries(first, next);
    let X = first;
    for (let term = 1; term < volterraTerms; term++) X = add(first, next(X));
    return X;
  }

  /** From K to the X of `A X + X Arᵀ + T(K) = 0`. */
  private integrator(other: Volterra): (K: DenseMatrix) => DenseMatrix {
    const limited = limiter(this.weighting, this.operator, other.operator, other.system.states);
    return (K) => {
      if (other === this) checkpoint(this.options, { stage: 'Volterra series' });
      return this.operator.sylvester(other.system.A, limited(K));
    };
  }
}

/** The Gramians of the user's model in Schur coordinates, whether or not they exist. */
export function volterraOf(
  system: BilinearModel,
  options: BilinearOptions,
): Coordinates & { readonly volterra: Volterra } {
  const given = unwrap(system);
  if (options.volterraTerms !== undefined) requireWholeNumber(options.volterraTerms, 'volterraTerms');
  const limit = limitFor(given, options, 'bilinear', 'dense');
  const coordinates = inSchurForm(given);
  return { ...coordinates, volterra: new Volterra(coordinates.model, limit, options) };
}

/** {@link volterraOf}, which throws unless the Gramians exist. */
export function convergent(system: BilinearModel, options: BilinearOptions): ReturnType<typeof volterraOf> {
  const prepared = volterraOf(system, options);
  const { volterra } = prepared;
  if (volterra.hasNorm()) return prepared;
  const radius = volterra.radius();
  throw new MorError(
    'no-solution',
    `The Gramians of the bilinear model do not exist: its Volterra series grows by ${radius.toPrecision(4)} a term. ` +
      `Set volterraTerms, choose a narrower band or window, or scale N and B by less than ` +
      `${(1 / Math.sqrt(radius)).toPrecision(3)}, which is to model inputs that much smaller.`,
  );
}

/** A reduced model that the user gave, checked against the full one. */
export function unwrapReduced(
  system: BilinearModel,
  model: BilinearModel,
  name: string = 'The reduced model',
): Bilinear {
  const reduced = unwrap(model, name);
  requireCompatible(unwrap(system), reduced, name);
  return reduced;
}
