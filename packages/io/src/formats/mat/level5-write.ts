import { zlibSync } from 'fflate';
import { matrixShape, type NumericValue } from '../../values.js';
import { bytesOf, concatenate } from '../binary/byte-reader.js';
import { storedEntries } from '../sparse-entries.js';
import { ArrayClass, COMPLEX_FLAG, ElementType, HEADER_BYTES } from './level5-codes.js';

/** Writes a compressed level 5 MAT file, as MATLAB's `-v7`. It holds no date: equal input gives equal bytes. */
export function encodeMat5(variables: ReadonlyMap<string, NumericValue>): Uint8Array {
  const text = 'MATLAB 5.0 MAT-file, written by mor'.padEnd(HEADER_BYTES - 12);
  const header = new TextEncoder().encode(`${text}${'\0'.repeat(8)}\0\x01IM`);
  const arrays = [...variables].map(([name, value]) =>
    element(ElementType.compressed, zlibSync(encodeArray(name, value), { level: 1 })),
  );
  return concatenate([header, ...arrays]);
}

function element(type: number, data: ArrayBufferView): Uint8Array {
  const padding = new Uint8Array(type === ElementType.compressed ? 0 : -data.byteLength & 7);
  return concatenate([bytesOf(Uint32Array.of(type, data.byteLength)), bytesOf(data), padding]);
}

function encodeArray(name: string, value: NumericValue): Uint8Array {
  const { pattern, re, im } = value.type === 'sparse' ? storedEntries(value) : { ...value, pattern: null };
  const flags = (pattern ? ArrayClass.sparse : ArrayClass.double) | (im ? COMPLEX_FLAG : 0);
  const indices = pattern ? [pattern.rowIndices, pattern.columnStarts] : [];
  const parts = [
    // MATLAB wants room for at least one entry, even in a sparse matrix of zeros.
    element(ElementType.uint32, Uint32Array.of(flags, pattern ? Math.max(1, re.length) : 0)),
    element(ElementType.int32, Int32Array.from(matrixShape(value.shape))),
    element(ElementType.int8, new TextEncoder().encode(name)),
    ...indices.map((list) => element(ElementType.int32, list)),
    ...(im ? [re, im] : [re]).map((part) => element(ElementType.double, part)),
  ];
  return element(ElementType.matrix, concatenate(parts));
}
