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
  private readonly chunks: Float64Array[] = [];
  private buffer = 0;
  private capacity = 0;
  private used = 0;

  /** Takes room in the arena for the sweeps over a matrix of this size. Call `flush` before the scope ends. */
  open(size: number): void {
    this.capacity = ENTRY * Math.max(size, Math.min(2 * size * size, CHUNK));
    this.buffer = allocate(this.capacity);
  }

  /** Where a kernel is to write the next `count` rotations. */
  reserve(count: number): number {
    if (this.used + ENTRY * count > this.capacity) this.flush();
    const offset = this.buffer + this.used;
    this.used += ENTRY * count;
    return offset;
  }

  /** Moves the rotations written so far out of the arena. */
  flush(): void {
    this.chunks.push(heap.slice(this.buffer, this.buffer + this.used));
    this.used = 0;
  }

  /** X ← X G₁ G₂ …, or X ← X (G₁ G₂ …)ᵀ if `transposed`. */
  replay(X: Block, transposed: boolean = false): void {
    for (const chunk of transposed ? this.chunks.slice().reverse() : this.chunks) {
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
