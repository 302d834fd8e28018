import { DenseMatrix, type MatrixLike, MorError } from '@mor/linalg';
import type { Figure, FigureOptions, Stack } from '../figure.js';
import { listNames, namedEntries } from './marks.js';

/** One value for each pixel, row by row from the top. */
export interface Pixels {
  readonly width: number;
  readonly height: number;
  readonly data: ArrayLike<number>;
}

/** How to draw images and heat maps. */
export interface ImageOptions extends FigureOptions {
  /** Default: `viridis`. */
  readonly colors?: 'gray' | 'viridis';
  /** The values at the ends of the colour scale. Default: the extremes of all images together. */
  readonly range?: readonly [number, number];
  /** The coordinates of the left and right edges. Default: columns, counted from 0. */
  readonly xRange?: readonly [number, number];
  /** The coordinates of the top and bottom edges. Default: rows, counted from 0. */
  readonly yRange?: readonly [number, number];
  readonly xLabel?: string;
  readonly yLabel?: string;
}

/** A larger image is averaged down to this many pixels a side. */
const MOST_PIXELS = 512;

/** Images or heat maps side by side on one colour scale. Each is a matrix, drawn as it is written, or pixels. */
export function imageFigure(
  named: Readonly<Record<string, MatrixLike | Pixels>>,
  options: ImageOptions = {},
): Figure {
  const images = namedEntries(named, '{ original: matrix }').map(
    ([name, image]) => [name, toMatrix(image, name)] as const,
  );
  const range = options.range ?? valueRange(images.map(([, matrix]) => matrix));
  const { colors = 'viridis', xRange, yRange, xLabel = 'Column', yLabel = 'Row', title } = options;
  const stacks = images.map(([name, matrix]): Stack => {
    const [top, bottom] = yRange ?? [-0.5, matrix.rows - 0.5];
    const x = {
      label: xLabel,
      range: xRange ?? ([-0.5, matrix.columns - 0.5] as const),
      tickUnit: xRange ? undefined : 1,
    };
    const y = { label: yLabel, range: [bottom, top] as const, tickUnit: yRange ? undefined : 1 };
    const aspect = Math.min(2, Math.max(0.25, matrix.rows / matrix.columns));
    return {
      title: name,
      panels: [{ x, y, aspect, marks: [{ type: 'image', name, range, colors, ...quantize(matrix, range) }] }],
    };
  });
  const description = `${listNames(images)} as colours, from ${range[0].toPrecision(3)} to ${range[1].toPrecision(3)}.`;
  return { kind: 'figure', title, description, columns: Math.min(3, stacks.length), stacks };
}

function toMatrix(image: MatrixLike | Pixels, name: string): DenseMatrix {
  const isPixels = (value: unknown): value is Pixels => value instanceof Object && 'width' in value;
  if (isPixels(image) && image.data?.length !== image.width * image.height) {
    throw new MorError(
      'dimension-mismatch',
      `"${name}" needs one value for each of its ${image.width} x ${image.height} pixels, but has ${image.data?.length ?? 0}.`,
    );
  }
  const matrix = isPixels(image)
    ? DenseMatrix.generate(image.height, image.width, (i, j) => image.data[i * image.width + j])
    : DenseMatrix.from(image, `"${name}"`);
  if (matrix.size === 0) throw new MorError('invalid-argument', `"${name}" is empty.`);
  return matrix;
}

function valueRange(matrices: DenseMatrix[]): [number, number] {
  let [low, high] = [Infinity, -Infinity];
  for (const { data } of matrices) {
    for (const value of data) {
      if (!Number.isFinite(value)) continue;
      low = Math.min(low, value);
      high = Math.max(high, value);
    }
  }
  return low < high ? [low, high] : low === high ? [low - 0.5, high + 0.5] : [0, 1];
}

function quantize(
  matrix: DenseMatrix,
  [low, high]: readonly [number, number],
): { columns: number; levels: number[] } {
  const [rows, columns] = [matrix.rows, matrix.columns].map((length) => Math.min(length, MOST_PIXELS));
  const sums = new Float64Array(rows * columns);
  const counts = new Uint32Array(rows * columns);
  for (let j = 0; j < matrix.columns; j++) {
    for (let i = 0; i < matrix.rows; i++) {
      const pixel =
        Math.floor((i * rows) / matrix.rows) * columns + Math.floor((j * columns) / matrix.columns);
      sums[pixel] += matrix.get(i, j);
      counts[pixel]++;
    }
  }
  // The clamped array rounds, and takes NaN for 0.
  return {
    columns,
    levels: Array.from(
      Uint8ClampedArray.from(sums, (sum, k) => (255 * (sum / counts[k] - low)) / (high - low)),
    ),
  };
}
