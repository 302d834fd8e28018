// The implicit QR iterations on a symmetric tridiagonal and on a bidiagonal matrix. A sweep runs from
// the large end of a block to the small one, which keeps the small values of a graded matrix accurate.
import { MorError } from '../errors.js';
import { heap, kernels, scratch } from '../kernel/arena.js';
import { Block } from '../kernel/block.js';
import { nearestPowerOfTwo } from '../matrix/norms.js';
import type { TwoDiagonals } from '../orthogonal/condensed-forms.js';
import type { RotationLog } from '../orthogonal/rotation-log.js';

/** One sweep from index `first` to index `last`, in either direction, over diagonals in the arena. */
type Sweep = (d: number, e: number, first: number, last: number) => void;

/** Sweeps over unreduced blocks until the off-diagonal vanishes. */
function iterate({ diagonal, offDiagonal }: TwoDiagonals, sweep: Sweep): void {
  const n = diagonal.length;
  if (n < 2) return;
  const both = Block.allocate(2 * n - 1, 1);
  const d = both.offset;
  const e = d + n;
  heap.set(diagonal, d);
  heap.set(offDiagonal, e);
  const unit = nearestPowerOfTwo(Math.abs(heap[d + kernels.indexOfLargest(both.rows, d, 1)]));
  both.scale(1 / unit);

  let downward = true;
  for (let high = n - 1, previousLow = n, budget = 60 * n; high > 0;) {
    const low = kernels.splitTwoDiagonals(d, e, high);
    if (low === high) {
      high--;
      continue;
    }
    if (budget-- === 0)
      throw new MorError('no-convergence', `The QR iteration did not converge on a matrix of size ${n}.`);
    if (high < previousLow) downward = Math.abs(heap[d + low]) >= Math.abs(heap[d + high]);
    previousLow = low;
    if (downward) sweep(d, e, low, high);
    else sweep(d, e, high, low);
  }
  both.scale(unit);
  diagonal.set(heap.subarray(d, e));
}

/** Leaves the eigenvalues on the diagonal, unsorted. The logged rotations multiply to the eigenvectors. */
export function diagonalizeTridiagonal(matrix: TwoDiagonals, log?: RotationLog): void {
  scratch(() => {
    log?.open(matrix.diagonal.length);
    iterate(matrix, (d, e, first, last) =>
      kernels.sweepTridiagonal(d, e, first, last, log?.reserve(Math.abs(last - first)) ?? 0),
    );
    log?.flush();
  });
}

/** Leaves the singular values on the diagonal, signed and unsorted. The logs multiply to the singular vectors. */
export function diagonalizeBidiagonal(matrix: TwoDiagonals, left?: RotationLog, right?: RotationLog): void {
  const n = matrix.diagonal.length;
  scratch(() => {
    left?.open(n);
    right?.open(n);
    iterate(matrix, (d, e, first, last) => {
      const count = Math.abs(last - first);
      kernels.sweepBidiagonal(n, d, e, first, last, left?.reserve(count) ?? 0, right?.reserve(count) ?? 0);
    });
    left?.flush();
    right?.flush();
  });
}
