import type { Complex } from '@mor/linalg';
import { transmissionZeros } from '@mor/lti';
import { commonOrder, type FractionalStateSpace, inSymbol } from '../model/fractional-state-space.js';
import { settledFPoles } from './locate.js';
import { type FractionalStabilityOptions, judgePoints } from './verdict.js';

/** The f-poles of a model with one order: the eigenvalues of A, which are its poles in the variable w. */
export function fPoles(system: FractionalStateSpace): Complex[] {
  commonOrder(system, 'fPoles');
  return settledFPoles(system);
}

/** The f-zeros of a model with one order: the transmission zeros of the ordinary quadruple (A, B, C, D). */
export function fZeros(system: FractionalStateSpace): Complex[] {
  commonOrder(system, 'fZeros');
  return transmissionZeros(inSymbol(system));
}

/** Whether every f-zero passes the test that the f-poles of a stable model pass. */
export function isMinimumPhase(
  system: FractionalStateSpace,
  options: FractionalStabilityOptions = {},
): boolean {
  return judgePoints(system, fZeros(system), options).stable;
}
