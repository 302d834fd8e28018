import { type Budget, damaged } from '../../limits.js';
import type { Value, Variables } from '../../values.js';
import { ByteReader, decodeName, type NumberType } from '../binary/byte-reader.js';
import { sparseValue } from '../sparse-entries.js';
import { characterMatrix } from './shared.js';

const HEADER_BYTES = 20;
const numberTypes: NumberType[] = ['f8', 'f4', 'i4', 'i2', 'u2', 'u1'];
const layouts = ['dense', 'text', 'sparse'] as const;

interface Header {
  readonly numberType: NumberType;
  readonly layout: (typeof layouts)[number];
  readonly shape: [rows: number, columns: number];
  readonly complex: boolean;
  readonly nameLength: number;
}

/** Whether the bytes start with a plausible level 4 header; the format has no signature. */
export function isMat4(bytes: Uint8Array): boolean {
  return bytes.length >= HEADER_BYTES && readHeader(readerOf(bytes)) !== null;
}

/** Reads a level 4 MAT file, in either byte order. */
export function decodeMat4(bytes: Uint8Array, budget: Budget): Variables {
  const reader = readerOf(bytes);
  const variables = new Map<string, Value>();
  while (reader.remaining > 0) {
    budget.spend('values', 1);
    const header = readHeader(reader);
    if (!header) throw damaged(`variable ${variables.size + 1} has no valid header`);
    variables.set(decodeName(reader.take(header.nameLength)), readValue(reader, header, budget));
  }
  return variables;
}

function readerOf(bytes: Uint8Array): ByteReader {
  // The type code is below 1000 in a little-endian file, and from 1000 up in a big-endian one.
  return new ByteReader(bytes, bytes[2] === 0 && bytes[3] === 0);
}

function readHeader(reader: ByteReader): Header | null {
  const [code, rows, columns, imaginary, nameLength] = reader.numbers('i4', 5);
  const digits = code - (reader.littleEndian ? 0 : 1000);
  const [numberType, layout] = [numberTypes[Math.floor(digits / 10)], layouts[digits % 10]];
  const plausible =
    numberType && layout && (imaginary === 0 || imaginary === 1) && nameLength > 0 && nameLength < 4096;
  return plausible
    ? { numberType, layout, shape: [rows, columns], complex: imaginary === 1, nameLength }
    : null;
}

function readValue(
  reader: ByteReader,
  { numberType, layout, shape, complex }: Header,
  budget: Budget,
): Value {
  const nextPart = (): Float64Array => reader.numbers(numberType, budget.reserve(shape));
  const re = nextPart();
  const [rows, columns] = shape;
  if (layout === 'text') return characterMatrix(re, rows);
  if (layout === 'dense') return { type: 'dense', shape, re, im: complex ? nextPart() : undefined };
  // A sparse matrix is a table of (row, column, re[, im]) whose last row holds the size.
  if (rows === 0 || (columns !== 3 && columns !== 4))
    throw damaged('a sparse matrix has no table of entries');
  const column = (j: number): Float64Array => re.subarray(j * rows, (j + 1) * rows - 1);
  const entries = { rowIndices: column(0), columnIndices: column(1), re: column(2) };
  const size = [re[rows - 1], re[2 * rows - 1]];
  return sparseValue(size, { ...entries, im: columns === 4 ? column(3) : undefined }, budget, 1);
}
