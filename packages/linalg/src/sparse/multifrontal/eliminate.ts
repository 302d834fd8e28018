// The multifrontal method (Duff and Reid, 1983). Only the active fronts live in the arena. Finished panels
// leave it in chunks, so the factors are not bound by the 4 GiB of WebAssembly and need no freeing.
import { allocate, heap, scratch } from '../../kernel/arena.js';
import type { Analysis } from './analysis.js';
import { sparseKernels } from './kernels.js';
import type { Scaling } from './scaling.js';

const PANEL_WIDTH = 48;
/** A chunk closes at this many doubles, so that a solve finds it in cache after copying it in. */
const CHUNK_LENGTH = 1 << 14;
/** No larger front fits in the arena. */
const MAX_FRONT = 23170;

/** A scaled matrix as L D U or L D Lᵀ, in the records of assembly/sparse/record.ts. */
export interface Factors extends Scaling, Pick<Analysis, 'rowSteps' | 'columnSteps'> {
  readonly chunks: readonly Float64Array[];
  readonly symmetric: boolean;
  /** 1 for real factors, 2 for complex ones. */
  readonly parts: number;
  /** For real L D Lᵀ, the number of negative pivots, which is the number of negative eigenvalues. */
  readonly negativePivots: number;
  /** To within a factor of 2. */
  readonly smallestPivot: number;
}

/** What a front leaves to its parent. Its first rows and columns are those that found no safe pivot. */
interface Contribution {
  readonly front: number;
  readonly offset: number;
  readonly delayedRows: ArrayLike<number>;
  readonly delayedColumns: ArrayLike<number>;
}

const NONE: readonly number[] = [];

/**
 * Factors the matrix with the given entries. With `symmetric` there is no pivoting, and `null` means that it would be unsafe.
 * Without, `null` means that the matrix is singular to working precision.
 */
export function eliminate(
  analysis: Analysis,
  entries: readonly Float64Array[],
  scaling: Scaling,
  symmetric: boolean,
): Factors | null {
  return scratch(() => new Elimination(analysis, entries, scaling, symmetric).run());
}

class Elimination {
  private readonly analysis: Analysis;
  private readonly entries: readonly Float64Array[];
  private readonly scaling: Scaling;
  private readonly symmetric: boolean;
  private readonly parts: number;
  private readonly kernels = sparseKernels();
  private readonly chunks: Float64Array[] = [];
  private readonly stack: Contribution[] = [];
  /** The place of each step in the current front. */
  private readonly place: Int32Array;
  private negativePivots = 0;
  private smallestPivot = Infinity;
  private integers = new Int32Array(0);

  // Arena offsets. The stack of contributions comes last and grows, with the current front on top.
  private readonly rows: number;
  private readonly columns: number;
  private readonly positions: number;
  private readonly lowerPanel: number;
  private readonly chunkStart: number;
  private chunkEnd: number;
  private stackEnd: number;
  private reservedEnd: number;

  constructor(analysis: Analysis, entries: readonly Float64Array[], scaling: Scaling, symmetric: boolean) {
    this.analysis = analysis;
    this.entries = entries;
    this.scaling = scaling;
    this.symmetric = symmetric;
    this.parts = entries.length;
    this.place = new Int32Array(analysis.size);

    const height = Math.min(analysis.size, MAX_FRONT) + 1;
    const panel = height * PANEL_WIDTH * this.parts;
    this.rows = allocate(height);
    this.columns = allocate(height);
    this.positions = allocate(height);
    this.lowerPanel = allocate(panel);
    const upperPanel = allocate(panel);
    this.chunkStart = this.chunkEnd = allocate(CHUNK_LENGTH + 2 * (panel + height));
    this.stackEnd = this.reservedEnd = allocate(0);
    this.kernels.configureFronts(
      symmetric,
      this.parts,
      PANEL_WIDTH,
      this.rows,
      this.columns,
      this.lowerPanel,
      upperPanel,
    );
  }

  run(): Factors | null {
    const { tree, rowSteps, columnSteps } = this.analysis;
    for (let f = 0; f < tree.childCounts.length; f++) if (!this.processFront(f)) return null;
    this.closeChunk();
    const { chunks, symmetric, parts, negativePivots, smallestPivot } = this;
    return {
      ...this.scaling,
      rowSteps,
      columnSteps,
      chunks,
      symmetric,
      parts,
      negativePivots,
      smallestPivot,
    };
  }

