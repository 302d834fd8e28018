import { MorError } from '@mor/linalg';
import { describeValue, matrixShape, type NumericValue } from '../../values.js';
import { denseValue } from '../sparse-entries.js';

/** Writes a table as CSV, with every digit of its numbers. No header cell can run as a spreadsheet formula. */
export function encodeCsv(columns: Readonly<Record<string, ArrayLike<number>>>): string {
  const lists = Object.values(columns);
  if (lists.some((list) => list.length !== lists[0].length)) {
    throw new MorError(
      'dimension-mismatch',
      `The columns of a table must be equally long, but have ${lists.map((list) => list.length).join(', ')} rows.`,
    );
  }
  return `${Object.keys(columns).map(textCell).join(',')}\n${numberRows(lists, lists[0]?.length ?? 0)}`;
}

/** Writes one real matrix as CSV, with no header. */
export function encodeMatrixCsv(value: NumericValue, name: string): string {
  const { shape, re, im } = denseValue(value, name);
  const [rows, columns] = matrixShape(shape);
  if (im || rows * columns !== re.length) {
    throw new MorError(
      'unsupported-format',
      `CSV holds a real matrix, but ${name} is ${im ? 'complex' : describeValue(value)}. Write .mat, .npz or .json.`,
    );
  }
  return numberRows(
    Array.from({ length: columns }, (_, j) => re.subarray(j * rows, (j + 1) * rows)),
    rows,
  );
}

function numberRows(columns: readonly ArrayLike<number>[], rows: number): string {
  // "1,5" could pass for a decimal comma; "1.0,5.0" cannot.
  const cell = (x: number): string =>
    columns.length === 2 && /^-?\d+$/.test(String(x)) ? `${x}.0` : String(x).replace('Infinity', 'Inf');
  return Array.from(
    { length: rows },
    (_, i) => `${columns.map((column) => cell(column[i])).join(',')}\n`,
  ).join('');
}

function textCell(text: string): string {
  const guarded = /^\s*[=+\-@]|^[\t\r]/.test(text) ? `'${text}` : text;
  return /[",;\t\r\n]/.test(guarded) ? `"${guarded.replaceAll('"', '""')}"` : guarded;
}
