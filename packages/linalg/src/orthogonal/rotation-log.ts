import { allocate, heap, kernels, scratch } from '../kernel/arena.js';
import { Block } from '../kernel/block.js';

/** Rows rotated together: few enough that a strip of a large matrix stays in cache. */
const STRIP = 32;
const ENTRY = 3;
const CHUNK = 1 << 16;

/**
 * Plane rotations G₁, G₂, …, recorded while an iteration runs on two short vectors. Replaying them later
 * passes over a matrix once instead of once per sweep, and only over the vectors that are wanted.
 */
export class RotationLog {
  private readonly full: Float64Array[] = [];
  private values = new Float64Array(ENTRY * 64);
  private columns = new Int32Array(this.values.buffer);
  private used = 0;

  /** Records the rotation that takes columns (x, y) to (c x + s y, c y − s x). */
  push(first: number, second: number, c: number, s: number): void {
    if (this.used === this.values.length) {
      this.full.push(this.values);
      this.values = new Float64Array(Math.min(4 * this.used, ENTRY * CHUNK));
      this.columns = new Int32Array(this.values.buffer);
      this.used = 0;
    }
    this.columns[2 * this.used] = first;
    this.columns[2 * this.used + 1] = second;
    this.values[this.used + 1] = c;
    this.values[this.used + 2] = s;
    this.used += ENTRY;
  }

  /** X ← X G₁ G₂ …, or X ← X (G₁ G₂ …)ᵀ if `transposed`. */
  replay(X: Block, transposed: boolean = false): void {
    const chunks = [...this.full, this.values.subarray(0, this.used)];
    for (const chunk of transposed ? chunks.reverse() : chunks) {
      scratch(() => {
        const log = allocate(chunk.length);
        const strip = allocate(STRIP * X.columns);
        heap.set(chunk, log);
        for (let top = 0; top < X.rows; top += STRIP) {
          const rows = X.part(top, 0, Math.min(STRIP, X.rows - top));
          const height = rows.rows + (rows.rows % 2);
          if (height > rows.rows) heap.fill(0, strip, strip + height * X.columns);
          const copy = new Block(strip, rows.rows, X.columns, 1, height).assign(rows);
          const first = transposed ? log + chunk.length - ENTRY : log;
          kernels.replayRotations(chunk.length / ENTRY, first, transposed ? -1 : 1, strip, height);
          rows.assign(copy);
        }
      });
    }
  }
}
