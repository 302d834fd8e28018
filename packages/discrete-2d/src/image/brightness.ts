import { add, scale, subtract } from '@mor/linalg';
import { roesser, type Roesser } from '../model/roesser.js';
import { roesserResponse } from '../response/frequency-response.js';

/**
 * The scalar model `reduced` with the gain of `full` for a constant image. A gain that is nearly right is scaled,
 * which leaves the stop band alone; any other, such as one near 0, is corrected through the feedthrough.
 */
export function withBrightness(reduced: Roesser, full: Roesser): Roesser {
  const [has, needs] = [reduced, full].map((model) => roesserResponse(model, [0], [0]).re);
  const ratio = needs.get(0, 0) / has.get(0, 0);
  if (!(Math.abs(ratio - 1) < 0.25)) return roesser({ ...reduced, D: add(reduced.D, subtract(needs, has)) });
  const [C1, C2, D] = [reduced.C1, reduced.C2, reduced.D].map((matrix) => scale(matrix, ratio));
  return roesser({ ...reduced, C1, C2, D });
}
