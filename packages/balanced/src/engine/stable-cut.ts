// Balancing proves only that no pole crosses the boundary. Strict stability needs ordinary Gramians with a gap at the
// cut (Pernebo and Silverman, 1982), and a last singular value that stands clear of rounding.
import { identity, maxNorm, qr, seededRandom } from '@mor/linalg';
import { unlessSingular } from '@mor/linalg/internal';
import { type DenseStateSpace, isStable, poles, reusable, type StateSpace } from '@mor/lti';
import { type Balancing, lazy, stabilityDepth, truncate } from '@mor/lti/internal';
import { tieTolerance } from './hankel-norm.js';

/**
 * A pole that should lie on the boundary is computed a little to either side. It counts as on it below this share
 * both of the size of the model's poles and of the least depth that they have before the cut.
 */
const marginalShare = 1e-8;

/** Almost every basis of a tied group gives a stable model, so a few are enough. */
const basisTrials = 3;

/** A reduced model, and the number of singular values that it keeps. */
export interface Cut {
  readonly model: DenseStateSpace;
  readonly order: number;
}

/** Whether an order falls between two singular values that coincide. */
export function splitsTie({ singularValues, rank }: Balancing, order: number): boolean {
  return order > 0 && order < rank && singularValues[order] >= singularValues[order - 1] * (1 - tieTolerance);
}

/**
 * The stable model of the first of the orders that has one, or `null`. Within a group of tied singular values
 * every orthogonal basis is balanced and obeys the same bound, so others are tried before the next order.
 */
export function stableCut(
  system: StateSpace,
  balancing: Balancing,
  orders: readonly number[],
  project: (balancing: Balancing, order: number) => DenseStateSpace,
): Cut | null {
  const uncut = (order: number): DenseStateSpace => truncate(system, balancing, order);
  const uncutDepth = lazy(() => leastDepth(uncut(balancing.rank)));
  const isStrictlyStable = (model: DenseStateSpace): boolean => {
    if (!isStable(model)) return false;
    if (model.states === 0 || model.states === balancing.rank) return true;
    // A single pole has no other to be compared with.
    const size = model.sampleTime > 0 ? 1 : maxNorm((model.states > 1 ? model : uncut(2)).A);
    const depth = leastDepth(model) / marginalShare;
    return depth > size || depth > uncutDepth();
  };
  for (const order of orders) {
    for (let trial = 0; trial <= (splitsTie(balancing, order) ? basisTrials : 0); trial++) {
      // Residualisation cannot hold states at rest that have a pole there.
      const model = unlessSingular(() => {
        const found = project(trial === 0 ? balancing : rotated(balancing, order, trial), order);
        return isStrictlyStable(reusable(found)) && found;
      });
      if (model) return { model, order };
    }
  }
  return null;
}

/** The nearest orders, below and above, that split no tie. */
export function tiedGroup(balancing: Balancing, order: number): [number, number] {
  let [start, end] = [order, order];
  while (splitsTie(balancing, start)) start--;
  while (splitsTie(balancing, end)) end++;
  return [start, end];
}

/** The balancing with a random orthogonal basis of the tied group at the cut. */
function rotated(balancing: Balancing, cut: number, seed: number): Balancing {
  const [start, end] = tiedGroup(balancing, cut);
  const Q = identity(end).setBlock(start, start, qr(seededRandom(seed).matrix(end - start, end - start)).q());
  const { V, W } = balancing.bases(end);
  return {
    ...balancing,
    bases: (order) => ({ V: V.mmul(Q.sliceColumns(0, order)), W: W.mmul(Q.sliceColumns(0, order)) }),
  };
}

function leastDepth(model: DenseStateSpace): number {
  return Math.min(...poles(model).map((pole) => Math.abs(stabilityDepth(pole, model.sampleTime))));
}
