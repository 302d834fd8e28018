import { type Budget, damaged, requireValidShape } from '../../limits.js';
import type { NumericValue } from '../../values.js';
import { sparseValue } from '../sparse-entries.js';
import { lineError, Lines, quote } from './characters.js';

const MARK = /%MatrixMarket\b/i;
const BANNER =
  /^%+MatrixMarket\s+matrix\s+(coordinate|array)\s+(real|double|integer|unsigned-integer|complex|pattern)\s+(general|symmetric|skew-symmetric|hermitian)$/i;

/** The signs that the real and imaginary parts take in the mirrored entry. */
const mirrorSigns: Partial<Record<string, [number, number]>> = {
  symmetric: [1, 1],
  'skew-symmetric': [-1, -1],
  hermitian: [1, -1],
};

/** Whether the text has the Matrix Market banner near its start; without one, its entries would pass for a table. */
export function isMatrixMarket(text: string): boolean {
  return MARK.test(text.slice(0, 4096));
}

/** Reads a Matrix Market file: a coordinate file as a sparse matrix, an array file as a dense one. */
export function decodeMatrixMarket(text: string, budget: Budget): NumericValue {
  const lines = new Lines(text);
  let banner = '';
  while (!MARK.test(banner) && lines.remaining > 0) banner = lines.next() ?? '';
  const [, layout, field, symmetry] = BANNER.exec(banner.toLowerCase()) ?? [];
  if (!layout)
    throw lineError(
      lines.number,
      `the banner should read like "%%MatrixMarket matrix coordinate real general".`,
    );
  const coordinate = layout === 'coordinate';
  const [rows, columns, declared] = nextNumbers(lines, coordinate ? 3 : 2, 'the size');
  requireValidShape([rows, columns]);
  const signs = mirrorSigns[symmetry];
  if (signs && rows !== columns)
    throw lineError(lines.number, `a ${symmetry} matrix cannot be ${rows} x ${columns}.`);
  const width = field === 'complex' ? 2 : field === 'pattern' && coordinate ? 0 : 1;
  const result = coordinate
    ? readCoordinates(lines, [rows, columns], declared, width, signs, budget)
    : readArray(lines, [rows, columns], width, signs, budget);
  if (nextLine(lines) !== undefined)
    throw lineError(lines.number, 'there are more entries than the size line announces.');
  return result;
}

function nextLine(lines: Lines): string | undefined {
  let line;
  while ((line = lines.next())?.startsWith('%'));
  return line;
}

function nextNumbers(lines: Lines, count: number, what: string = 'an entry'): number[] {
  const line = nextLine(lines);
  if (line === undefined) throw damaged(`it ends at line ${lines.number}, where ${what} should follow`);
  const words = line.split(/\s+/);
  if (words.length !== count)
    throw lineError(lines.number, `${what} needs ${count} numbers, but the line is ${quote(line)}.`);
  return words.map((word) => lines.parse(word));
}

function requireRoom(lines: Lines, count: number): void {
  if (Number.isInteger(count) && count >= 0 && count <= lines.remaining) return;
  throw damaged(`${count} entries are announced, but only ${lines.remaining} characters follow`);
}

function readCoordinates(
  lines: Lines,
  shape: number[],
  count: number,
  width: number,
  signs: [number, number] | undefined,
  budget: Budget,
): NumericValue {
  budget.spend('entries', count > 0 ? count : 0);
  requireRoom(lines, count);
  const lists = Array.from(
    { length: width === 2 ? 4 : 3 },
    () => new Float64Array(signs ? 2 * count : count),
  );
  let used = 0;
  const add = (...entry: number[]): void => {
    for (let k = 0; k < lists.length; k++) lists[k][used] = entry[k];
    used++;
  };
  let triangle = 0;
  for (let p = 0; p < count; p++) {
    const [i, j, re = 1, im] = nextNumbers(lines, 2 + width);
    if (!(i >= 1 && i <= shape[0] && j >= 1 && j <= shape[1])) {
      throw lineError(
        lines.number,
        `entry (${i}, ${j}) lies outside the ${shape.join(' x ')} matrix; indices count from 1.`,
      );
    }
    add(i, j, re, im);
    if (!signs || i === j) continue;
    if ((triangle ||= Math.sign(i - j)) !== Math.sign(i - j)) {
      throw lineError(
        lines.number,
        'a symmetric file must hold one triangle only. If it lists every entry, write "general" in line 1.',
      );
    }
    add(j, i, signs[0] * re, signs[1] * im);
  }
  const [rowIndices, columnIndices, re, im] = lists.map((list) => list.subarray(0, used));
  return sparseValue(shape, { rowIndices, columnIndices, re, im }, budget, 1);
}

function readArray(
  lines: Lines,
  shape: number[],
  width: number,
  signs: [number, number] | undefined,
  budget: Budget,
): NumericValue {
  const [rows, columns] = shape;
  const size = budget.reserve(shape);
  // A skew-symmetric file leaves out the diagonal too.
  const firstRow = (j: number): number => (signs ? j + Number(signs[0] < 0) : 0);
  requireRoom(lines, signs ? (rows * (rows - 1)) / 2 : size);
  const parts = Array.from({ length: width }, () => new Float64Array(size));
  for (let j = 0; j < columns; j++) {
    for (let i = firstRow(j); i < rows; i++) {
      nextNumbers(lines, width).forEach((entry, k) => {
        if (signs) parts[k][j + i * rows] = signs[k] * entry;
        parts[k][i + j * rows] = entry;
      });
    }
  }
  return { type: 'dense', shape, re: parts[0], im: parts[1] };
}
