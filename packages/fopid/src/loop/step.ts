import { convolve } from '@mor/linalg';
import type { DenseStateSpace } from '@mor/lti';

/** A response ends where it exceeds this multiple of the set point. */
const DIVERGED = 1e6;
const DIRECT_SAMPLES = 64;

/**
 * The plant's output and input after a unit step of the set point, for a controller given by its impulse
 * response and a plant in Schur form. Each finished half of a span is convolved into the other half at once, in O(N log² N) overall.
 */
export function loopStep(
  plant: DenseStateSpace,
  taps: Float64Array,
): { output: Float64Array; control: Float64Array } {
  const [A, B, C, D] = [plant.A.data, plant.B.data, plant.C.data, plant.D.get(0, 0)];
  let [state, next] = [new Float64Array(B.length), new Float64Array(B.length)];
  const [errors, control] = [new Float64Array(taps.length), new Float64Array(taps.length)];
  let samples = taps.length;

  const advance = (k: number): void => {
    const free = C.reduce((sum, entry, i) => sum + entry * state[i], D * control[k]);
    errors[k] = (1 - free) / (1 + D * taps[0]);
    if (!(Math.abs(errors[k]) < DIVERGED)) samples = k;
    control[k] += taps[0] * errors[k];
    for (let i = 0; i < B.length; i++) next[i] = B[i] * control[k];
    addSchurProduct(next, A, state);
    [state, next] = [next, state];
  };
  const run = (start: number, end: number): void => {
    if (end - start <= DIRECT_SAMPLES) {
      for (let k = start; k < Math.min(end, samples); k++) {
        for (let j = start; j < k; j++) control[k] += taps[k - j] * errors[j];
        advance(k);
      }
      return;
    }
    const middle = (start + end) >> 1;
    run(start, middle);
    if (samples < middle) return;
    const past = convolve(errors.subarray(start, middle), taps, end - start);
    for (let k = middle; k < end; k++) control[k] += past[k - start];
    run(middle, end);
  };
  run(0, samples);
  return {
    output: errors.subarray(0, samples).map((error) => 1 - error),
    control: control.slice(0, samples),
  };
}

/** y += A x for a column-major A with nothing below its first subdiagonal. */
function addSchurProduct(y: Float64Array, A: Float64Array, x: Float64Array): void {
  const n = x.length;
  for (let j = 0; j < n; j++) {
    const factor = x[j];
    for (let i = 0, at = j * n, end = Math.min(j + 2, n); i < end; i++) y[i] += A[at + i] * factor;
  }
}
