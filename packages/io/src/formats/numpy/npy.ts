import { type Budget, damaged } from '../../limits.js';
import { type DenseValue, fromRowMajor, type Value } from '../../values.js';
import {
  ByteReader,
  bytesOf,
  concatenate,
  decodeName,
  hasSignature,
  isNumberType,
} from '../binary/byte-reader.js';

const SIGNATURE = '\x93NUMPY';
/** How the pickle of `None` ends. SciPy's continuous models have `dt = None`. */
const PICKLED_NONE = /\](q[^]|\x94)Nat/;

/** Whether the bytes start like a NumPy array. */
export function isNpy(bytes: Uint8Array): boolean {
  return hasSignature(bytes, SIGNATURE);
}

/** Reads one NumPy array. Pickled objects are never opened. */
export function decodeNpy(bytes: Uint8Array, budget: Budget): Value {
  const start = new ByteReader(bytes, true, SIGNATURE.length);
  const [major] = start.take(2);
  const header = decodeName(start.take(start.unsigned(major === 1 ? 2 : 4)));
  const dtype = /'descr'\s*:\s*(\[|'[^']*')/.exec(header)?.[1];
  const order = /'fortran_order'\s*:\s*(True|False)/.exec(header)?.[1];
  const size = /'shape'\s*:\s*\(([\d\sL,]*)\)/.exec(header)?.[1];
  if (!dtype || !order || size === undefined) throw damaged('a NumPy array has no valid header');
  const shape = (size.match(/\d+/g) ?? []).map(Number);
  const [, byteOrder, kind, width] = /^'([<>|=])([a-zA-Z])(\d*)'$/.exec(dtype) ?? [];
  const reader = new ByteReader(bytes, byteOrder !== '>', start.position);
  if (kind === 'U' || kind === 'S')
    return readStrings(reader, budget.reserve(shape, 'values'), kind, Number(width));
  if (kind === 'O' && shape.length === 0 && PICKLED_NONE.test(String.fromCharCode(...bytes.subarray(-12)))) {
    return { type: 'dense', shape: [0, 0], re: new Float64Array() };
  }
  const type = kind === 'b' ? 'u1' : kind === 'c' ? `f${Number(width) / 2}` : kind + width;
  if (!isNumberType(type)) return { type: 'unreadable', reason: describeType(dtype, kind) };
  const stored = reader.numbers(type, budget.reserve(shape) * (kind === 'c' ? 2 : 1));
  if (reader.remaining > 0) throw damaged(`${reader.remaining} bytes follow a NumPy array`);
  const ordered = (part: Float64Array): Float64Array => (order === 'True' ? part : fromRowMajor(part, shape));
  if (kind !== 'c') return { type: 'dense', shape, re: ordered(stored) };
  const [re, im] = [0, 1].map((offset) => ordered(stored.filter((_, i) => i % 2 === offset)));
  return { type: 'dense', shape, re, im };
}

function describeType(dtype: string, kind: string): string {
  return kind === 'O'
    ? 'It is a pickled Python object, such as a sparse matrix or a dict. Save plain arrays, or use scipy.io.savemat.'
    : `It has the NumPy type ${dtype === '[' ? 'of a record' : dtype}. Save it with .astype(float).`;
}

function readStrings(reader: ByteReader, count: number, kind: 'U' | 'S', width: number): Value {
  const character = (code: number): string =>
    code > 0 && code <= 0x10ffff ? String.fromCodePoint(code) : '';
  const next = (): string =>
    Array.from(reader.numbers(kind === 'U' ? 'u4' : 'u1', width), character).join('');
  return { type: 'text', rows: Array.from({ length: count }, next) };
}

/** Writes one array of doubles, real or complex, in Fortran order. */
export function encodeNpy({ shape, re, im }: DenseValue): Uint8Array {
  const size = shape.length === 1 ? `${shape[0]},` : shape.join(', ');
  const fields = `{'descr': '${im ? '<c16' : '<f8'}', 'fortran_order': True, 'shape': (${size}), }`;
  // The ten bytes before the header, the header and its line end fill whole blocks of 64 bytes.
  const header = new TextEncoder().encode(`${fields}${' '.repeat(-(fields.length + 11) & 63)}\n`);
  const data = im ? new Float64Array(2 * re.length).map((_, i) => (i % 2 ? im : re)[i >> 1]) : re;
  const signature = Uint8Array.from(`${SIGNATURE}\x01\0`, (character) => character.charCodeAt(0));
  return concatenate([signature, bytesOf(Uint16Array.of(header.length)), header, bytesOf(data)]);
}
