import { type DenseStateSpace, dual, schurForm } from '@mor/lti';
import { largestSpace } from '../surrogate/stand-in.js';
import type { Subspace } from '../surrogate/subspace.js';
import type { Workspace } from './workspace.js';

/**
 * Small stand-ins for a sparse model. Each holds the two bases of every reduced model shown so far, so it has the
 * error and the gradient of the large model there: work on it converges in few passes over the large one.
 *
 * @returns The workspace for the next reduced model, or nothing once the space has outgrown its memory.
 */
export function standIns(
  workspace: Workspace,
  first: Subspace,
): (model: DenseStateSpace) => Workspace | undefined {
  const { problem } = workspace;
  const couplings = [problem, problem.dual].flatMap(
    ({ focus, operator, system }) => focus.inputWeight?.coupling(operator, system.B) ?? [],
  );
  let space = couplings.length > 0 ? first.with(...couplings) : first;
  return (model) => {
    if (space.size > Math.max(largestSpace(problem.system.states), first.size + 4 * model.states))
      return undefined;
    space = space.with(problem.cross(model), problem.dual.cross(dual(model)));
    return workspace.on(schurForm(space.projected()));
  };
}
