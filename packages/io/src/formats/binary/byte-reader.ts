import { damaged } from '../../limits.js';

const arrayTypes = {
  i1: Int8Array,
  u1: Uint8Array,
  i2: Int16Array,
  u2: Uint16Array,
  i4: Int32Array,
  u4: Uint32Array,
  i8: BigInt64Array,
  u8: BigUint64Array,
  f4: Float32Array,
  f8: Float64Array,
};

/** How a number is stored: signed, unsigned or floating, and its bytes. */
export type NumberType = 'i1' | 'u1' | 'i2' | 'u2' | 'i4' | 'u4' | 'i8' | 'u8' | 'f4' | 'f8';

/** Whether the code names a number type that can be read. */
export function isNumberType(code: string): code is NumberType {
  return Object.hasOwn(arrayTypes, code);
}

/** A cursor over bytes, which reports a read past the end as a cut-off file. */
export class ByteReader {
  readonly bytes: Uint8Array;
  readonly littleEndian: boolean;
  position: number;

  constructor(bytes: Uint8Array, littleEndian: boolean, position: number = 0) {
    this.bytes = bytes;
    this.littleEndian = littleEndian;
    this.position = position;
  }

  get remaining(): number {
    return this.bytes.length - this.position;
  }

  /** The next bytes, as a view. */
  take(length: number): Uint8Array {
    if (!(length >= 0 && length <= this.remaining)) {
      throw damaged(`${length} more bytes are announced where ${Math.max(0, this.remaining)} are left`);
    }
    return this.bytes.subarray(this.position, (this.position += length));
  }

  /** The next unsigned integer of `size` bytes. */
  unsigned(size: number): number {
    const bytes = this.take(size);
    let value = 0;
    for (let i = 0; i < size; i++) value = value * 256 + bytes[this.littleEndian ? size - 1 - i : i];
    return value;
  }

  /** The next `count` numbers as doubles; by default all that are left. */
  numbers(type: NumberType, count?: number): Float64Array {
    const size = arrayTypes[type].BYTES_PER_ELEMENT;
    // The copy aligns the data. Typed arrays are little-endian wherever WebAssembly runs.
    const copy = new Uint8Array(this.take((count ?? Math.floor(this.remaining / size)) * size));
    if (!this.littleEndian) for (let i = 0; i < copy.length; i += size) copy.subarray(i, i + size).reverse();
    return toDoubles(new arrayTypes[type](copy.buffer));
  }
}

/** Any typed array as doubles: itself if it holds doubles. */
export function toDoubles(stored: ArrayLike<number> | BigInt64Array | BigUint64Array): Float64Array {
  if (stored instanceof Float64Array) return stored;
  const isBig = stored instanceof BigInt64Array || stored instanceof BigUint64Array;
  return isBig ? Float64Array.from(stored as ArrayLike<bigint>, Number) : new Float64Array(stored);
}

/** The bytes of a typed array, without a copy. */
export function bytesOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array {
  return new Uint8Array(buffer, byteOffset, byteLength);
}

/** The parts, one after the other. */
export function concatenate(parts: readonly Uint8Array[]): Uint8Array {
  const result = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    result.set(part, offset);
    offset += part.length;
  }
  return result;
}

/** Whether the bytes at `offset` are the character codes of `signature`. */
export function hasSignature(bytes: Uint8Array, signature: string, offset: number = 0): boolean {
  return [...signature].every((character, i) => bytes[offset + i] === character.charCodeAt(0));
}

/** UTF-8 text up to the first zero byte. */
export function decodeName(bytes: Uint8Array): string {
  const end = bytes.indexOf(0);
  return new TextDecoder().decode(end < 0 ? bytes : bytes.subarray(0, end));
}
