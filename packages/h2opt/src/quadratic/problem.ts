import {
  add,
  type DenseMatrix,
  identity,
  innerProduct,
  MorError,
  SparseMatrix,
  sparseScale,
  transposeTimes,
} from '@mor/linalg';
import { reusable, type RunOptions, stateSpace } from '@mor/lti';
import { mayFallBack, usesSparseSolver } from '@mor/lti/internal';
import { hasStablePoles } from '../engine/poles.js';
import { Problem } from '../engine/problem.js';
import { projectOn } from '../engine/projection.js';
import { limitFor, type LimitOptions } from '../extended/focus.js';
import { type Limit, needsStability } from '../focus/limit.js';
import { limiter } from '../focus/weighting.js';
import type { H2Options } from '../linear/workspace.js';
import { operatorOf } from '../operator/dense-operator.js';
import { scaledSparse } from '../operator/scaled-sparse.js';
import { SparseOperator } from '../operator/sparse-operator.js';
import { convergedSpace, isAccurate, notCompressible, withoutSpuriousPoles } from '../surrogate/stand-in.js';
import type { Subspace } from '../surrogate/subspace.js';
import {
  type DenseQuadratic,
  inSchurForm,
  observedSizes,
  type Quadratic,
  type QuadraticModel,
  unwrap,
  withOutputs,
} from './model.js';

/** What every quadratic-output method takes. */
export interface QuadraticOptions extends LimitOptions, Pick<H2Options, 'solver'> {}

/** The linear problem of the state equation, with the quadratic outputs. */
export class QuadraticProblem {
  constructor(readonly linear: Problem<Quadratic>) {}

  /** The problem of the user's model: dense in Schur form, or sparse. */
  static of(system: QuadraticModel, options: QuadraticOptions): QuadraticProblem {
    const given = reusable(unwrap(system));
    if (!usesSparseSolver(given, options.solver)) {
      const limit = limitFor(given, options, 'quadratic-output', 'dense');
      return QuadraticProblem.dense(inSchurForm(given), limit);
    }
    const limit = limitFor(given, options, 'quadratic-output');
    const { system: scaled, operator } = scaledQuadratic(given);
    return new QuadraticProblem(new Problem(scaled, operator, { limit }));
  }

  static dense(system: DenseQuadratic, limit: Limit | undefined): QuadraticProblem {
    return new QuadraticProblem(new Problem<Quadratic>(system, operatorOf(system), { limit }));
  }

  get limit(): Limit | undefined {
    return this.linear.focus.limit;
  }

  get sparse(): boolean {
    return this.linear.operator instanceof SparseOperator;
  }

  /** The same model in another limit. */
  within(limit: Limit): QuadraticProblem {
    return new QuadraticProblem(new Problem(this.linear.system, this.linear.operator, { limit }));
  }

  /** `Cᵀ Cr + 2 Σ M P12 Mr`, the derivative of the cross term by P12. */
  observed(model: DenseQuadratic): DenseMatrix {
    const { C, M } = this.linear.system;
    const X = this.linear.cross(model);
    return M.reduce<DenseMatrix>(
      (total, matrix, i) => add(total, matrix.mmul(X.mmul(model.M[i])), 2),
      transposeTimes(C, model.C),
    );
  }

  /** The projection on the two bases that belong to the model. */
  step(model: DenseQuadratic): DenseQuadratic {
    const { operator, weighting } = this.linear;
    const limited = limiter(weighting, operator.dual, operatorOf(model).dual, model.states);
    return this.project(
      this.linear.basis(model),
      operator.dual.sylvester(model.A.transpose(), limited(this.observed(model))),
    );
  }

  project(X: DenseMatrix, Y: DenseMatrix): DenseQuadratic {
    const { system, operator } = this.linear;
    const { A, B, V } = projectOn(operator, system.B, X, Y);
    return withOutputs({ A, B }, system, V);
  }

  /** ‖G − Gr‖² − ‖G‖². */
  excess(model: DenseQuadratic): number {
    if (needsStability(this.limit) && !hasStablePoles(model)) return Infinity;
    const [X, Pr] = [this.linear.cross(model), this.linear.gramian(model)];
    return this.linear.system.M.reduce((total, M, i) => {
      const own = Pr.mmul(model.M[i]).mmul(Pr);
      return total + innerProduct(add(own, transposeTimes(X, M.mmul(X)), -2), model.M[i]);
    }, this.linear.excess(model));
  }

  /** The model as a dense one: itself, or a projection that has the same state in the limit. */
  compact(options: RunOptions & Pick<H2Options, 'solver'>): { model: DenseQuadratic; exact: boolean } {
    const { system, operator } = this.linear;
    if (!this.sparse) return { model: system as DenseQuadratic, exact: true };
    const growth = convergedSpace(system, operator, this.limit, { ...options, wholeState: true });
    if (isAccurate(growth)) return { model: projected(system, growth.space, this.limit), exact: false };
    if (!mayFallBack(system, options.solver)) throw notCompressible(growth, this.limit);
    return { model: inSchurForm(system), exact: true };
  }
}

/** A sparse model with its states scaled, and its operator. */
export function scaledQuadratic(given: Quadratic): { system: Quadratic; operator: SparseOperator } {
  const { system, operator, scaling } = scaledSparse(given, observedSizes(given));
  const M = scaling
    ? given.M.map((matrix) => sparseScale(SparseMatrix.from(matrix), scaling, scaling))
    : given.M;
  return { system: { ...system, M }, operator };
}

/** The model on a space, in Schur form and without the unstable poles that projecting has made up. */
export function projected(system: Quadratic, space: Subspace, limit: Limit | undefined): DenseQuadratic {
  if (space.size === 0) throw new MorError('no-solution', 'B is zero, so no state can be reached.');
  // With C = I, the output matrix follows every change of coordinates and so becomes the basis.
  const states = withoutSpuriousPoles(
    stateSpace({ ...space.projected(), C: identity(space.size), D: 0 }),
    limit,
  );
  return withOutputs(states, system, space.U.mmul(states.C));
}
