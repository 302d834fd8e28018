import { zipSync } from 'fflate';
import type { NamedBytes } from '../../data-file.js';
import { type Budget, damaged, requireWithin } from '../../limits.js';
import type { DenseValue, NumericValue, Value, Variables } from '../../values.js';
import { denseValue, expandStarts, sparseValue } from '../sparse-entries.js';
import { decodeNpy, encodeNpy } from './npy.js';

/** Reads the arrays of an archive. One from `scipy.sparse.save_npz` is a single matrix, called `name`. */
export function decodeNpz(files: readonly NamedBytes[], name: string, budget: Budget): Variables {
  const arrays = new Map(
    files.map((file) => [file.name.replace(/\.npy$/, ''), decodeNpy(file.bytes, budget)]),
  );
  const format = arrays.get('format');
  if (format?.type !== 'text' || !arrays.has('shape') || !arrays.has('data')) return arrays;
  return new Map([[name, scipySparse(format.rows[0], arrays, budget)]]);
}

function scipySparse(format: string, arrays: Variables, budget: Budget): Value {
  if (!['csr', 'csc', 'coo'].includes(format)) {
    return {
      type: 'unreadable',
      reason: `It is a SciPy matrix in the ${format} format. Save matrix.tocsc() instead.`,
    };
  }
  const array = (key: string): DenseValue => {
    const value = arrays.get(key);
    if (value?.type !== 'dense') throw damaged(`a SciPy sparse matrix lacks its array ${key}`);
    return value;
  };
  requireWithin('nesting', array('shape').re.length, 'An array');
  const shape = [...array('shape').re];
  const { re, im } = array('data');
  const compressed = (axis: number): Int32Array => expandStarts(array('indptr').re, shape[axis], re.length);
  const indices = (axis: number, coordinate: string, compressedIn: string): ArrayLike<number> =>
    format === 'coo'
      ? array(coordinate).re
      : format === compressedIn
        ? compressed(axis)
        : array('indices').re;
  return sparseValue(
    shape,
    { rowIndices: indices(0, 'row', 'csr'), columnIndices: indices(1, 'col', 'csc'), re, im },
    budget,
  );
}

/** Writes an archive for `numpy.load`. NumPy has no sparse arrays, so those become dense. */
export function encodeNpz(variables: ReadonlyMap<string, NumericValue>): Uint8Array {
  const files = [...variables].map(([name, value]) => [`${name}.npy`, encodeNpy(denseValue(value, name))]);
  // A fixed date gives equal bytes for equal input.
  return zipSync(Object.fromEntries(files), { level: 1, mtime: new Date(2000, 0, 1) });
}
