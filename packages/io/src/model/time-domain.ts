import { Complex, DenseMatrix, frobeniusNorm, MorError, scale } from '@mor/linalg';
import { poles, type StateSpace } from '@mor/lti';

/** Up to this size the poles are computed. Beyond it the powers of A decide, and a model with an E is not judged. */
const POLE_LIMIT = 500;
const POWERS = 200;

/** Whether the model is unstable in continuous time, but would be stable in discrete time. */
export function isStableOnlyIfDiscrete(system: StateSpace): boolean {
  if (system.states > POLE_LIMIT) return !system.E && system.A.trace() > 0 && !powersGrow(system);
  if (system.states === 0 || (!system.E && powersGrow(system))) return false;
  try {
    const all = poles(system);
    return all.some((pole) => pole.re > 1e-8) && all.every((pole) => Complex.abs(pole) <= 1 + 1e-8);
  } catch (error) {
    // A singular E is for the methods to refuse, not for a reader.
    if (error instanceof MorError) return false;
    throw error;
  }
}

/** Rules out most continuous models in a few products: Aᵏx explodes if a pole lies well outside the unit circle. */
function powersGrow({ A, states }: StateSpace): boolean {
  let x = DenseMatrix.generate(states, 1, (i) => Math.sin(i + 1));
  for (let k = 0, growth = 1; k < POWERS && growth > 0; k++) {
    x = A.mmul(x);
    const norm = frobeniusNorm(x);
    if ((growth *= norm) > 1e24) return true;
    x = scale(x, 1 / norm);
  }
  return false;
}
