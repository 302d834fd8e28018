import {
  add,
  blockMatrix,
  hstack,
  MorError,
  nullSpace,
  subtract,
  timesTranspose,
  transposeTimes,
} from '@mor/linalg';
import type { DenseStateSpace } from '@mor/lti';
import { requireChoice } from '@mor/lti/internal';
import { hasStablePoles } from '../engine/poles.js';
import type { Problem } from '../engine/problem.js';
import { solveNormal } from '../metric/least-squares.js';
import { operatorOf } from '../operator/dense-operator.js';
import type { Workspace } from './workspace.js';

/**
 * What becomes of D under one weight. Where the weight has no feedthrough, a change of D costs a finite error and
 * can lower it. `keep` copies D; `optimal` fits D after C; `joint` fits the two together, and is never worse.
 */
export type Feedthrough = 'keep' | 'optimal' | 'joint';

/** Throws unless the choice suits the focus. */
export function requireFeedthrough({ problem }: Workspace, feedthrough: Feedthrough = 'keep'): void {
  requireChoice(feedthrough, ['keep', 'optimal', 'joint'], 'feedthrough');
  const { inputWeight, outputWeight } = problem.focus;
  if (feedthrough === 'keep' || (!inputWeight !== !outputWeight && !problem.operator.discrete)) return;
  throw new MorError(
    'unsupported',
    `The feedthrough '${feedthrough}' needs a continuous model with one weight, on its inputs or its outputs.`,
  );
}

/** The model with its D fitted, which must start as that of the full model. An unstable one stays as it is. */
export function withFeedthrough(
  workspace: Workspace,
  model: DenseStateSpace,
  feedthrough: Feedthrough = 'keep',
): DenseStateSpace {
  if (feedthrough === 'keep' || !hasStablePoles(model)) return model;
  const { problem, view } = workspace.side(workspace.problem.focus.inputWeight ? 'input' : 'output');
  return view(fitFeedthrough(problem, view(model), feedthrough === 'joint'));
}

function fitFeedthrough(problem: Problem, model: DenseStateSpace, joint: boolean): DenseStateSpace {
  const { system, operator, focus } = problem;
  const weight = focus.inputWeight;
  const free = weight && nullSpace(weight.model.D.transpose());
  if (!weight || !free?.columns) return model;
  // The free inputs of the model are outputs of the weight's states, and so one more set of basis functions.
  const H = transposeTimes(weight.model.C, free);
  const gram = transposeTimes(H, weight.gramian().mmul(H));
  const products = system.C.mmul(weight.coupling(operator, system.B)).mmul(H);
  const overlap = weight.coupling(operatorOf(model), model.B).mmul(H);
  if (!joint) {
    const change = solveNormal(subtract(products, model.C.mmul(overlap)), gram);
    return { ...model, D: add(model.D, timesTranspose(change, free)) };
  }
  const fitted = solveNormal(
    hstack(system.C.mmul(problem.cross(model)), products),
    blockMatrix([
      [problem.gramian(model), overlap],
      [overlap.transpose(), gram],
    ]),
  );
  const D = add(model.D, timesTranspose(fitted.sliceColumns(model.states), free));
  return { ...model, C: fitted.sliceColumns(0, model.states), D };
}
