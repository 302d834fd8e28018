import { open, readFile, stat } from 'node:fs/promises';
import { limits, numericVariables } from '@mor/io';
import { DenseMatrix, MorError } from '@mor/linalg';
import { PNG } from 'pngjs';
import type { FileFlags } from '../grammar/flags.js';
import type { Printer } from '../printer.js';
import { listed } from '../text/format.js';
import { openFile } from './inputs.js';

/** A matrix, or a picture with values from 0 to 255. */
export interface Image {
  /** One, or red, green and blue. */
  readonly channels: readonly DenseMatrix[];
  readonly opacity?: DenseMatrix;
}

const SIGNATURE = '89504e470d0a1a0a';

/** The signature, sizes and bit depth of a PNG; `undefined` for anything else, whose reader has the better message. */
async function pngHeader(path: string): Promise<Buffer | undefined> {
  const header = Buffer.alloc(25);
  try {
    // A pipe can be read only once.
    if (!(await stat(path)).isFile()) return undefined;
    const file = await open(path);
    await file.read(header, 0, header.length, 0).finally(() => file.close());
  } catch {
    return undefined;
  }
  return header.toString('hex').startsWith(SIGNATURE) ? header : undefined;
}

async function readPng(path: string, header: Buffer): Promise<Image> {
  const [width, height, isDeep] = [header.readUInt32BE(16), header.readUInt32BE(20), header[24] === 16];
  if (4 * width * height > limits.entries)
    throw new MorError(
      'too-large',
      `${path} has ${width} x ${height} pixels; the limit is ${limits.entries / 4} in all. Crop it.`,
    );
  try {
    const { data, color, alpha } = PNG.sync.read(await readFile(path), { skipRescale: isDeep });
    const plane = (offset: number): DenseMatrix =>
      DenseMatrix.generate(height, width, (i, j) => data[4 * (i * width + j) + offset] / (isDeep ? 257 : 1));
    return { channels: (color ? [0, 1, 2] : [0]).map(plane), opacity: alpha ? plane(3) : undefined };
  } catch (cause) {
    throw new MorError('invalid-file', `${path}: The picture is cut off or corrupt. Save or copy it again.`, {
      cause,
    });
  }
}

/** A PNG, or the one matrix of any other file. */
export async function openImage(path: string, flags: FileFlags, printer: Printer): Promise<Image> {
  const header = await pngHeader(path);
  if (header) return readPng(path, header);
  const file = await openFile(path, flags, printer);
  printer.warn(file.warnings, path);
  const matrices = Object.entries(numericVariables(file.variables).numbers);
  const image = matrices.length === 1 ? matrices[0][1] : matrices.find(([name]) => name === 'u')?.[1];
  if (image?.shape.length === 2 && !image.im)
    return {
      channels: [
        image.type === 'sparse'
          ? image.re.toDense()
          : new DenseMatrix(image.shape[0], image.shape[1], image.re),
      ],
    };
  const found = listed(matrices.map(([name, { shape }]) => `${name} (${shape.join(' x ')})`));
  throw new MorError(
    'invalid-file',
    `${path} must hold one real matrix, or one named u, but holds ${found || 'no numbers'}.`,
  );
}

/** An 8-bit PNG. Values are rounded, and clipped to the range from 0 to 255. */
export function encodePng({ channels, opacity }: Image): Uint8Array {
  const [{ rows: height, columns: width }] = channels;
  const png = new PNG({ width, height });
  const pixels = new Uint8ClampedArray(png.data.buffer, png.data.byteOffset, png.data.length).fill(255);
  [0, 1, 2, 3].forEach((offset) => {
    const plane = offset === 3 ? opacity : channels[offset % channels.length];
    plane?.data.forEach(
      (value, k) => (pixels[4 * ((k % height) * width + Math.floor(k / height)) + offset] = value),
    );
  });
  return PNG.sync.write(png, { colorType: channels.length === 1 ? (opacity ? 4 : 0) : opacity ? 6 : 2 });
}
