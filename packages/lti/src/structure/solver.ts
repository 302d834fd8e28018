import { MorError, Pencil } from '@mor/linalg';
import { countNonzeros } from '@mor/linalg/internal';
import { remembered } from '../model/reusable.js';
import { denseStateLimit, singularMassMatrix } from '../model/standard-form.js';
import { requireStateSpace, type StateSpace } from '../model/state-space.js';
import { requireChoice } from '../reduction/target.js';

/**
 * `dense` works on a Schur form and is exact; `sparse` works on sparse factorisations and forms no n x n matrix.
 * `auto` goes by how many entries of A and E are zero, whatever their storage, and turns to `dense` where an
 * iteration fails and the model fits.
 */
export type Solver = 'auto' | 'dense' | 'sparse';

/** Options of everything that has a sparse path. */
export interface SolverOptions {
  /** Default: `auto`. */
  readonly solver?: Solver;
}

/** Up to this many states the dense solver takes seconds, so it is a cheap way out. */
export const quickDenseLimit = 2000;

/** Whether the sparse path is to be tried. */
export function usesSparseSolver(system: StateSpace, solver: Solver = 'auto'): boolean {
  requireStateSpace(system);
  requireChoice(solver, ['auto', 'dense', 'sparse'], 'The solver');
  const { A, E, states, inputs, outputs } = system;
  if (solver !== 'auto') return solver === 'sparse' && states > 0;
  // A low-rank factor takes some tens of columns for each input or output.
  if (states < 500 || (states <= quickDenseLimit && 30 * Math.max(inputs, outputs) > states)) return false;
  const share = (countNonzeros(A) + (E ? countNonzeros(E) : 0)) / states ** 2;
  return share <= (states > denseStateLimit ? 0.1 : 0.03);
}

/** The sparse pencil of a model, whose analysis a reusable model shares. A singular E is refused. */
export function pencilOf(system: StateSpace): Pencil {
  return remembered(system, 'pencil', () => {
    const pencil = new Pencil(system.A, system.E);
    try {
      void pencil.hasDefiniteMass;
    } catch (cause) {
      throw cause instanceof MorError && cause.code === 'singular' ? singularMassMatrix(cause) : cause;
    }
    return pencil;
  });
}

/** Whether the dense solver may step in for a failed sparse one. */
export function mayFallBack({ states }: StateSpace, solver: Solver = 'auto'): boolean {
  return solver === 'auto' && states <= denseStateLimit;
}

/** Whether the dense solver may step in, and takes only seconds. */
export function isQuickWhenDense(system: StateSpace, solver?: Solver): boolean {
  return mayFallBack(system, solver) && system.states <= quickDenseLimit;
}
