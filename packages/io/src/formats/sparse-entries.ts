import { SparseMatrix } from '@mor/linalg';
import { type Budget, damaged, requireValidShape, requireWithin } from '../limits.js';
import { type DenseValue, elementCount, type NumericValue, type SparseValue } from '../values.js';

/** The stored entries of a sparse matrix, as parallel lists. */
export interface SparseEntries {
  readonly rowIndices: ArrayLike<number>;
  readonly columnIndices: ArrayLike<number>;
  readonly re: ArrayLike<number>;
  readonly im?: ArrayLike<number>;
}

/** A sparse value from unchecked entries, with indices counted from `base`. Repeated entries are summed. */
export function sparseValue(
  shape: readonly number[],
  entries: SparseEntries,
  budget: Budget,
  base: 0 | 1 = 0,
): SparseValue {
  requireValidShape(shape);
  if (shape.length !== 2) throw damaged(`a sparse matrix has ${shape.length} dimensions`);
  const [rows, columns] = shape;
  const count = entries.re.length;
  if ([entries.rowIndices, entries.columnIndices, entries.im].some((list) => list && list.length !== count)) {
    throw damaged('the indices and values of a sparse matrix differ in number');
  }
  budget.spend('entries', count + columns);
  const rowIndices = new Int32Array(count);
  const columnIndices = new Int32Array(count);
  const isIndex = (index: number, length: number): boolean =>
    Number.isInteger(index) && index >= base && index < length + base;
  for (let p = 0; p < count; p++) {
    const i = entries.rowIndices[p];
    const j = entries.columnIndices[p];
    if (!isIndex(i, rows) || !isIndex(j, columns)) {
      throw damaged(`entry (${i}, ${j}), counted from ${base}, lies outside a ${rows} x ${columns} matrix`);
    }
    rowIndices[p] = i - base;
    columnIndices[p] = j - base;
  }
  const part = (values: ArrayLike<number>): SparseMatrix =>
    SparseMatrix.fromTriplets(rows, columns, { rowIndices, columnIndices, values });
  return { type: 'sparse', shape, re: part(entries.re), im: entries.im && part(entries.im) };
}

/** The column of each entry, from the starts of `columns` compressed columns that hold at most `capacity`. */
export function expandStarts(starts: ArrayLike<number>, columns: number, capacity: number): Int32Array {
  let valid = starts.length === columns + 1 && starts[0] === 0 && starts[columns] <= capacity;
  for (let j = 0; valid && j < columns; j++) valid = starts[j] <= starts[j + 1];
  if (!valid) throw damaged('the column starts of a sparse matrix are out of order');
  const result = new Int32Array(starts[columns]);
  for (let j = 0; j < columns; j++) result.fill(j, starts[j], starts[j + 1]);
  return result;
}

/** A sparse value from compressed columns, whose lists may be longer than needed. */
export function compressedColumns(
  shape: readonly number[],
  starts: Float64Array,
  { rowIndices, re, im }: { rowIndices: Float64Array; re: Float64Array; im?: Float64Array },
  budget: Budget,
): SparseValue {
  const columnIndices = expandStarts(starts, shape[1], rowIndices.length);
  const used = (list: Float64Array): Float64Array => list.subarray(0, columnIndices.length);
  return sparseValue(
    shape,
    { rowIndices: used(rowIndices), columnIndices, re: used(re), im: im && used(im) },
    budget,
  );
}

/** The entries of both parts on one pattern, in compressed columns. */
export function storedEntries({ re, im }: SparseValue): {
  pattern: SparseMatrix;
  columnIndices: Int32Array;
  re: Float64Array;
  im?: Float64Array;
} {
  const columnsOf = (part: SparseMatrix): Int32Array =>
    expandStarts(part.columnStarts, part.columns, part.nonzeros);
  if (!im) return { pattern: re, columnIndices: columnsOf(re), re: re.data };
  const pattern = SparseMatrix.fromTriplets(re.rows, re.columns, {
    rowIndices: [...re.rowIndices, ...im.rowIndices],
    columnIndices: [...columnsOf(re), ...columnsOf(im)],
    values: new Float64Array(re.nonzeros + im.nonzeros).fill(1),
  });
  const columnIndices = columnsOf(pattern);
  const sample = (part: SparseMatrix): Float64Array =>
    pattern.data.map((_, p) => part.get(pattern.rowIndices[p], columnIndices[p]));
  return { pattern, columnIndices, re: sample(re), im: sample(im) };
}

/** The value as a dense one, for a format that knows no other. */
export function denseValue(value: NumericValue, name: string): DenseValue {
  if (value.type === 'dense') return value;
  requireWithin('entries', elementCount(value.shape), `In this format, which is dense, ${name}`);
  return { type: 'dense', shape: value.shape, re: value.re.toDense().data, im: value.im?.toDense().data };
}
