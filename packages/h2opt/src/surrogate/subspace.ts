import {
  blockMatrix,
  DenseMatrix,
  hstack,
  qr,
  scaleColumns,
  symmetrize,
  transposeTimes,
  zeros,
} from '@mor/linalg';
import { type StateSpace, stateSpace } from '@mor/lti';
import { columnScales } from '../engine/projection.js';
import type { Operator } from '../operator/operator.js';

/** What is left of a unit column outside the space, below which it adds nothing. */
const negligible = 1e-12;

/** Room for a growing basis, so that new columns seldom move the old ones. */
class ColumnStore {
  private data = new Float64Array();
  private latest?: DenseMatrix;

  /** [U N]. Every earlier result stays as it is. */
  extend(U: DenseMatrix, N: DenseMatrix): DenseMatrix {
    const length = U.data.length + N.data.length;
    if (U !== this.latest || length > this.data.length) {
      this.data = new Float64Array(2 * length);
      this.data.set(U.data);
    }
    this.data.set(N.data, U.data.length);
    return (this.latest = new DenseMatrix(U.rows, U.columns + N.columns, this.data.subarray(0, length)));
  }
}

/** K − U Uᵀ K. */
function outside(U: DenseMatrix, K: DenseMatrix): DenseMatrix {
  const rest = U.mmul(transposeTimes(U, K));
  const [target, source] = [rest.data, K.data];
  for (let i = 0; i < target.length; i++) target[i] = source[i] - target[i];
  return rest;
}

/** A large model projected on both sides on one orthonormal basis U, which can grow. */
export class Subspace {
  private constructor(
    readonly system: StateSpace,
    readonly operator: Operator,
    readonly U: DenseMatrix,
    private readonly store: ColumnStore,
    private readonly A: DenseMatrix,
    private readonly E: DenseMatrix,
  ) {}

  static empty(system: StateSpace, operator: Operator): Subspace {
    return new Subspace(
      system,
      operator,
      zeros(system.states, 0),
      new ColumnStore(),
      zeros(0, 0),
      zeros(0, 0),
    );
  }

  get size(): number {
    return this.U.columns;
  }

  /** The space with these columns added: itself if it holds them already. */
  with(...blocks: DenseMatrix[]): Subspace {
    const { system, operator, U } = this;
    const columns = hstack(...blocks);
    const factors = qr(outside(U, scaleColumns(columns, columnScales(columns))), { pivot: true });
    const independent = factors.R.diag().filter((entry) => Math.abs(entry) > negligible).length;
    const count = Math.min(independent, system.states - this.size);
    if (count === 0) return this;
    const N = qr(outside(U, factors.q(count))).q();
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
    return new Subspace(system, operator, this.store.extend(U, N), this.store, grow(this.A, 'times'), E);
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
