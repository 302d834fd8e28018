// Implicit QR sweeps over an unreduced Hessenberg block [low, high).
import type { Complex } from '../complex.js';
import { allocate, kernels, scratch } from '../kernel/arena.js';
import { Block } from '../kernel/block.js';
import type { SchurWorkspace } from './workspace.js';

/** Two real shifts, or a conjugate pair. */
export type ShiftPair = readonly [Complex, Complex];

const LOG_ENTRY = 4;
/** Rows between neighbouring bulges. */
const SPACING = 3;
/** Bulges that travel together, and how far they move before the rest of the matrix catches up. */
const CHAIN = 12;
const ADVANCE = 36;
const STRIP = 64;

/** A multiple of the first column of (H − s₁ I)(H − s₂ I). */
function firstColumn(T: Block, low: number, [first, second]: ShiftPair): [number, number, number] {
  const [corner, below] = [T.get(low, low), T.get(low + 1, low)];
  const size = Math.abs(corner - second.re) + Math.abs(second.im) + Math.abs(below);
  if (size === 0) return [0, 0, 0];
  const scaled = below / size;
  return [
    scaled * T.get(low, low + 1) +
      (corner - first.re) * ((corner - second.re) / size) -
      first.im * (second.im / size),
    scaled * (corner - first.re + (T.get(low + 1, low + 1) - second.re)),
    scaled * T.get(low + 2, low + 1),
  ];
}

/** One double-shift sweep, applied directly to the whole workspace. */
export function sweepOnce({ T, panel }: SchurWorkspace, low: number, high: number, shifts: ShiftPair): void {
  scratch(() => {
    const [x, y, z] = firstColumn(T, low, shifts);
    const log = allocate(LOG_ENTRY * (high - low));
    kernels.chaseBulge(
      T.offset,
      T.columnStep,
      low,
      high,
      low,
      high - 1,
      -panel.rows,
      T.columns,
      x,
      y,
      z,
      log,
    );
  });
}

/** A sweep for each pair of shifts. Chains of bulges move through a window that stays in cache. */
export function sweepMany(workspace: SchurWorkspace, low: number, high: number, shifts: ShiftPair[]): void {
  for (let i = 0; i < shifts.length; i += CHAIN)
    scratch(() => chaseChain(workspace, low, high, shifts.slice(i, i + CHAIN)));
}

function chaseChain(workspace: SchurWorkspace, low: number, high: number, shifts: ShiftPair[]): void {
  const { T } = workspace;
  const end = high - 1;
  const log = allocate(LOG_ENTRY * ADVANCE * shifts.length);
  const buffer = Block.allocate(STRIP, ADVANCE + SPACING * (shifts.length + 1));
  const clamp = (row: number): number => Math.min(end, Math.max(low, row));
  const length = SPACING * (shifts.length - 1);
  for (let lead = low; lead - length < end; lead += ADVANCE) {
    const top = clamp(lead - length);
    const bottom = Math.min(high, lead + ADVANCE + 2);
    let count = 0;
    shifts.forEach((pair, i) => {
      const [from, to] = [clamp(lead - SPACING * i), clamp(lead - SPACING * i + ADVANCE)];
      const [x, y, z] = from === low && to > from ? firstColumn(T, low, pair) : [0, 0, 0];
      kernels.chaseBulge(
        T.offset,
        T.columnStep,
        low,
        high,
        from,
        to,
        top,
        bottom,
        x,
        y,
        z,
        log + LOG_ENTRY * count,
      );
      count += to - from;
    });

    const replay = ({ offset, columnStep, rows }: Block): void =>
      kernels.replayReflectors(count, log, offset - top * columnStep, columnStep, rows);
    forEachStrip(workspace.above(top, bottom), replay);
    forEachStrip(workspace.rightOf(top, bottom).transposed, (strip) => {
      const copy = buffer.part(0, 0, strip.rows, strip.columns).assign(strip);
      replay(copy);
      strip.assign(copy);
    });
  }
}

function forEachStrip(block: Block, visit: (strip: Block) => void): void {
  for (let row = 0; row < block.rows; row += STRIP)
    visit(block.part(row, 0, Math.min(STRIP, block.rows - row)));
}
