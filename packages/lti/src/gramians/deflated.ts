import {
  addIdentity,
  blockDiagonal,
  type DenseMatrix,
  identity,
  multiply,
  qr,
  svd,
  zeros,
} from '@mor/linalg';
import { project } from '../model/project.js';
import { type DenseStateSpace, type StateSpace, stateSpace } from '../model/state-space.js';

/**
 * The part of a large model in the invariant subspaces V and W, without D. Poles within `margin` of zero frequency
 * are put exactly there: a small model could not tell that the rounding of the large one had moved them.
 */
export function deflatedPart(
  system: StateSpace,
  { V, W }: { V: DenseMatrix; W: DenseMatrix },
  margin: number,
): DenseStateSpace {
  const { A, B, C, states, sampleTime } = project(system, V, W);
  const rest = Number(sampleTime > 0);
  let [N, U] = [addIdentity(A, -rest), identity(states)];
  // The staircase form of Kublanovskaya (1966): each step moves a null space to the front.
  for (let done = 0; done < states;) {
    const { values, right } = svd(N.slice(done, states, done, states));
    const nullity = values.filter((value) => value <= margin).length;
    if (nullity === 0) break;
    const nullVectors = right(values.length).sliceColumns(values.length - nullity);
    const Q = blockDiagonal(identity(done), qr(nullVectors).q(values.length));
    [N, U] = [multiply(Q.transpose(), N, Q), U.mmul(Q)];
    N.setBlock(done, done, zeros(states - done, nullity));
    done += nullity;
  }
  return stateSpace({ A: addIdentity(N, rest), B: U.transpose().mmul(B), C: C.mmul(U), sampleTime });
}
