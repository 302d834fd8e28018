import { MorError } from '@mor/linalg';
import { Gunzip, Inflate } from 'fflate';
import { type Budget, damaged } from '../../limits.js';
import { ByteReader, concatenate } from './byte-reader.js';

/** Deflate shrinks at most 1032 times, so a step yields at most 17 MB before its size is checked. */
const STEP = 16_384;

/** Tells the inflated size from the first inflated bytes. */
type DeclaredSize = (head: Uint8Array) => number;

/** Inflates a raw deflate stream. Its declared size is charged at once, and may not be exceeded. */
export function inflate(
  data: Uint8Array,
  budget: Budget,
  declaredSize: DeclaredSize,
  Stream: typeof Inflate | typeof Gunzip = Inflate,
): Uint8Array {
  const parts: Uint8Array[] = [];
  let left: number | undefined;
  const stream = new Stream((part: Uint8Array) => {
    if (part.length === 0) return;
    if (left === undefined) budget.spend('inflatedBytes', (left = declaredSize(part)));
    if ((left -= part.length) < 0) throw damaged('compressed data inflate to more than their declared size');
    parts.push(part);
  });
  try {
    for (let i = 0; i < data.length; i += STEP)
      stream.push(data.subarray(i, i + STEP), i + STEP >= data.length);
  } catch (cause) {
    throw cause instanceof MorError ? cause : damaged('compressed data do not inflate', { cause });
  }
  return concatenate(parts);
}

/** Inflates a zlib stream and verifies its checksum, which fflate does not. */
export function inflateZlib(data: Uint8Array, budget: Budget, declaredSize: DeclaredSize): Uint8Array {
  const result = inflate(data.subarray(2, -4), budget, declaredSize);
  requireChecksum(adler32(result), new ByteReader(data.subarray(-4), false).unsigned(4));
  return result;
}

/** Inflates a gzip file of one member and verifies its checksum. */
export function inflateGzip(data: Uint8Array, budget: Budget): Uint8Array {
  const trailer = new ByteReader(data.subarray(-8), true);
  const [checksum, size] = [trailer.unsigned(4), trailer.unsigned(4)];
  if (size > 1032 * data.length) throw damaged('the gzip stream lacks its end');
  const result = inflate(data, budget, () => size, Gunzip);
  requireChecksum(crc32(result), checksum);
  return result;
}

/** Throws unless the two checksums agree. */
export function requireChecksum(computed: number, stored: number): void {
  if (computed !== stored) throw damaged('a checksum does not match');
}

/** The checksum of zip and gzip. */
export function crc32(bytes: Uint8Array): number {
  const table = new Int32Array(256).map((_, entry) => {
    for (let bit = 0; bit < 8; bit++) entry = entry & 1 ? 0xedb88320 ^ (entry >>> 1) : entry >>> 1;
    return entry;
  });
  let crc = -1;
  for (let i = 0; i < bytes.length; i++) crc = table[(crc ^ bytes[i]) & 255] ^ (crc >>> 8);
  return ~crc >>> 0;
}

function adler32(bytes: Uint8Array): number {
  let [low, high] = [1, 0];
  // Runs of 2048 bytes keep both sums below 2³⁰.
  for (let i = 0; i < bytes.length; low %= 65521, high %= 65521) {
    for (const end = Math.min(i + 2048, bytes.length); i < end; i++) high += low += bytes[i];
  }
  return high * 65536 + low;
}
