import { MorError } from '@mor/linalg';
import type { Budget } from '../../limits.js';
import type { DenseValue } from '../../values.js';
import { lineError, Lines, parseNumber, quote } from './characters.js';
import { detectDialect, type Dialect, splitCells } from './dialect.js';

/** A table of numbers. */
export interface Table {
  readonly value: DenseValue;
  /** The names of the columns, if a row above the numbers has one for each. */
  readonly header?: readonly string[];
  readonly dialect: Dialect;
  readonly warnings: string[];
}

/** A comment, unless it is one of a spreadsheet's error values. */
const COMMENT = /(?:^|\s)(?:#(?!N\/A|[A-Z/0]+[!?])|\/\/|!).*|^\s*%.*|\s%\s*[^\s\d,;].*/;

/** Reads CSV, TSV or plain text. Titles, a header row, columns of words and comments are left out. */
export function decodeTable(text: string, budget: Budget, decimal?: '.' | ','): Table {
  const { rows, lineNumbers, lastComment } = contentRows(text);
  const dialect = detectDialect(rows, decimal);
  const cellsOf = (row: number): string[] => splitCells(rows[row].replace(/;\s*$/, ''), dialect.delimiter);
  const parse = (cell: string): number | undefined =>
    dialect.decimal === '.'
      ? parseNumber(cell)
      : cell.includes('.')
        ? undefined
        : parseNumber(cell.replace(',', '.'));
  const { first, skipped, width, notes } = findBlock(rows.length, cellsOf);

  const height = rows.length - first;
  const re = new Float64Array(budget.reserve([height, width]));
  for (let i = 0; i < height; i++) {
    const cells = cellsOf(first + i).slice(0, notes ? -notes : undefined);
    const line = lineNumbers[first + i];
    for (let j = skipped; j < cells.length; j++) {
      const value = parse(cells[j]);
      if (value === undefined) throw lineError(line, describeCell(cells[j], j, dialect));
      if (j - skipped < width) re[i + (j - skipped) * height] = value;
    }
    if (cells.length === skipped + width) continue;
    throw lineError(
      line,
      `the row has ${Math.max(0, cells.length - skipped)} numbers, but line ${lineNumbers[first]} has ${width}.`,
    );
  }
  const above = first > 0 ? rows[first - 1] : lastComment;
  const names = splitCells(above, above.includes('\t') ? '\t' : dialect.delimiter);
  // Names may hold spaces, so between spaces only an exact count makes a header.
  const fits =
    dialect.delimiter === ' ' ? names.length === skipped + width + notes : names.length >= skipped + width;
  const header = fits ? names.slice(skipped, skipped + width) : undefined;
  return {
    value: { type: 'dense', shape: [height, width], re },
    header,
    dialect,
    warnings: doubts(rows.slice(first), dialect, decimal),
  };
}

/** The rows that hold something, with their line numbers. NumPy writes its header as the last comment above them. */
function contentRows(text: string): { rows: string[]; lineNumbers: number[]; lastComment: string } {
  const result = { rows: [] as string[], lineNumbers: [] as number[], lastComment: '' };
  const lines = new Lines(text);
  for (let line; (line = lines.nextRaw()) !== undefined;) {
    const row = /[#%/!]/.test(line) ? line.replace(COMMENT, '') : line;
    if (/[^\s;,|"]/.test(row) && !/^"?sep=/i.test(row) && !/^[-=+|\s]{3,}$/.test(row)) {
      result.rows.push(row.replace(/[\u200b\ufeff]/g, ''));
      result.lineNumbers.push(lines.number);
    } else if (row !== line && result.rows.length === 0) result.lastComment = line.replace(/^[\s#%/!]+/, '');
  }
  return result;
}

/** Whether a cell is meant as a number, even if it is misspelt or a spreadsheet's error value. */
function looksNumeric(cell: string): boolean {
  return /^[-+−–]?[.,]?\d[-+−\d.,eEdD]*%?$|^#/.test(cell) || parseNumber(cell) !== undefined;
}

/** Where the numbers are: their first row, and in each row the cells before them, their count and the cells after. */
interface Block {
  readonly first: number;
  readonly skipped: number;
  readonly width: number;
  readonly notes: number;
}

function findBlock(count: number, cellsOf: (row: number) => string[]): Block {
  const last = count > 0 ? cellsOf(count - 1) : [];
  const isData = (cells: string[]): boolean => {
    const filled = cells.filter(Boolean);
    const numbers = filled.filter(looksNumeric).length;
    // A row as wide as the table and half numeric is data with a slip in it, never a title.
    if (numbers < filled.length) return cells.length === last.length && 2 * numbers >= filled.length;
    return filled.length > 1 || last.length === cells.length || parseNumber(filled[0] ?? '') !== undefined;
  };
  let first = 0;
  while (first < count && !isData(cellsOf(first))) first++;
  if (first === count) {
    throw new MorError(
      'unsupported-format',
      'The file holds no table of numbers, and is in none of the other formats that can be read.',
    );
  }
  const leadsAll = (from: number, column: number, test: (cell: string, row: number) => boolean): boolean => {
    for (let row = from; row < count; row++) if (!test(cellsOf(row)[column] ?? '', row - from)) return false;
    return from < count;
  };
  const isCounter = (from: number): boolean =>
    [0, 1].some((base) => leadsAll(from, 0, (cell, row) => cell === String(row + base)));
  const isCorner = (row: number): boolean =>
    row >= 0 && cellsOf(row)[0] === '' && cellsOf(row).length === last.length;
  // pandas and R number the rows under an empty corner cell, and pandas the columns too.
  if (
    isCorner(first) &&
    cellsOf(first).every((cell, j) => j === 0 || cell === String(j - 1)) &&
    isCounter(first + 1)
  )
    first++;
  let skipped = isCorner(first - 1) && isCounter(first) ? 1 : 0;
  const isLabel = (cell: string): boolean => /^\p{L}/u.test(cell) && !looksNumeric(cell);
  while (skipped < last.length - 1 && leadsAll(first, skipped, (cell) => cell === '' || isLabel(cell)))
    skipped++;
  const { length } = cellsOf(first);
  let notes = 0;
  while (count - first > 1 && skipped + notes < length - 1 && leadsAll(first, length - 1 - notes, isLabel))
    notes++;
  return { first, skipped, width: Math.max(0, length - skipped - notes), notes };
}

function describeCell(cell: string, column: number, { decimal }: Dialect): string {
  if (cell === '') return `column ${column + 1} is empty. Write 0 for a zero.`;
  const problem = `${quote(cell)} in column ${column + 1} is not a number`;
  return /^[-+\d.,\s'’]+$/.test(cell) && /[.,\s'’]/.test(cell)
    ? `${problem} with the decimal mark "${decimal}". Use one decimal mark throughout, and no thousands separators.`
    : `${problem}. A text file holds one matrix of real numbers, with any title or header above it.`;
}

function doubts(rows: readonly string[], dialect: Dialect, decimal?: string): string[] {
  const example = rows.find((row) => row.includes(','))?.trim() ?? '';
  if (dialect.ambiguous) {
    const [reading, other] = dialect.decimal === ',' ? ['one number', '.'] : ['two numbers', ','];
    return [
      `Rows such as ${quote(example)} are read as ${reading}. If that is wrong, set the option "decimal" to "${other}".`,
    ];
  }
  const isGrouped = (number: string): boolean => /^[1-9]\d{0,2},\d{3}$/.test(number);
  if (decimal || !example || dialect.decimal === '.' || dialect.delimiter === ';') return [];
  if (!rows.every((row) => (row.match(/\d+,\d+/g) ?? []).every(isGrouped))) return [];
  throw new MorError(
    'invalid-file',
    `In ${quote(example)} the comma may be a decimal mark or may group thousands. Set the option "decimal" to ",", or save without separators.`,
  );
}
