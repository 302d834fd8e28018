import { type ComplexMatrix, DenseMatrix, MorError } from '@mor/linalg';
import type { ModelError } from '@mor/lti';
import { requireChoice } from '@mor/lti/internal';
import { exchangeDirections, isRoesser, isSeparable, type Roesser } from '../model/roesser.js';
import { simulateRoesser } from '../model/simulate.js';
import { requireWeightsFit, type RoesserErrorOptions, surfaceMeter } from '../response/error.js';
import { readFrequencies } from '../response/frequency-response.js';
import { requireStable } from '../response/stability.js';
import { causalFilter, type ImageFilter } from './filter.js';
import {
  channelCount,
  type PixelArray,
  type PixelImage,
  readChannel,
  requirePixelArray,
  writeChannel,
} from './pixels.js';
import { filterSurface, stagesOf } from './stages.js';
import { type Border, sweep } from './sweep.js';

/** Options of {@link filterImage}. */
export interface FilterImageOptions<Output extends PixelArray = PixelArray> {
  /** Default: `zero`. For photographs, `replicate` or `reflect` keeps the edges from darkening. */
  readonly border?: Border;
  /** Filters the fourth of four channels too. By default it is alpha, and is copied. */
  readonly filterAlpha?: boolean;
  /** The array to fill, which may be the image's own. Default: a new one of the image's type. */
  readonly output?: Output;
}

/** Filters a plane in place. */
type PlaneFilter = (plane: Float64Array) => void;

/**
 * Filters each channel of an image in double precision, in time proportional to the pixels. A Roesser model runs
 * as a causal filter from the top left corner, with the rows as its first index. Integer outputs are rounded and
 * clamped to their range.
 */
export function filterImage<Data extends PixelArray, Output extends PixelArray = Data>(
  filter: ImageFilter | Roesser,
  image: PixelImage<Data>,
  options: FilterImageOptions<Output> = {},
): PixelImage<Output> {
  const channels = channelCount(image);
  const { width, height } = image;
  const { border = 'zero', filterAlpha = false } = options;
  requireChoice(border, ['zero', 'replicate', 'reflect', 'wrap'], 'border');
  // `slice` would share the memory of a Node Buffer.
  const data = options.output ?? (Uint8Array.prototype.slice.call(image.data) as PixelArray as Output);
  requirePixelArray(data, 'The output');
  if (data.length !== image.data.length) {
    throw new MorError(
      'dimension-mismatch',
      `The output holds ${data.length} values, but the image ${image.data.length}.`,
    );
  }

  const apply = planeFilter(checkedFilter(filter), image, border);
  const plane = new Float64Array(width * height);
  for (let channel = 0; channel < channels; channel++) {
    readChannel(image, channel, plane);
    if (filterAlpha || channels !== 4 || channel !== 3) apply(plane);
    writeChannel(plane, data, channel);
  }
  return { data, width, height };
}

/** The frequency response of a filter: entry (k, l) belongs to `omega1[k]` and `omega2[l]`, in rad/pixel. */
export function filterResponse(
  filter: ImageFilter,
  omega1: ArrayLike<number>,
  omega2: ArrayLike<number>,
): ComplexMatrix {
  return filterSurface(checkedFilter(filter)).at(readFrequencies(omega1), readFrequencies(omega2));
}

/** The error of one filter's frequency response against another's, as in `roesserError`. */
export function filterError(
  full: ImageFilter,
  reduced: ImageFilter,
  options: RoesserErrorOptions = {},
): ModelError {
  requireWeightsFit({ inputs: 1, outputs: 1 }, options);
  return surfaceMeter(filterSurface(checkedFilter(full)), options)(filterSurface(checkedFilter(reduced)));
}

function checkedFilter(given: ImageFilter | Roesser): ImageFilter {
  const filter = isRoesser(given) ? causalFilter(given) : given;
  if (filter?.kind !== 'image-filter') {
    throw new MorError(
      'invalid-argument',
      'The filter must be a Roesser model, the result of kernelFilter, or the `model` of reduceKernel.',
    );
  }
  for (const { model } of filter.parts) {
    if (model.inputs * model.outputs !== 1) {
      throw new MorError(
        'unsupported',
        `An image filter has one input and one output, not ${model.inputs} and ${model.outputs}. Use simulateRoesser.`,
      );
    }
    requireStable(model, 'The filter', 'Use simulateRoesser to watch it grow.');
  }
  return filter;
}

function planeFilter(filter: ImageFilter, { width, height }: PixelImage, border: Border): PlaneFilter {
  const coupled = filter.parts.find(({ model }) => !isSeparable(model));
  if (coupled) {
    if (border !== 'zero' || filter.parts.length > 1) {
      throw new MorError(
        'unsupported',
        "A model whose denominator is not separable runs only alone, with the border 'zero'.",
      );
    }
    // Row by row, an image is its own transpose in column-major order.
    const model = exchangeDirections(coupled.model);
    return (plane) =>
      plane.set(simulateRoesser(model, new DenseMatrix(width, height, plane)).outputs[0].data);
  }
  const parts = stagesOf(filter);
  const planes = new Float64Array(width * height * Math.max(...parts.map(([down]) => down.system.outputs)));
  return (plane) => {
    // A single part is done with the image before it writes its output.
    const source = parts.length > 1 ? plane.slice() : plane;
    parts.forEach(([down, along], k) => {
      sweep(down, source, planes.fill(0), { count: width, length: height }, border);
      sweep(along, planes, k === 0 ? plane.fill(0) : plane, { count: height, length: width }, border);
    });
  };
}
