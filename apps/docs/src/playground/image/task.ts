import {
  filterImage,
  type ImageFilter,
  type KernelAnalysis,
  kernelAnalysis,
  kernelFilter,
} from '@mor/discrete-2d';
import { DenseMatrix, scale } from '@mor/linalg';
import type { Progress } from '@mor/lti';
import { imageFigure, singularValueFigure } from '@mor/plot';
import { rememberLast } from '../../compute/remember';
import type { Dropped } from '../file-drop';
import { brief, type Findings } from '../findings';
import { decodePicture, difference, paint } from './pixels';
import { kernels, pictures, type Sample } from './samples';

export interface ImageRequest {
  readonly picture: keyof typeof pictures | Dropped;
  readonly kernel: keyof typeof kernels;
  /** The side of the kernel, in pixels. */
  readonly size: number;
  /** The states in each direction. */
  readonly order: number;
}

export interface ImageFindings extends Findings {
  /** By their captions. */
  readonly images: Readonly<Record<string, ImageData>>;
}

const DIFFERENCE_GAIN = 10;

const lastPicture = rememberLast<Promise<ImageData>>();
const lastAnalysis = rememberLast<KernelAnalysis>();
const lastFiltered = rememberLast<ImageData>();

export async function filterPicture(
  { picture, kernel, size, order }: ImageRequest,
  onProgress: (progress: Progress) => void,
): Promise<ImageFindings> {
  const original = await lastPicture(picture, async () =>
    typeof picture === 'string' ? paint(pictures[picture]) : decodePicture(picture.files[0]),
  );
  const apply = (filter: ImageFilter, stage: string): ImageData => {
    onProgress({ stage });
    return new ImageData(filterImage(filter, original, { border: 'replicate' }).data, original.width);
  };
  const taps = tapsOf(kernels[kernel], size);
  const analysis = lastAnalysis([kernel, size], () => kernelAnalysis(taps, { onProgress }));
  const full = lastFiltered([picture, kernel, size], () =>
    apply(kernelFilter(taps), 'running the full filter'),
  );
  const result = analysis.reduce({ order: [order, order] });
  const reduced = apply(result.model, 'running the reduced filter');
  const change = difference(full, reduced, DIFFERENCE_GAIN);
  return {
    images: {
      Original: original,
      'Full filter': full,
      'Reduced filter': reduced,
      [`Difference × ${DIFFERENCE_GAIN}`]: change.image,
    },
    facts: {
      States: result.order.join(' × '),
      'Relative error': brief(result.error.relative),
      'Largest pixel change': `${change.largest} of 255`,
      'Products a pixel, direct': String(result.cost.direct),
      'Products a pixel, reduced': String(result.cost.recursive),
    },
    warnings: result.warnings,
    figures: [
      // The kernels are symmetric, so both directions have the same values.
      singularValueFigure(analysis.singularValues[0], { order: result.order[0], title: 'Singular values' }),
      imageFigure({ Kernel: taps }),
    ],
  };
}

/** The kernel on a square grid, with a sum of 1. */
function tapsOf({ at }: Sample, size: number): DenseMatrix {
  const coordinate = (index: number): number => (2 * index) / (size - 1) - 1;
  const taps = DenseMatrix.generate(size, size, (row, column) => at(coordinate(column), coordinate(row)));
  return scale(taps, 1 / taps.sum());
}
