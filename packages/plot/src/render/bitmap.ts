import { scale } from '@observablehq/plot';
import type { ImageMark } from '../figure.js';

const HEADER_BYTES = 54;
const PALETTE_BYTES = 4 * 256;

/** The picture as the data URL of a BMP file, which needs neither a canvas nor compression. */
export function bitmapUrl({
  columns,
  levels,
  colors,
}: Pick<ImageMark, 'columns' | 'levels' | 'colors'>): string {
  const rows = levels.length / columns;
  const stride = 4 * Math.ceil(columns / 4);
  const start = HEADER_BYTES + PALETTE_BYTES;
  const bytes = new Uint8Array(start + rows * stride);
  const view = new DataView(bytes.buffer);
  bytes.set([0x42, 0x4d]);
  // File size, reserved, offset of the pixels, header size, width, height, one plane of eight bits.
  [bytes.length, 0, start, 40, columns, rows, 0x80001].forEach((field, k) =>
    view.setUint32(2 + 4 * k, field, true),
  );
  const viridis = scale({ color: { type: 'linear', scheme: 'viridis', domain: [0, 255] } });
  for (let level = 0; level < 256; level++) {
    const color = colors === 'gray' ? level * 0x10101 : parseInt(String(viridis.apply(level)).slice(1), 16);
    view.setUint32(HEADER_BYTES + 4 * level, color, true);
  }
  for (let row = 0; row < rows; row++)
    bytes.set(levels.slice(row * columns, (row + 1) * columns), start + (rows - 1 - row) * stride);
  return `data:image/bmp;base64,${btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''))}`;
}
