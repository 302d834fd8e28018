import { columnVector, type DenseMatrix, innerProduct, symmetrize } from '@mor/linalg';
import { type DenseStateSpace, dual, type StateSpace, stateSpace } from '@mor/lti';
import { lazy } from '@mor/lti/internal';
import { type CheckedFocus, dualFocus } from '../focus/checked-focus.js';
import { normalizedImages } from '../focus/limit.js';
import { forcing, uniform, type Weighting } from '../focus/weighting.js';
import { operatorOf } from '../operator/dense-operator.js';
import type { Operator } from '../operator/operator.js';
import { oncePer } from './attempt.js';
import { fromModes, toModes } from './modes.js';
import { growthRate, polesOf } from './poles.js';
import { projectOn } from './projection.js';

/** Beyond e to this power between two modes, the larger would swamp the other's column of a basis. */
const largestSpread = 8;

/** A model with a focus, seen from its inputs. The output side is the `dual` problem. */
export class Problem<System extends StateSpace = StateSpace> {
  readonly weighting: Weighting;
  private other?: Problem<System>;
  /** The images of B. */
  readonly images: () => DenseMatrix[] = lazy(() => this.weighting.images(this.operator, this.system.B));

  /** X, the n x r cross Gramian of the model and a reduced one. */
  readonly cross: (model: DenseStateSpace) => DenseMatrix = oncePer((model: DenseStateSpace) =>
    this.operator.sylvester(model.A, forcing(this.weighting, this.images(), this.imagesOf(model))),
  );

  /** The images of the B of a reduced model. */
  readonly imagesOf: (model: DenseStateSpace) => DenseMatrix[] = oncePer((model: DenseStateSpace) =>
    this.weighting.images(operatorOf(model), model.B),
  );

  constructor(
    readonly system: System,
    readonly operator: Operator,
    readonly focus: CheckedFocus,
    other?: Problem<System>,
  ) {
    this.other = other;
    this.weighting = (focus.limit ?? focus.inputWeight)?.weighting ?? uniform;
  }

  /** The problem of a dense model. */
  static of(system: DenseStateSpace, focus: CheckedFocus): Problem<DenseStateSpace> {
    return new Problem(system, operatorOf(system), focus);
  }

  get dual(): Problem<System> {
    const { system, operator, focus } = this;
    return (this.other ??= new Problem(dual(system) as System, operator.dual, dualFocus(focus), this));
  }

  /** Pr, the Gramian of a reduced model. */
  gramian(model: DenseStateSpace): DenseMatrix {
    const images = this.imagesOf(model);
    return symmetrize(operatorOf(model).sylvester(model.A, forcing(this.weighting, images, images)));
  }

  /**
   * ‖G − Gr‖² − ‖G‖², without the feedthroughs and any output weight. Its own rounding is added, so that a model
   * whose terms cancel cannot win by chance.
   */
  excess(model: DenseStateSpace): number {
    const { C } = model;
    const Pr = this.gramian(model);
    const terms = C.clone()
      .abs()
      .mmul(columnVector(Pr.diag().map((entry) => Math.sqrt(Math.abs(entry)))));
    const rounding = 16 * Number.EPSILON * innerProduct(terms, terms);
    return (
      innerProduct(C.mmul(Pr), C) - 2 * innerProduct(this.system.C.mmul(this.cross(model)), C) + rounding
    );
  }

  /** Columns that span X. Under a window they are scaled mode by mode, since an unstable iterate can overflow. */
  basis(model: DenseStateSpace): DenseMatrix {
    const { limit } = this.focus;
    if (limit?.kind !== 'window') return this.cross(model);
    const { discrete } = this.operator;
    const [start, end] = limit.interval;
    const exponents = polesOf(model)
      .map((pole) => Math.max(growthRate(pole, discrete), -1e300))
      .map((rate) => rate * (rate > 0 && end < Infinity ? end : start));
    if (Math.max(0, ...exponents) - Math.min(0, ...exponents) <= largestSpread) return this.cross(model);
    const modes = toModes(model);
    const images = normalizedImages(limit, modes, discrete);
    return this.operator.sylvester(fromModes(modes, model).A, forcing(this.weighting, this.images(), images));
  }

  /** The reduced model of the two bases. */
  project(X: DenseMatrix, Y: DenseMatrix): DenseStateSpace {
    const { B, C, D, sampleTime } = this.system;
    const projection = projectOn(this.operator, B, X, Y);
    return stateSpace({ A: projection.A, B: projection.B, C: C.mmul(projection.V), D, sampleTime });
  }
}
