import { MorError } from '@mor/linalg';
import type { Dataset, Entity, Group, Reference } from 'h5wasm';
import { type Budget, damaged, requireWithin } from '../../limits.js';
import { type DenseValue, fromRowMajor, structOf, type Value, type Variables } from '../../values.js';
import { hasSignature, toDoubles } from '../binary/byte-reader.js';
import { compressedColumns } from '../sparse-entries.js';
import { characterMatrix, matlabObject } from './shared.js';

/** HDF5's classes of data types. */
const TypeClass = { integer: 0, float: 1, string: 3, compound: 6, reference: 7, enumeration: 8 };

/** MATLAB puts its header in a block of this size before the HDF5 data. */
const MATLAB_BLOCK = 512;

let opened = 0;

/** Whether the bytes are an HDF5 file, plain or behind MATLAB's header. */
export function isHdf5(bytes: Uint8Array): boolean {
  return [0, MATLAB_BLOCK].some((offset) => hasSignature(bytes, '\x89HDF\r\n\x1a\n', offset));
}

/** Reads a MAT file of version 7.3, or a plain HDF5 file. The HDF5 library is loaded on the first call. */
export async function decodeHdf5(bytes: Uint8Array, budget: Budget): Promise<Variables> {
  const h5 = await import('h5wasm');
  const library = await h5.ready;
  // Without this the library prints its errors and carries on.
  library.activate_throwing_error_handler();
  const path = `/mor-${opened++}.h5`;
  library.FS.writeFile(path, bytes, { canOwn: true } as object);
  let file: InstanceType<typeof h5.File> | undefined;
  try {
    file = new h5.File(path, 'r');
    return new Hdf5Reader(budget, !hasSignature(bytes, '\x89HDF')).fields(file, 1);
  } catch (cause) {
    throw cause instanceof MorError ? cause : damaged('the HDF5 library cannot read it', { cause });
  } finally {
    file?.close();
    library.FS.unlink(path);
  }
}

class Hdf5Reader {
  private readonly budget: Budget;
  /** MATLAB stores column-major data under reversed dimensions; other writers store rows. */
  private readonly byMatlab: boolean;

  constructor(budget: Budget, byMatlab: boolean) {
    this.budget = budget;
    this.byMatlab = byMatlab;
  }

  fields(group: Group, depth: number): Variables {
    // `#refs#` holds the targets of references, and `#subsystem#` the private store for objects.
    const names = group.keys().filter((name) => !name.startsWith('#'));
    this.budget.spend('values', names.length);
    return new Map(names.map((name) => [name, this.value(group.get(name), depth)]));
  }

  private value(entity: unknown, depth: number): Value {
    requireWithin('nesting', depth);
    const kind: unknown = (entity as { type?: Entity } | null)?.type;
    if (kind !== 'Group' && kind !== 'Dataset')
      return { type: 'unreadable', reason: 'It is a link or a type, not data.' };
    const { attrs } = entity as Group | Dataset;
    if (attrs.OCTAVE_NEW_FORMAT) {
      throw new MorError(
        'unsupported-format',
        "This is Octave's own HDF5 layout. In Octave: save -v7 model.mat A B C D",
      );
    }
    const className = attrs.MATLAB_class ? String(attrs.MATLAB_class.value) : undefined;
    // The decode hints 1 and 3 mark function handles and objects of class definitions.
    if ([1, 3].includes(Number(attrs.MATLAB_object_decode?.value)))
      return matlabObject(className ?? 'unknown');
    if (kind === 'Dataset') return this.dataset(entity as Dataset, className, depth);
    if (attrs.MATLAB_sparse) return this.sparse(entity as Group, Number(attrs.MATLAB_sparse.value));
    return this.struct(entity as Group, depth);
  }

