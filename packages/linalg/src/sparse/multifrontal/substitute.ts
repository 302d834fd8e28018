import { allocate, heap, scratch } from '../../kernel/arena.js';
import type { Factors } from './eliminate.js';
import { sparseKernels } from './kernels.js';

/** The columns solved in one pass over the factors. */
const GROUP = 16;
/** The rows that stay in cache while the columns are visited in turn. */
const BAND = 128;

/**
 * Solves for each source column into the matching target, which may be the same array. With complex factors, the columns alternate
 * between real and imaginary parts.
 */
export function substitute(
  factors: Factors,
  transposed: boolean,
  sources: readonly Float64Array[],
  targets: readonly Float64Array[],
): void {
  for (let first = 0; first < sources.length; first += GROUP) {
    const group = [sources, targets].map((columns) => columns.slice(first, first + GROUP));
    scratch(() => substituteGroup(factors, transposed, group[0], group[1]));
  }
}

function substituteGroup(
  factors: Factors,
  transposed: boolean,
  sources: Float64Array[],
  targets: Float64Array[],
): void {
  const { chunks, parts, symmetric } = factors;
  const rows = { steps: factors.rowSteps, scales: factors.rowScales };
  const columns = { steps: factors.columnSteps, scales: factors.columnScales };
  const [input, output] = transposed ? [columns, rows] : [rows, columns];
  const size = rows.steps.length;
  const count = sources.length;
  // The kernel takes eight doubles at once about as fast as four in two passes.
  const stride = count % 8 > 4 ? 8 * Math.ceil(count / 8) : count + (count % 2);
  const b = allocate(size * stride);
  const x = symmetric ? b : allocate(size * stride);
  const buffer = allocate(chunks.reduce((longest, chunk) => Math.max(longest, chunk.length), 0));
  const values = heap;

  interleave(sources, input, values.subarray(b), stride);
  const kernels = sparseKernels();
  const sides = symmetric ? 1 : 2;
  for (const chunk of chunks) {
    values.set(chunk, buffer);
    kernels.substituteForward(buffer, buffer + chunk.length, sides, parts, transposed, stride / 2, b, x);
  }
  for (const chunk of chunks.toReversed()) {
    values.set(chunk, buffer);
    kernels.substituteBackward(buffer, buffer + chunk.length, sides, parts, transposed, stride / 2, x);
  }
  separate(values.subarray(x), stride, output, targets);
}

/** The order and the scale of the equations, or of the unknowns. */
interface Numbering {
  readonly steps: Int32Array;
  readonly scales: Float64Array;
}

function interleave(
  columns: Float64Array[],
  { steps, scales }: Numbering,
  rows: Float64Array,
  stride: number,
): void {
  rows.fill(0, 0, steps.length * stride);
  for (let top = 0; top < steps.length; top += BAND) {
    const end = Math.min(top + BAND, steps.length);
    for (let k = 0; k < columns.length; k++) {
      const column = columns[k];
      for (let i = top; i < end; i++) rows[steps[i] * stride + k] = scales[steps[i]] * column[i];
    }
  }
}

function separate(
  rows: Float64Array,
  stride: number,
  { steps, scales }: Numbering,
  columns: Float64Array[],
): void {
  for (let top = 0; top < steps.length; top += BAND) {
    const end = Math.min(top + BAND, steps.length);
    for (let k = 0; k < columns.length; k++) {
      const column = columns[k];
      for (let i = top; i < end; i++) column[i] = scales[steps[i]] * rows[steps[i] * stride + k];
    }
  }
}
