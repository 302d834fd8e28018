import { Complex, DenseMatrix, frobeniusNorm, MorError, scale } from '@mor/linalg';
import { poles, type StateSpace } from '@mor/lti';

/** Up to this size the poles are computed. Beyond it the powers of A decide, and a model with an E is not judged. */
const POLE_LIMIT = 500;
const POWERS = 200;

/** Powers of A that grow this much show a pole well outside the unit circle. */
const EXPLOSION = 1e24;

/** Powers that shrink this much are taken to die out; a pole on the circle keeps about 1 / √n of a vector. */
const DECAY = 1e-6;

/** A pole this near to a boundary is on it: rounding scatters a double one by about 1e-8. */
const BOUNDARY = 1e-7;

const stable = 'it is stable only as a discrete one';
const likely = 'it is unstable as such, and its poles look like those of a discrete one';

/** Why a model that is unstable in continuous time may be a discrete one, as a clause; `null` if nothing suggests it. */
export function signOfDiscreteTime(system: StateSpace): string | null {
  const isLarge = system.states > POLE_LIMIT;
  if (system.states === 0 || (isLarge && (system.E || system.A.trace() <= 0))) return null;
  const growth = system.E ? 1 : powerGrowth(system);
  if (growth > EXPLOSION) return null;
  if (isLarge) return growth < DECAY ? stable : likely;
  try {
    const all = poles(system);
    const inside = all.filter((pole) => Complex.abs(pole) < 1 - BOUNDARY);
    if (!inside.some((pole) => pole.re > BOUNDARY)) return null;
    if (inside.length === all.length) return stable;
    // A sampled plant with an integrator is stable in neither sense, but is worth the hint.
    return all.every((pole) => Complex.abs(pole) <= 1 + BOUNDARY) ? likely : null;
  } catch (error) {
    // A singular E is for the methods to refuse, not for a reader.
    if (error instanceof MorError) return null;
    throw error;
  }
}

/** `‖Aᵏx‖ / ‖x‖` for a large k, which rules out most continuous models in a few products. */
function powerGrowth({ A, states }: StateSpace): number {
  let x = DenseMatrix.generate(states, 1, (i) => Math.sin(i + 1));
  let growth = 1 / frobeniusNorm(x);
  for (let k = 0; k < POWERS && growth > 0 && growth <= EXPLOSION; k++) {
    x = A.mmul(x);
    const norm = frobeniusNorm(x);
    growth *= norm;
    x = scale(x, 1 / norm);
  }
  return growth;
}
