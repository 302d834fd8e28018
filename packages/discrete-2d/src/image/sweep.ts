// A 1-D recursion run over all lines of an image at once. Several steps are unrolled into one matrix, so that the
// work is a matrix product on the SIMD kernels, with the lines as its rows.
import {
  add,
  addIdentity,
  type DenseMatrix,
  eigenvalues,
  hstack,
  identity,
  MorError,
  scale,
  solve,
  vstack,
  zeros,
} from '@mor/linalg';
import { multiplyInto } from '@mor/linalg/internal';
import type { DenseStateSpace } from '@mor/lti';
import { largestModulus } from '../response/grid.js';
import type { Stage } from './stages.js';

/**
 * What lies beyond the edge of an image `a b c`: zeros; the edge pixel (`a a | a b c`); the mirror image
 * (`b a | a b c`); or the image again (`b c | a b c`).
 */
export type Border = 'zero' | 'replicate' | 'reflect' | 'wrap';

/** The number of parallel lines, and of samples along each. */
export interface Lines {
  readonly count: number;
  readonly length: number;
}

/** Where a block lies in an array: its first entry, and the strides along and across its lines. */
interface Layout {
  readonly first: number;
  readonly step: number;
  readonly line: number;
}

/** Lines that run together: few enough to stay in the cache, so that the time per pixel does not grow with the image. */
const STRIP = 256;
const MAX_RUN_IN = 1_000_000;

/** The multiplications that {@link sweep} spends on a pixel. */
export function sweepCost({ system, runs }: Stage): number {
  const { inputs, outputs, states } = system;
  const steps = blockSteps(system);
  const directions = Math.abs(Math.sign(runs.forward)) + Math.abs(Math.sign(runs.backward));
  return (directions * (steps * inputs + states) * (steps * outputs + states)) / steps;
}

/**
 * Filters `source`, indexed [sample][channel][line], and adds the result to `target`, indexed
 * [line][channel][sample]. Two sweeps thus filter both axes and restore the layout.
 */
export function sweep(
  stage: Stage,
  source: Float64Array,
  target: Float64Array,
  lines: Lines,
  border: Border,
): void {
  const { system, runs, advance } = stage;
  const { inputs, outputs } = system;
  const { count, length } = lines;
  const steps = blockSteps(system);
  const transition = unrolled(system, steps);
  // The first sample is taken to have lasted for ever, which is exact for zeros and for a replicated edge.
  const resting = solve(addIdentity(scale(system.A, -1), 1), system.B, 'I − A of the filter').transpose();
  const start =
    border === 'zero' ? -steps : border === 'replicate' ? 0 : -steps * Math.ceil(runIn(system) / steps);

  const run = (top: number, height: number, gain: number, direction: 1 | -1): void => {
    const [known, found] = [zeros(height, transition.rows), zeros(height, transition.columns)];
    const nextState = found.data.subarray(height * steps * outputs);
    const first = direction > 0 ? 0 : length - 1;
    for (let at = start; at < length + advance; at += steps) {
      for (let step = 0; step < steps; step++) {
        const sample = sourceIndex(first + direction * (at + step), length, border);
        for (let channel = 0; channel < inputs; channel++) {
          const [from, to] = [(sample * inputs + channel) * count + top, (step * inputs + channel) * height];
          if (sample < 0) known.data.fill(0, to, to + height);
          else known.data.set(source.subarray(from, from + height), to);
        }
      }
      known.data.set(
        at === start ? known.sliceColumns(0, inputs).mmul(resting).data : nextState,
        height * steps * inputs,
      );
      multiplyInto(known, transition, found);

      const [skipped, end] = [Math.max(0, advance - at), Math.min(steps, length + advance - at)];
      const position = first + direction * (at + skipped - advance);
      for (let channel = 0; channel < outputs && skipped < end; channel++) {
        const read = { first: (skipped * outputs + channel) * height, step: outputs * height, line: 1 };
        const write = {
          first: (top * outputs + channel) * length + position,
          step: direction,
          line: outputs * length,
        };
        addBlock(found.data, read, target, write, { count: height, length: end - skipped }, gain);
      }
    }
  };
  for (let top = 0; top < count; top += STRIP) {
    const height = Math.min(STRIP, count - top);
    if (runs.forward !== 0) run(top, height, runs.forward, 1);
    if (runs.backward !== 0) run(top, height, runs.backward, -1);
  }
}

function addBlock(
  source: Float64Array,
  read: Layout,
  target: Float64Array,
  write: Layout,
  { count, length }: Lines,
  gain: number,
): void {
  const readStep = read.step | 0;
  const writeStep = write.step | 0;
  for (let line = 0; line < count; line++) {
    let from = (read.first + line * read.line) | 0;
    let to = (write.first + line * write.line) | 0;
    for (let k = 0; k < length; k++, from += readStep, to += writeStep) target[to] += gain * source[from];
  }
}

/** Eight steps fill a cache line of the output; with many channels, fewer steps need less arithmetic. */
function blockSteps({ inputs, outputs }: DenseStateSpace): number {
  return inputs * outputs > 2 ? 4 : 8;
}

/** The matrix M with [u₀ … u_(steps−1), x] M = [y₀ … y_(steps−1), x after them], for rows u, x and y. */
function unrolled({ A, B, C, D, inputs, states }: DenseStateSpace, steps: number): DenseMatrix {
  const unit = identity(steps * inputs + states);
  let state = hstack(zeros(states, steps * inputs), identity(states));
  const outputs: DenseMatrix[] = [];
  for (let step = 0; step < steps; step++) {
    const input = unit.slice(step * inputs, (step + 1) * inputs);
    outputs.push(add(C.mmul(state), D.mmul(input)));
    state = add(A.mmul(state), B.mmul(input));
  }
  return vstack(...outputs, state).transpose();
}

/** The samples after which the filter has forgotten how it started, to about 1e-12. */
function runIn({ A, states }: DenseStateSpace): number {
  const radius = largestModulus(eigenvalues(A));
  const samples = states + Math.ceil(-28 / Math.log(radius));
  if (samples <= MAX_RUN_IN) return samples;
  throw new MorError(
    'too-large',
    `A pole of modulus ${radius} reaches ${samples} pixels beyond the edge. Use the border 'replicate' or 'zero'.`,
  );
}

/** The sample that stands at any position of the extended line; −1 for a zero. */
function sourceIndex(position: number, length: number, border: Border): number {
  if (position >= 0 && position < length) return position;
  if (border === 'zero') return -1;
  if (border === 'replicate') return position < 0 ? 0 : length - 1;
  const period = border === 'wrap' ? length : 2 * length;
  const phase = ((position % period) + period) % period;
  return phase < length ? phase : period - 1 - phase;
}
