import { type Budget, damaged, requireValidShape, requireWithin } from '../../limits.js';
import type { SparseValue, StructValue, Value, Variables } from '../../values.js';
import { ByteReader, decodeName, hasSignature, type NumberType } from '../binary/byte-reader.js';
import { inflateZlib } from '../binary/inflate.js';
import { compressedColumns } from '../sparse-entries.js';
import { ArrayClass, COMPLEX_FLAG, ElementType, HEADER_BYTES, LOGICAL_FLAG } from './level5-codes.js';
import { characterMatrix, matlabObject } from './shared.js';

interface Element {
  readonly type: number;
  readonly body: ByteReader;
}

const numberTypes: Partial<Record<number, NumberType>> = {
  [ElementType.int8]: 'i1',
  [ElementType.uint8]: 'u1',
  [ElementType.int16]: 'i2',
  [ElementType.uint16]: 'u2',
  [ElementType.int32]: 'i4',
  [ElementType.uint32]: 'u4',
  [ElementType.single]: 'f4',
  [ElementType.double]: 'f8',
  [ElementType.int64]: 'i8',
  [ElementType.uint64]: 'u8',
  [ElementType.utf8]: 'u1',
  [ElementType.utf16]: 'u2',
  [ElementType.utf32]: 'u4',
};

/** Whether the header ends in version 1 and a byte-order mark. */
export function isMat5(bytes: Uint8Array): boolean {
  return ['\0\x01IM', '\x01\0MI'].some((mark) => hasSignature(bytes, mark, HEADER_BYTES - 4));
}

/** Reads a level 5 MAT file (MATLAB's `-v6` and `-v7`), in either byte order. */
export function decodeMat5(bytes: Uint8Array, budget: Budget): Variables {
  const reader = new ByteReader(bytes, hasSignature(bytes, 'IM', HEADER_BYTES - 2), HEADER_BYTES);
  const variables = new Map<string, Value>();
  while (reader.remaining > 0) {
    budget.spend('values', 1);
    const isCompressed = peekType(reader) === ElementType.compressed;
    const [name, value] = readArray(
      isCompressed ? inflateElement(nextElement(reader), budget) : reader,
      budget,
      1,
    );
    // The nameless variable is MATLAB's private store for objects.
    if (name) variables.set(name, value);
  }
  return variables;
}

function nextElement(reader: ByteReader): Element {
  const tag = reader.unsigned(4);
  // Up to four bytes may be packed into the tag, with their count in its upper half.
  const packed = tag >>> 16;
  const type = tag & 0xffff;
  const bytes = packed ? reader.take(4).subarray(0, packed) : reader.take(reader.unsigned(4));
  if (!packed && type !== ElementType.compressed) reader.take(Math.min(-bytes.length & 7, reader.remaining));
  return { type, body: new ByteReader(bytes, reader.littleEndian) };
}

function peekType({ bytes, littleEndian, position }: ByteReader): number {
  return new ByteReader(bytes, littleEndian, position).unsigned(4);
}

function inflateElement({ body: { bytes, littleEndian } }: Element, budget: Budget): ByteReader {
  const paddedSize = (head: Uint8Array): number => new ByteReader(head, littleEndian, 4).unsigned(4) + 16;
  return new ByteReader(inflateZlib(bytes, budget, paddedSize), littleEndian);
}

function numbersOf({ type, body }: Element, count?: number): Float64Array {
  const numberType = numberTypes[type];
  if (!numberType) throw damaged(`numbers are stored with the unknown type ${type}`);
  if (count === undefined) requireWithin('entries', body.remaining / Number(numberType[1]));
  const numbers = body.numbers(numberType, count);
  if (body.remaining > 0) throw damaged(`an array of ${numbers.length} numbers has data to spare`);
  return numbers;
}