  private processFront(f: number): boolean {
    const { pivotStarts, borderStarts, childCounts } = this.analysis.tree;
    const { kernels, stack } = this;
    const children = stack.splice(stack.length - childCounts[f]);
    let summed = pivotStarts[f + 1] - pivotStarts[f];
    for (const child of children) summed += child.delayedRows.length;
    const m = summed + borderStarts[f + 1] - borderStarts[f];
    const front = this.openFront(m);
    this.assemble(f, children, front, m);

    let done = 0;
    while (done < summed) {
      const count = kernels.eliminatePanel(front, m, done, summed);
      if (count < 0) return false;
      if (count === 0) break;
      for (let t = 0; t < count; t++) this.notePivot(this.lowerPanel + done + t * (m + 1), m * PANEL_WIDTH);
      this.chunkEnd = kernels.packPanel(m, done, count, this.chunkEnd);
      if (this.chunkEnd - this.chunkStart >= CHUNK_LENGTH) this.closeChunk();
      done += count;
    }

    const offset = children.length > 0 ? children[0].offset : front;
    this.stackEnd = kernels.keepContribution(front, m, done, offset);
    const delayed = (list: number): ArrayLike<number> =>
      done === summed ? NONE : this.integers.slice(2 * list + done, 2 * list + summed);
    if (m > summed)
      stack.push({
        front: f,
        offset,
        delayedRows: delayed(this.rows),
        delayedColumns: delayed(this.columns),
      });
    return true;
  }

  /** The offset of a new m × m front of zeros. */
  private openFront(m: number): number {
    const end = this.stackEnd + this.parts * m * m;
    if (end > this.reservedEnd) {
      allocate(end - this.reservedEnd);
      this.reservedEnd = allocate(0);
      this.integers = new Int32Array(heap.buffer as ArrayBuffer);
    }
    heap.fill(0, this.stackEnd, end);
    return this.stackEnd;
  }

  /** Numbers the front (own pivots, delayed pivots, border) and adds up its entries. */
  private assemble(f: number, children: Contribution[], front: number, m: number): void {
    const { pivotStarts, borderStarts, borders } = this.analysis.tree;
    const { integers, place } = this;
    const rows = 2 * this.rows;
    const columns = 2 * this.columns;
    let next = 0;
    for (let step = pivotStarts[f]; step < pivotStarts[f + 1]; place[step++] = next++)
      integers[rows + next] = integers[columns + next] = step;
    for (let p = borderStarts[f + 1] - 1, at = m - 1; p >= borderStarts[f]; place[borders[p--]] = at--)
      integers[rows + at] = integers[columns + at] = borders[p];

    for (const child of children) {
      const list = 2 * this.positions;
      let size = 0;
      for (; size < child.delayedRows.length; integers[list + size++] = next++) {
        integers[rows + next] = child.delayedRows[size];
        integers[columns + next] = child.delayedColumns[size];
      }
      for (let p = borderStarts[child.front]; p < borderStarts[child.front + 1]; p++)
        integers[list + size++] = place[borders[p]];
      this.kernels.addContribution(child.offset, size, this.positions, front, m);
    }
    const { entryStarts } = this.analysis;
    this.addEntries(entryStarts[pivotStarts[f]], entryStarts[pivotStarts[f + 1]], front, m);
  }

  private addEntries(start: number, end: number, front: number, m: number): void {
    const { entryRows, entryColumns } = this.analysis;
    const { rowScales, columnScales } = this.scaling;
    const { place, entries, parts } = this;
    const mirror = this.analysis.symmetric && !this.symmetric;
    const values = heap;
    for (let p = start; p < end; p++) {
      const i = entryRows[p];
      const j = entryColumns[p];
      for (let part = 0, plane = front; part < parts; part++, plane += m * m) {
        const scaled = entries[part][p] * rowScales[i] * columnScales[j];
        values[plane + place[i] + place[j] * m] += scaled;
        if (mirror && i !== j) values[plane + place[j] + place[i] * m] += scaled;
      }
    }
  }

  private notePivot(reciprocal: number, plane: number): void {
    const size = Math.abs(heap[reciprocal]) + (this.parts === 2 ? Math.abs(heap[reciprocal + plane]) : 0);
    if (size * this.smallestPivot > 1) this.smallestPivot = 1 / size;
    if (heap[reciprocal] < 0) this.negativePivots++;
  }

  private closeChunk(): void {
    this.chunks.push(heap.slice(this.chunkStart, this.chunkEnd));
    this.chunkEnd = this.chunkStart;
  }
}
