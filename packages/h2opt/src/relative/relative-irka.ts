import {
  add,
  blockMatrix,
  type DenseMatrix,
  expm,
  multiply,
  scale,
  subtract,
  timesTranspose,
  zeros,
} from '@mor/linalg';
import { type DenseStateSpace, dual, inverseSystem, isStable, series, type StateSpace } from '@mor/lti';
import { lazy } from '@mor/lti/internal';
import type { IterationOptions, IterationResult } from '../engine/iterate.js';
import { distance, polesOf } from '../engine/poles.js';
import { forcing } from '../focus/weighting.js';
import { run } from '../linear/irka.js';
import { chooseStart, type StartOptions } from '../linear/start.js';
import type { Workspace } from '../linear/workspace.js';
import { inverseWeight, regularized } from './inverse-weight.js';
import { compact, relativeNorm, type RelativeOptions, relativeWorkspace } from './relative-error.js';

/** Options of {@link relativeIrka}. */
export interface RelativeIrkaOptions extends RelativeOptions, StartOptions, IterationOptions {}

/** The result of {@link relativeIrka}. */
export interface RelativeIrkaResult extends IterationResult<DenseStateSpace> {
  /** The ε that stood for a singular D, or 0. The model has the true D. */
  readonly regularization: number;
  /** Whether the zeros of the reduced model, with ε, are stable. */
  readonly minimumPhase: boolean;
}

/**
 * TLRHMORA (Zulfiqar, Du, Song, Xiao and Sreeram): time-limited IRKA for the relative error `Gr⁻¹ (G − Gr)` of a
 * stable, square, continuous model. The left basis comes from the error weighted by the inverse of the current
 * iterate. It need not converge or stay stable, so it returns the iterate with the least relative error.
 */
export function relativeIrka(system: StateSpace, options: RelativeIrkaOptions): RelativeIrkaResult {
  const { workspace, regularization } = relativeWorkspace(system, { ...options });
  const { problem } = workspace;
  const invertible = (model: DenseStateSpace): DenseStateSpace => regularized(model, regularization);
  const full = lazy(() => invertible(compact(workspace, options)));
  const judged = { ...options, weight: options?.weight === 'inverse' ? 'inverse' : 'outer' } as const;
  const scheme = {
    name: 'TLRHMORA',
    step: (model: DenseStateSpace) =>
      problem.project(
        problem.basis(model),
        leftBasis(workspace, model, inverseWeight(invertible(model), options)),
      ),
    cost: (model: DenseStateSpace) => relativeNorm(full(), invertible(model), judged) ** 2,
  };
  const start = chooseStart(system, workspace, { ...options });
  const outcome = run(start, scheme, { ...options, maxIterations: options.maxIterations ?? 50 });
  const replaced = `D is singular and was replaced by ${regularization} I; the relative error depends strongly on that.`;
  return {
    ...outcome,
    warnings: [
      ...outcome.warnings,
      ...(regularization === 0 ? [] : [replaced]),
      ...(outcome.stable ? [] : ['The reduced model is unstable; use it on its window only.']),
    ],
    regularization,
    minimumPhase: isStable(inverseSystem(invertible(outcome.model))),
  };
}

/** The block that couples G to Gr in the time-limited observability Gramian of W (G − Gr). */
function leftBasis(workspace: Workspace, model: DenseStateSpace, weight: DenseStateSpace): DenseMatrix {
  const { dual: problem } = workspace.problem;
  const { operator, weighting } = problem;
  const order = model.states;
  const small = dual(
    series({ ...model, C: scale(model.C, -1), D: zeros(model.outputs, model.inputs) }, weight),
  );
  const times = (problem.focus.limit?.interval ?? [0]).filter(Number.isFinite);
  // The transposed output maps of the cascade at the ends of the window, on the states of G.
  const images = problem.images().map((image, k) => {
    const direct = timesTranspose(image, weight.D);
    return times[k] === 0
      ? direct
      : add(direct, timesTranspose(passedOn(workspace, weight, times[k], image), weight.C));
  });
  const intoWeight = multiply(
    problem.system.B,
    weight.B.transpose(),
    problem.gramian(small).slice(order, small.states),
  );
  const source = add(intoWeight, forcing(weighting, images, problem.imagesOf(small)));
  return operator.sylvester(small.A, source).sliceColumns(0, order);
}

/** The transposed block of the cascade's exponential that takes the state of G to that of the weight. */
function passedOn(
  { problem, dense }: Workspace,
  weight: DenseStateSpace,
  time: number,
  image: DenseMatrix,
): DenseMatrix {
  const { system, operator } = problem.dual;
  const meet = (full: DenseStateSpace): boolean =>
    polesOf(weight).some((pole) => polesOf(full).some((other) => distance(pole, other) * time < 1e-5));
  if (dense && meet(dense)) {
    // The Sylvester equation below is singular where the two share a pole.
    const both = blockMatrix([
      [dense.A, null],
      [weight.B.mmul(dense.C), weight.A],
    ]);
    return expm(scale(both, time)).slice(dense.states, both.rows, 0, dense.states).transpose();
  }
  const late = expm(scale(weight.A, time)).mmul(weight.B);
  return operator.sylvester(
    scale(weight.A, -1),
    subtract(timesTranspose(system.B, late), timesTranspose(image, weight.B)),
  );
}