  private struct(group: Group, depth: number): Value {
    const fields = this.fields(group, depth + 1);
    const [first] = fields;
    // In an array of structs each field is a bare list of references, which has been read as a cell.
    if (!first || first[1].type !== 'cell' || (group.get(first[0]) as Dataset).attrs.MATLAB_class)
      return structOf(fields);
    const elements = first[1].elements.map(
      (_, k) =>
        new Map(
          [...fields].map(([name, field]) => [name, (field.type === 'cell' && field.elements[k]) || field]),
        ),
    );
    return { type: 'struct', shape: first[1].shape, elements };
  }

  private sparse(group: Group, rows: number): Value {
    const [starts, rowIndices, data] = ['jc', 'ir', 'data'].map((name) => {
      // A matrix of zeros has only its column starts.
      const dataset = group.get(name) as Dataset | null;
      return (dataset && this.numbers(dataset)) ?? { re: new Float64Array() };
    });
    return compressedColumns(
      [rows, starts.re.length - 1],
      starts.re,
      { ...data, rowIndices: rowIndices.re },
      this.budget,
    );
  }

  private dataset(dataset: Dataset, className: string | undefined, depth: number): Value {
    const stored = dataset.shape ?? [0];
    const shape = this.byMatlab ? stored.toReversed() : stored;
    const { type, size } = dataset.metadata;
    if (type === TypeClass.reference) {
      this.budget.reserve(shape, 'values');
      const references = [dataset.value].flat() as Reference[];
      return {
        type: 'cell',
        shape,
        elements: references.map((target) => this.value(dataset.dereference(target), depth + 1)),
      };
    }
    if (type === TypeClass.string) {
      this.budget.spend('inflatedBytes', size * this.budget.reserve(shape, 'values'));
      return { type: 'text', rows: [dataset.value].flat().map(String) };
    }
    const parts = this.numbers(dataset);
    if (!parts)
      return {
        type: 'unreadable',
        reason: 'Its HDF5 type is not a real or complex number. Save it as doubles.',
      };
    if (dataset.attrs.MATLAB_empty) return emptyValue(className, parts.re);
    if (className === 'char') return characterMatrix(parts.re, shape[0]);
    const ordered = (part: Float64Array): Float64Array => (this.byMatlab ? part : fromRowMajor(part, shape));
    return { type: 'dense', shape, re: ordered(parts.re), im: parts.im && ordered(parts.im) };
  }

  private numbers(dataset: Dataset): Pick<DenseValue, 're' | 'im'> | undefined {
    const { type, size, compound_type: compound } = dataset.metadata;
    const isNumber = (member: { type: number; size: number }): boolean =>
      member.type === TypeClass.float
        ? [4, 8].includes(member.size)
        : [TypeClass.integer, TypeClass.enumeration].includes(member.type);
    const isComplex =
      type === TypeClass.compound && compound?.members.length === 2 && compound.members.every(isNumber);
    if (!isComplex && !isNumber({ type, size })) return undefined;
    const count = this.budget.reserve(dataset.shape ?? [0]);
    this.budget.spend('inflatedBytes', count * size);
    if (count === 0) return { re: new Float64Array() };
    const data = dataset.value;
    if (!isComplex) return { re: ArrayBuffer.isView(data) ? toDoubles(data) : Float64Array.of(Number(data)) };
    const entries = ([data].flat(2) as unknown[]).map(Number);
    const part = (offset: number): Float64Array =>
      new Float64Array(count).map((_, i) => entries[2 * i + offset]);
    return { re: part(0), im: part(1) };
  }
}

/** An empty MATLAB array is stored as the list of its dimensions. */
function emptyValue(className: string | undefined, dimensions: Float64Array): Value {
  const shape = dimensions.length <= 3 && dimensions.includes(0) ? [...dimensions] : [0, 0];
  if (className === 'char') return { type: 'text', rows: [] };
  if (className === 'cell' || className === 'struct') return { type: className, shape, elements: [] };
  return { type: 'dense', shape, re: new Float64Array() };
}
