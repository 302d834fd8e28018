import { MorError } from '@mor/linalg';
import type { NamedBytes } from '../../data-file.js';
import { type Budget, damaged, requireWithin } from '../../limits.js';
import { ByteReader, decodeName, hasSignature } from './byte-reader.js';
import { crc32, inflate, requireChecksum } from './inflate.js';

const [STORED, DEFLATED] = [0, 8];
/** In a 32-bit field, it says that the value stands in the ZIP64 extra field. */
const SEE_ZIP64 = 0xffffffff;
const END_RECORD_BYTES = 22;

/** Whether the bytes start like a zip archive, which may be empty. */
export function isZip(bytes: Uint8Array): boolean {
  return hasSignature(bytes, 'PK\x03\x04') || hasSignature(bytes, 'PK\x05\x06');
}

/** The files of a zip archive. fflate's own reader is not used because it verifies no checksum. */
export function unzip(bytes: Uint8Array, budget: Budget): NamedBytes[] {
  const at = (position: number): ByteReader => new ByteReader(bytes, true, position);
  const end = findEndRecord(bytes);
  const count = at(end + 10).unsigned(2);
  requireWithin('files', count, 'The archive');
  const directory = at(at(end + 16).unsigned(4));
  return Array.from({ length: count }, () => {
    const header = directory.take(46);
    if (!hasSignature(header, 'PK\x01\x02')) throw damaged('the zip directory is not where it is announced');
    const field = (offset: number, size: number): number =>
      new ByteReader(header, true, offset).unsigned(size);
    const [rawName, extra] = [28, 30, 32].map((offset) => directory.take(field(offset, 2)));
    const wide = zip64Field(extra);
    const [size, packedSize, start] = [24, 20, 42].map((offset) =>
      field(offset, 4) === SEE_ZIP64 ? wide.unsigned(8) : field(offset, 4),
    );
    const method = field(10, 2);
    if (field(8, 2) & 1 || (method !== STORED && method !== DEFLATED)) {
      throw new MorError(
        'unsupported-format',
        'The zip archive is encrypted or not compressed by deflate. Unpack it first.',
      );
    }
    const local = at(start + 26);
    const [localName] = [local.unsigned(2), local.unsigned(2)].map((length) => local.take(length));
    const name = decodeName(rawName);
    if (decodeName(localName) !== name) throw damaged('the zip directory and an entry differ in its name');
    const packed = local.take(packedSize);
    // Entries may overlap, so stored ones count too.
    if (method === STORED) budget.spend('inflatedBytes', packedSize);
    const content = method === STORED ? packed : inflate(packed, budget, () => size);
    requireChecksum(crc32(content), field(16, 4));
    return { name, bytes: content };
  });
}

function findEndRecord(bytes: Uint8Array): number {
  const last = bytes.length - END_RECORD_BYTES;
  // A comment of up to 65,535 bytes may follow the record.
  for (let position = last; position >= Math.max(0, last - 0xffff); position--) {
    if (bytes[position] !== 0x50 || !hasSignature(bytes, 'PK\x05\x06', position)) continue;
    const counts = new ByteReader(bytes, true, position + 8);
    if (counts.unsigned(2) === counts.unsigned(2)) return position;
  }
  throw damaged('the zip archive lacks its directory');
}

function zip64Field(extra: Uint8Array): ByteReader {
  const reader = new ByteReader(extra, true);
  while (reader.remaining >= 4) {
    const id = reader.unsigned(2);
    const data = reader.take(reader.unsigned(2));
    if (id === 1) return new ByteReader(data, true);
  }
  return reader;
}
