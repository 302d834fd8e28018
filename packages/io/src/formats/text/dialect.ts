import { parseNumber } from './characters.js';

/** How a table is spelled. */
export interface Dialect {
  /** A space stands for any run of white space. */
  readonly delimiter: string;
  readonly decimal: '.' | ',';
  /** The text proves the decimal comma. */
  readonly provesComma: boolean;
  /** Every row reads like `1,5`: either one number or two. */
  readonly ambiguous: boolean;
}

/** Rows that are examined; they are taken from the end, where no title can be. */
const SAMPLE = 200;

/** Finds the delimiter and the decimal mark from the rows of a table, without their comments. */
export function detectDialect(rows: readonly string[], decimal?: '.' | ','): Dialect {
  const tail = rows.slice(-SAMPLE).map((row) => row.replace(/[\s;,|]+$/, ''));
  const numeric = tail.filter((row) =>
    row.split(/[\s;,|"']+/).every((word) => word === '' || parseNumber(word) !== undefined),
  );
  // With a label in every row, the last row stands for all.
  const sample = (numeric.length > 0 ? numeric : tail.slice(-1)).map((row) => row.trim());
  const bare = sample.map((row) => row.replace(/"[^"]*"/g, '0'));
  const has = (pattern: RegExp): boolean => bare.some((row) => pattern.test(row));
  const dialect = (delimiter: string, provesComma: boolean, ambiguous: boolean = false): Dialect => ({
    delimiter,
    decimal: decimal ?? (provesComma ? ',' : '.'),
    provesComma,
    ambiguous,
  });
  // Beside a decimal point, a comma inside a number is the fault to report.
  const hasPoint = sample.some((row) => /\.(\d\d?|\d{4,})(?![\d,.])/.test(row));
  const marked = [';', '|'].find((mark) => bare.some((row) => row.includes(mark)));
  const spaced = numeric.length > 0 ? has(/[\d.]\s+[-+−.\d]/) && !has(/,\s|\s,/) : has(/\t/);
  if (marked || spaced || !has(/,/)) {
    const delimiter = marked ?? (numeric.length === 0 && spaced ? '\t' : ' ');
    const hasComma =
      rows.some((row) => /\d,\d/.test(row) && !/[a-cf-z]/i.test(row)) ||
      sample.some((row) => /\d,\d/.test(row));
    return dialect(delimiter, hasComma && !hasPoint);
  }
  // One column with decimal commas, or columns between commas?
  if (
    !bare.every((row) => /^[-+−]?\d+(,\d+)?([ed][-+]?\d+)?$/i.test(row)) ||
    sample.some((row) => row.includes('"'))
  ) {
    return dialect(
      ',',
      !hasPoint && sample.some((row) => splitCells(row, ',').some((cell) => /^[-+−]?\d+,\d/.test(cell))),
    );
  }
  // No program writes the column 05, nor ends a row of comma-separated columns with a semicolon.
  const proven = has(/,0\d/) || rows.some((row) => /\d,\d+;\s*$/.test(row));
  if (decimal === ',' || (proven && !decimal)) return dialect(' ', proven);
  // Read as columns, these rows would differ in length.
  if (!decimal && has(/^[^,]+$/)) return { ...dialect(' ', false, true), decimal: ',' };
  const header = rows.at(-numeric.length - 1) ?? '';
  return dialect(',', false, !decimal && splitCells(header, ',').length !== 2);
}

/** The cells of a row, trimmed and unquoted, without the empty ones at its end. */
export function splitCells(row: string, delimiter: string): string[] {
  const cells = /["']/.test(row)
    ? splitQuoted(row, delimiter)
    : delimiter === ' '
      ? row.trim().split(/\s+/)
      : row.split(delimiter);
  for (let i = 0; i < cells.length; i++) cells[i] = cells[i].trim();
  while (cells.at(-1) === '') cells.pop();
  return cells;
}

function splitQuoted(row: string, delimiter: string): string[] {
  const cells = [''];
  for (const [token] of (delimiter === ' ' ? row.trim() : row).matchAll(/"[^"]*"|\t| +|[^]/g)) {
    if (delimiter === ' ' ? token.trim() === '' : token === delimiter) {
      if (delimiter !== ' ' || cells.at(-1) !== '') cells.push('');
    } else cells[cells.length - 1] += token.length > 1 && token[0] === '"' ? token.slice(1, -1) : token;
  }
  // Spreadsheets guard text as '1.5 or ="1.5".
  return cells.map((cell) => cell.trim().replace(/^'(.*?)'?$|^=(.*)$/, '$1$2'));
}
