// Exchanges of neighbouring diagonal blocks of a real Schur form (Bai and Demmel, 1993).
import { scratch } from '../kernel/arena.js';
import { Block } from '../kernel/block.js';
import { hypot } from '../orthogonal/householder.js';
import { solveColumns } from './back-substitution.js';
import { blockSizeBefore, type SchurWorkspace } from './workspace.js';

function largestEntry(block: Block): number {
  let largest = 0;
  for (let j = 0; j < block.columns; j++)
    for (let i = 0; i < block.rows; i++) largest = Math.max(largest, Math.abs(block.get(i, j)));
  return largest;
}

function swapScalars(workspace: SchurWorkspace, i: number): void {
  const { T } = workspace;
  const [first, coupling, second] = [T.get(i, i), T.get(i, i + 1), T.get(i + 1, i + 1)];
  const length = hypot(coupling, second - first);
  if (length === 0) return;
  workspace.rotate(i, i + 2, i, i + 1, coupling / length, (second - first) / length);
  T.set(i, i, second);
  T.set(i + 1, i + 1, first);
  T.set(i + 1, i, 0);
}

/** Swaps the p × p block at `low` with the q × q one after it. Changes nothing if that would be inaccurate. */
function swapBlocks(workspace: SchurWorkspace, low: number, p: number, q: number): boolean {
  const size = p + q;
  const high = low + size;
  const trial = workspace.diagonalBlock(low, high).copy();
  const noise = Math.max(Number.EPSILON * largestEntry(trial), 1e-300);

  // With T₁₁ X − X T₂₂ = T₁₂, the columns of [X; −I] span the invariant subspace of T₂₂.
  const span = Block.zeros(size, q);
  const X = span.part(0, 0, p).assign(trial.part(0, p, p));
  const shrink = solveColumns(trial.part(0, 0, p, p), trial.part(p, p).copy().scale(-1), X, { floor: noise });
  for (let j = 0; j < q; j++) span.set(p + j, j, -shrink);

  const rotations: [number, number, number][] = [];
  for (let j = 0; j < q; j++) {
    for (let i = p + j - 1; i >= j; i--) {
      const length = hypot(span.get(i, j), span.get(i + 1, j));
      if (length === 0) continue;
      const [c, s] = [span.get(i, j) / length, span.get(i + 1, j) / length];
      for (const block of [span.transposed, trial, trial.transposed]) block.rotateColumns(i, i + 1, c, s);
      rotations.push([low + i, c, s]);
    }
  }
  if (!(largestEntry(trial.part(q, 0, p, q)) <= 20 * noise)) return false;

  for (const [i, c, s] of rotations) workspace.rotate(low, high, i, i + 1, c, s);
  workspace.T.part(low + q, low, p, q).clear();
  if (q === 2) workspace.standardizePair(low);
  if (p === 2) workspace.standardizePair(low + q);
  return true;
}

/**
 * Moves the `size` rows at `from` up to row `to`. Returns false, leaving a valid Schur form, where two
 * blocks have eigenvalues too close to be told apart.
 */
export function moveBlockUp(workspace: SchurWorkspace, from: number, size: number, to: number): boolean {
  while (from > to) {
    const before = blockSizeBefore(workspace.T, from);
    from -= before;
    if (before + size === 2) swapScalars(workspace, from);
    else if (!scratch(() => swapBlocks(workspace, from, before, size))) return false;
  }
  return true;
}
