import { allocate, heap, scratch } from '../../kernel/arena.js';
import type { Factors } from './eliminate.js';
import { sparseKernels } from './kernels.js';

/** The columns solved in one pass over the factors. */
const GROUP = 16;

/**
 * Solves for each source column into the matching target. With complex factors, the columns alternate
 * between real and imaginary parts.
 */
export function substitute(
  factors: Factors,
  transposed: boolean,
  sources: Float64Array[],
  targets: Float64Array[],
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

  for (let i = 0; i < size; i++) {
    const row = b + input.steps[i] * stride;
    const scale = input.scales[input.steps[i]];
    for (let k = 0; k < stride; k++) values[row + k] = k < count ? scale * sources[k][i] : 0;
  }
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
  for (let i = 0; i < size; i++) {
    const row = x + output.steps[i] * stride;
    const scale = output.scales[output.steps[i]];
    for (let k = 0; k < count; k++) targets[k][i] = scale * values[row + k];
  }
}