/** Octave overstates the size of arrays that hold short strings, so it serves only to skip what is not read. */
function readArray(reader: ByteReader, budget: Budget, depth: number): [name: string, value: Value] {
  requireWithin('nesting', depth);
  const [type, size] = [reader.unsigned(4), reader.unsigned(4)];
  if (type !== ElementType.matrix) throw damaged(`an element of type ${type} stands where an array should`);
  if (size === 0) return ['', { type: 'dense', shape: [0, 0], re: new Float64Array() }];
  const end = reader.position + size;
  const nextName = (): string => decodeName(nextElement(reader).body.bytes);
  const skip = (name: string, className: string): [string, Value] => {
    reader.take(end - reader.position);
    return [name, matlabObject(className)];
  };
  const flags = nextElement(reader).body.unsigned(4);
  if ((flags & 0xff) === ArrayClass.opaque) {
    const [name, , className] = [nextName(), nextName(), nextName()];
    return skip(name, className);
  }
  const dimensions = numbersOf(nextElement(reader));
  requireWithin('nesting', dimensions.length, 'An array');
  const shape = [...dimensions];
  requireValidShape(shape);
  const name = nextName();
  if ((flags & 0xff) === ArrayClass.function) return skip(name, 'function_handle');
  return [name, readContents(reader, flags, shape, budget, depth)];
}

function readContents(
  body: ByteReader,
  flags: number,
  shape: number[],
  budget: Budget,
  depth: number,
): Value {
  const arrayClass = flags & 0xff;
  const nextValue = (): Value => readArray(body, budget, depth + 1)[1];
  switch (arrayClass) {
    case ArrayClass.cell:
      return {
        type: 'cell',
        shape,
        elements: Array.from({ length: budget.reserve(shape, 'values') }, nextValue),
      };
    case ArrayClass.object:
      nextElement(body); // the class name
      return readStruct(body, shape, budget, nextValue);
    case ArrayClass.struct:
      return readStruct(body, shape, budget, nextValue);
    case ArrayClass.char:
      budget.reserve(shape);
      return characterMatrix(characterCodes(nextElement(body)), shape[0]);
    case ArrayClass.sparse:
      return readSparse(body, flags, shape, budget);
  }
  if (arrayClass < ArrayClass.double || arrayClass > ArrayClass.uint64) {
    throw damaged(`an array has the unknown class ${arrayClass}`);
  }
  const nextPart = (): Float64Array => numbersOf(nextElement(body), budget.reserve(shape));
  return { type: 'dense', shape, re: nextPart(), im: flags & COMPLEX_FLAG ? nextPart() : undefined };
}

function characterCodes(element: Element): ArrayLike<number> {
  if (element.type !== ElementType.utf8) return numbersOf(element);
  const text = new TextDecoder().decode(element.body.bytes);
  return new Uint16Array(text.length).map((_, i) => text.charCodeAt(i));
}

function readStruct(body: ByteReader, shape: number[], budget: Budget, nextValue: () => Value): StructValue {
  const [nameLength] = numbersOf(nextElement(body), 1);
  const packedNames = nextElement(body).body;
  const fieldCount = nameLength >= 1 ? Math.floor(packedNames.remaining / nameLength) : 0;
  const length = budget.reserve(shape, 'values');
  budget.spend('values', Math.max(length, 1) * fieldCount);
  const names = Array.from({ length: fieldCount }, () => decodeName(packedNames.take(nameLength)));
  const elements = Array.from({ length }, () => new Map(names.map((name) => [name, nextValue()])));
  return { type: 'struct', shape, elements };
}

function readSparse(body: ByteReader, flags: number, shape: number[], budget: Budget): SparseValue {
  const rowIndices = numbersOf(nextElement(body));
  const starts = numbersOf(nextElement(body));
  const values = nextElement(body);
  // MATLAB labels the bytes of a logical matrix as doubles.
  const re = flags & LOGICAL_FLAG ? rowIndices.map(() => 1) : numbersOf(values);
  const im = flags & COMPLEX_FLAG ? numbersOf(nextElement(body)) : undefined;
  return compressedColumns(shape, starts, { rowIndices, re, im }, budget);
}
