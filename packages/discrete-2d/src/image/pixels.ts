import { MorError } from '@mor/linalg';
import { requireWholeNumber } from '@mor/lti/internal';

/** The typed arrays that can hold an image. */
export type PixelArray =
  | Uint8ClampedArray
  | Uint8Array
  | Int8Array
  | Uint16Array
  | Int16Array
  | Uint32Array
  | Int32Array
  | Float32Array
  | Float64Array;

/** Pixels row by row, with the channels of each side by side. A canvas's `ImageData` is one. */
export interface PixelImage<Data extends PixelArray = PixelArray> {
  readonly data: Data;
  readonly width: number;
  readonly height: number;
}

const RANGES: Readonly<Record<string, readonly [low: number, high: number]>> = {
  Uint8ClampedArray: [0, 255],
  Uint8Array: [0, 255],
  Int8Array: [-128, 127],
  Uint16Array: [0, 65535],
  Int16Array: [-32768, 32767],
  Uint32Array: [0, 2 ** 32 - 1],
  Int32Array: [-(2 ** 31), 2 ** 31 - 1],
};

/** The number of channels of an image, which is checked. */
export function channelCount(image: PixelImage): number {
  requirePixelArray(image?.data, 'The data of an image');
  const { data, width, height } = image;
  requireWholeNumber(width, 'The width');
  requireWholeNumber(height, 'The height');
  const channels = data.length / (width * height);
  if (Number.isInteger(channels) && channels > 0) return channels;
  throw new MorError(
    'dimension-mismatch',
    `${data.length} values are no whole number of channels for ${width} x ${height} pixels.`,
  );
}

/** Throws unless the value is a typed array of numbers. */
export function requirePixelArray(data: PixelArray, name: string): void {
  if (/^(Float|Int|Uint)\d+(Clamped)?Array$/.test(data?.[Symbol.toStringTag] ?? '')) return;
  throw new MorError(
    'invalid-argument',
    `${name} must be a typed array, such as a Uint8ClampedArray or Float32Array.`,
  );
}

/** Copies one channel into a plane. A recursive filter would spread a NaN over the image, so it is refused. */
export function readChannel({ data, width }: PixelImage, channel: number, plane: Float64Array): void {
  const stride = data.length / plane.length;
  if (stride === 1) plane.set(data);
  else for (let i = 0, at = channel; i < plane.length; i++, at += stride) plane[i] = data[at];
  if (data[Symbol.toStringTag] in RANGES) return;
  for (let i = 0; i < plane.length; i++) {
    if (Number.isFinite(plane[i])) continue;
    throw new MorError(
      'not-finite',
      `The image holds ${plane[i]} at row ${Math.floor(i / width) + 1}, column ${(i % width) + 1}; every pixel must be a finite number.`,
    );
  }
}

/** Copies a plane into one channel. An array of integers gets the nearest value in its range. */
export function writeChannel(plane: Float64Array, data: PixelArray, channel: number): void {
  const stride = data.length / plane.length;
  const range = RANGES[data[Symbol.toStringTag]];
  if (range) roundInto(plane, range[0], range[1]);
  if (stride === 1) data.set(plane);
  else for (let i = 0, at = channel; i < plane.length; i++, at += stride) data[at] = plane[i];
}

function roundInto(plane: Float64Array, low: number, high: number): void {
  for (let i = 0; i < plane.length; i++) {
    const value = Math.floor(plane[i] + 0.5);
    plane[i] = value < low ? low : value > high ? high : value;
  }
}
