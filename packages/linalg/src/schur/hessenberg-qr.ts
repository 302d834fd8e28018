// The QR algorithm on a Hessenberg block: double shifts when it is small, and otherwise many shifts with
// aggressive early deflation (Braman, Byers and Mathias, 2002).
import { Complex } from '../complex.js';
import { MorError } from '../errors.js';
import { kernels, scratch } from '../kernel/arena.js';
import type { Block } from '../kernel/block.js';
import { product } from '../kernel/product.js';
import { reduceToHessenberg } from '../orthogonal/condensed-forms.js';
import { applyReflectors, makeReflector } from '../orthogonal/householder.js';
import { moveBlockUp } from './swap.js';
import { type ShiftPair, sweepMany, sweepOnce } from './sweep.js';
import { blockSizeBefore, diagonalEigenvalues, pairEigenvalues, SchurWorkspace } from './workspace.js';

const SMALL = 96;
const TINY = 1e-290;
/** The search for converged eigenvalues in a window ends after this many failures in a row. */
const PATIENCE = 3;

/** Shifts that break a cycle, made from the size of the subdiagonal at either end of the block. */
function exceptionalShifts(T: Block, low: number, high: number, attempt: number): ShiftPair {
  const k = attempt % 2 ? high - 1 : low + 2;
  const shift = Complex.polar(Math.abs(T.get(k, k - 1)) + Math.abs(T.get(k - 1, k - 2)), 0.7 * attempt);
  const moved = Complex.add(shift, Complex.of(T.get(k, k)));
  return [moved, Complex.conjugate(moved)];
}

/** The eigenvalues of the last 2 × 2 block or, if they are real, twice the one nearer to the last entry. */
function trailingShifts(T: Block, high: number): ShiftPair {
  const [first, second] = pairEigenvalues(T, high - 2);
  if (first.im !== 0) return [first, second];
  const last = T.get(high - 1, high - 1);
  return Math.abs(first.re - last) < Math.abs(second.re - last) ? [first, first] : [second, second];
}

function pairUp(values: Complex[]): ShiftPair[] {
  const reals = values.filter(({ im }) => im === 0);
  const pairs = values
    .filter(({ im }) => im > 0)
    .map((value): ShiftPair => [value, Complex.conjugate(value)]);
  for (let i = 0; i + 1 < reals.length; i += 2) pairs.push([reals[i], reals[i + 1]]);
  return pairs;
}

/** Takes the Hessenberg block [start, end) of the workspace to real Schur form. */
export function triangularizeHessenberg(workspace: SchurWorkspace, start: number, end: number): void {
  const { T } = workspace;
  for (let high = end, stalls = 0; high > start;) {
    const low = kernels.splitHessenberg(T.rows, T.offset, T.columnStep, start, high, stalls < 30);
    if (high - low <= 2) {
      if (high - low === 2) workspace.standardizePair(low);
      [high, stalls] = [low, 0];
    } else if (++stalls > 300 + 10 * (high - low)) {
      throw new MorError(
        'no-convergence',
        `The QR iteration did not converge on a matrix of size ${T.rows}.`,
      );
    } else if (stalls % 10 === 0) {
      sweepOnce(workspace, low, high, exceptionalShifts(T, low, high, stalls / 10));
    } else if (high - low > SMALL) {
      const width = Math.min(SMALL, Math.round(2.4 * Math.sqrt(high - low)));
      const remaining = scratch(() => deflateEarly(workspace, high - width, high));
      const deflated = width - remaining.length;
      high -= deflated;
      if (deflated > 0) stalls = 0;
      // After a good harvest the next window is likely to yield more with no sweep.
      if (deflated < 0.15 * width)
        sweepMany(workspace, low, high, pairUp(remaining.slice(0, Math.ceil(width / 2))));
    } else if (high - low < T.rows - SMALL) {
      // In a large matrix, a small block is finished apart and its transformation applied once.
      scratch(() => writeBack(workspace, low, high, schurOfWindow(workspace, low, high)));
      [high, stalls] = [low, 0];
    } else sweepOnce(workspace, low, high, trailingShifts(T, high));
  }
}

function schurOfWindow(workspace: SchurWorkspace, low: number, high: number): SchurWorkspace {
  const window = SchurWorkspace.of(workspace.diagonalBlock(low, high));
  triangularizeHessenberg(window, 0, high - low);
  return window;
}

function writeBack(workspace: SchurWorkspace, low: number, high: number, window: SchurWorkspace): void {
  workspace.diagonalBlock(low, high).assign(window.T);
  const above = workspace.above(low, high);
  const right = workspace.rightOf(low, high);
  above.assign(product(above, window.panel));
  right.assign(product(window.panel.transposed, right));
}

/** Splits off the eigenvalues of the window [low, high) that have converged. Returns the others, best first. */
function deflateEarly(workspace: SchurWorkspace, low: number, high: number): Complex[] {
  const window = schurOfWindow(workspace, low, high);
  const { T, panel: U } = window;
  const coupling = workspace.T.get(low, low - 1);

  // Rows [open, kept) hold the blocks that failed the test; those below them are deflated.
  let kept = T.rows;
  for (let open = kept, failures = 0; open > 0 && failures < PATIENCE;) {
    const size = blockSizeBefore(T, open);
    open -= size;
    for (let row = open + size; row < kept;) {
      const next = row + 1 < kept && T.get(row + 1, row) !== 0 ? 2 : 1;
      if (!moveBlockUp(window, row, next, row - size)) failures = PATIENCE;
      row = failures < PATIENCE ? row + next : kept;
    }
    if (failures === PATIENCE) break;
    const spike =
      Math.abs(coupling) * Math.max(Math.abs(U.get(0, kept - 1)), Math.abs(U.get(0, kept - size)));
    const modulus =
      size === 1 ? Math.abs(T.get(kept - 1, kept - 1)) : Complex.abs(pairEigenvalues(T, kept - 2)[0]);
    if (spike <= Math.max(TINY, Number.EPSILON * modulus)) [kept, failures] = [kept - size, 0];
    else failures++;
  }
  const remaining = diagonalEigenvalues(window.diagonalBlock(0, kept)).reverse();
  if (kept === T.rows) return remaining;

  if (kept > 1) {
    const spike = U.part(0, 0, 1, kept).transposed.copy();
    const tau = Float64Array.of(makeReflector(spike));
    applyReflectors(spike, tau, T.part(0, 0, kept), true);
    applyReflectors(spike, tau, window.stack.part(0, 0, U.rows + kept, kept).transposed, true);
    reduceToHessenberg(window.diagonalBlock(0, kept), window.above(0, kept), window.rightOf(0, kept));
  }
  workspace.T.set(low, low - 1, kept === 0 ? 0 : coupling * U.get(0, 0));
  writeBack(workspace, low, high, window);
  return remaining;
}
