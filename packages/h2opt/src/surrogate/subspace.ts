import {
  blockMatrix,
  type DenseMatrix,
  hstack,
  qr,
  scaleColumns,
  subtract,
  symmetrize,
  transposeTimes,
  zeros,
} from '@mor/linalg';
import { type StateSpace, stateSpace } from '@mor/lti';
import { columnScales } from '../engine/projection.js';
import type { Operator } from '../operator/operator.js';

/** What is left of a unit column outside the space, below which it adds nothing. */
const negligible = 1e-12;

/** A large model projected on both sides on one orthonormal basis U, which can grow. */
export class Subspace {
  private constructor(
    readonly system: StateSpace,
    readonly operator: Operator,
    readonly U: DenseMatrix,
    private readonly A: DenseMatrix,
    private readonly E: DenseMatrix,
  ) {}

  static empty(system: StateSpace, operator: Operator): Subspace {
    return new Subspace(system, operator, zeros(system.states, 0), zeros(0, 0), zeros(0, 0));
  }

  get size(): number {
    return this.U.columns;
  }

  /** The space with these columns added: itself if it holds them already. */
  with(...blocks: DenseMatrix[]): Subspace {
    const { system, operator, U } = this;
    const outside = (K: DenseMatrix): DenseMatrix => subtract(K, U.mmul(transposeTimes(U, K)));
    const columns = hstack(...blocks);
    const factors = qr(outside(scaleColumns(columns, columnScales(columns))), { pivot: true });
    const independent = factors.R.diag().filter((entry) => Math.abs(entry) > negligible).length;
    const count = Math.min(independent, system.states - this.size);
    if (count === 0) return this;
    const N = qr(outside(factors.q(count))).q();
    const grow = (known: DenseMatrix, apply: 'times' | 'mass'): DenseMatrix => {
      const image = operator[apply](N);
      const above = transposeTimes(U, image);
      return blockMatrix([
        [known, above],
        operator.symmetric
          ? [above.transpose(), symmetrize(transposeTimes(N, image))]
          : [transposeTimes(operator.dual[apply](N), U), transposeTimes(N, image)],
      ]);
    };
    const E = system.E ? grow(this.E, 'mass') : this.E;
    return new Subspace(system, operator, hstack(U, N), grow(this.A, 'times'), E);
  }

  /** `(UᵀAU, UᵀB, CU, D, UᵀEU)`. */
  projected(): StateSpace {
    const { B, C, D, E, sampleTime } = this.system;
    return stateSpace({
      A: this.A,
      B: transposeTimes(this.U, B),
      C: C.mmul(this.U),
      D,
      E: E && this.E,
      sampleTime,
    });
  }
}
