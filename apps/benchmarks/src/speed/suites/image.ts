import { filterImage, reduceKernel } from '@mor/discrete-2d';
import { seededRandom } from '@mor/linalg';
import * as format from '../harness/format.js';
import { best, type Figures, type Job, type Measurement, timeCalls } from '../harness/job.js';
import { atLeast, atMost, row, type Row, type Suite, type Target } from '../harness/suite.js';

const [radius, sigma, tolerance] = [31, 10, 0.005];
const span = 2 * radius + 1;
const bell = Float64Array.from({ length: span }, (_, k) => Math.exp(-(((k - radius) / sigma) ** 2) / 2));
const area = bell.reduce((sum, value) => sum + value);
const taps = bell.map((value) => value / area);
const kernel = Float64Array.from(
  { length: span * span },
  (_, k) => taps[Math.floor(k / span)] * taps[k % span],
);

/** Filters a square image with zeros around it. */
type Filter = (image: Float64Array, size: number) => ArrayLike<number>;

function direct(image: Float64Array, size: number): Float64Array {
  const output = new Float64Array(image.length);
  for (let y = 0; y < size; y++) {
    for (let x = 0; x < size; x++) {
      const [left, right] = [Math.max(x - radius, 0), Math.min(x + radius + 1, size)];
      let sum = 0;
      for (let i = Math.max(y - radius, 0); i < Math.min(y + radius + 1, size); i++) {
        const [weights, pixels] = [(y - i + radius) * span + x + radius, i * size];
        for (let j = left; j < right; j++) sum += kernel[weights - j] * image[pixels + j];
      }
      output[y * size + x] = sum;
    }
  }
  return output;
}

function separable(image: Float64Array, size: number): Float64Array {
  return convolveRowsAndTranspose(convolveRowsAndTranspose(image, size), size);
}

function convolveRowsAndTranspose(image: Float64Array, size: number): Float64Array {
  const output = new Float64Array(image.length);
  for (let y = 0; y < size; y++) {
    for (let x = 0; x < size; x++) {
      const right = Math.min(x + radius + 1, size);
      let sum = 0;
      for (let j = Math.max(x - radius, 0); j < right; j++) sum += taps[x + radius - j] * image[y * size + j];
      output[x * size + y] = sum;
    }
  }
  return output;
}

/** The largest error of a pixel of noisy tiles, whose values lie between 0 and 1. */
function timeFilter(filter: Filter, size: number): Measurement {
  const { uniform } = seededRandom(1);
  const image = new Float64Array(size * size).map(
    (_, k) => ((((k % size) ^ (k / size)) >> 6) % 2) / 2 + uniform() / 2,
  );
  const assess = (output: ArrayLike<number>): Figures => ({
    error: separable(image, size).reduce(
      (worst, value, k) => Math.max(worst, Math.abs(value - output[k])),
      0,
    ),
  });
  return timeCalls(() => filter(image, size), assess);
}

const rows = Array.from({ length: span }, (_, i) => [...kernel.subarray(i * span, (i + 1) * span)]);
const design: Job = {
  name: 'design',
  measure: async () =>
    timeCalls(
      () => reduceKernel(rows, { tolerance }),
      ({ error }) => ({ error: error.relative }),
    ),
};
const recursive = (size: number): Job => ({
  name: `recursive ${size}`,
  async measure() {
    const { model } = reduceKernel(rows, { tolerance });
    return timeFilter((data) => filterImage(model, { data, width: size, height: size }).data, size);
  },
});

/** A filter beside the recursive one on 1024² pixels. */
function filterRow(name: string, size: number, job: Job, target?: (ratio: number) => Target): Row {
  return row(`${name}, ${size}²`, { subject: job, base: recursive(1024) }, ({ subject, base }) => {
    const ratio = best(subject) / size ** 2 / (best(base) / 1024 ** 2);
    return {
      cells: {
        Time: format.times(subject),
        Error: format.error(subject),
        'For each pixel': format.duration(best(subject) / size ** 2),
        Ratio: format.digits(ratio),
      },
      targets: target && [target(ratio)],
    };
  });
}

const plain = (filter: Filter): Job => ({ name: filter.name, measure: async () => timeFilter(filter, 1024) });
const linear = (ratio: number): Target => atMost(ratio, 1.5, '≤ 1.5');

export const suite: Suite = {
  title: `A ${span} × ${span} Gaussian blur`,
  rows: [
    row('Design of the recursive filter', { design }, ({ design }) => ({
      cells: { Time: format.times(design), Error: format.error(design) },
      targets: [atMost(design.error ?? NaN, tolerance, `error ≤ ${tolerance}`)],
    })),
    filterRow('Recursive', 1024, recursive(1024)),
    filterRow('Direct convolution', 1024, plain(direct), (ratio) => atLeast(ratio, 10, '≥ 10')),
    filterRow('Separable convolution', 1024, plain(separable)),
    filterRow('Recursive', 2048, recursive(2048), linear),
    filterRow('Recursive', 4096, recursive(4096), linear),
  ],
};
