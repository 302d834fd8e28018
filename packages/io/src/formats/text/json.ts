import { MorError } from '@mor/linalg';
import { type Budget, requireWithin } from '../../limits.js';
import {
  type DenseValue,
  elementCount,
  fromRowMajor,
  type NumericValue,
  structOf,
  type Value,
  type Variables,
} from '../../values.js';
import { sparseValue, storedEntries } from '../sparse-entries.js';
import { parseNumber } from './characters.js';

const FORMAT = 'mor';
const VERSION = 1;

/** Whether the text opens a JSON object or list; `[V]` opens a header row instead. */
export function isJson(text: string): boolean {
  return /^\s*(\{|\[\s*[-\d[\]{"])/.test(withoutPreamble(text));
}

/** The text from its first line that is neither blank nor a comment. */
function withoutPreamble(text: string): string {
  const start = text.search(/^(?![ \t]*(\/\/|#|%|$))/m);
  return text.slice(Math.max(start, 0));
}

/** Reads JSON. The members of an object are the variables; a bare list is one, called `name`. */
export function decodeJson(text: string, name: string, budget: Budget): Variables {
  const root = parse(withoutPreamble(text));
  if (isRecord(root) && root.format === FORMAT && (root.version ?? VERSION) !== VERSION) {
    throw new MorError(
      'unsupported-format',
      `The file has version ${JSON.stringify(root.version)} of mor's format, and this release reads version ${VERSION}. Update mor.`,
    );
  }
  const value = readValue(root, budget);
  return value.type === 'struct' ? value.elements[0] : new Map([[name, value]]);
}

function parse(text: string): unknown {
  // Nesting is checked first, since parsing builds every level.
  let depth = 0;
  for (const [bracket] of text.replace(/"[^"\\\n]*(?:\\.[^"\\\n]*)*"/g, '').matchAll(/[[\]{}]/g)) {
    requireWithin('nesting', (depth += '[{'.includes(bracket) ? 1 : -1));
  }
  try {
    // Python writes NaN and Infinity as bare words.
    return JSON.parse(text.replace(/(?<=[[,:]\s{0,80})(NaN|-?Infinity)(?=\s*[,\]}])/g, '"$1"'));
  } catch (cause) {
    const detail = JSON.stringify((cause as Error).message)
      .slice(1, -1)
      .replaceAll('\\"', '"');
    throw new MorError('invalid-file', `The file is not valid JSON, or is cut off: ${detail}.`, { cause });
  }
}

function isRecord(json: unknown): json is Record<string, unknown> {
  return typeof json === 'object' && json !== null && !Array.isArray(json);
}

function readValue(json: unknown, budget: Budget): Value {
  budget.spend('values', 1);
  if (json === null) return { type: 'dense', shape: [0, 0], re: new Float64Array() };
  const numeric = isRecord(json) ? readTagged(json, budget) : readArray(json, budget);
  if (numeric) return numeric;
  if (Array.isArray(json))
    return { type: 'cell', shape: [json.length], elements: json.map((item) => readValue(item, budget)) };
  if (!isRecord(json)) return { type: 'text', rows: [String(json)] };
  return structOf(new Map(Object.entries(json).map(([name, item]) => [name, readValue(item, budget)])));
}

/** A number, or lists of numbers nested to a regular shape. */
function readArray(json: unknown, budget: Budget): DenseValue | undefined {
  const shape: number[] = [];
  for (let level = json; Array.isArray(level); level = level[0]) shape.push(level.length);
  const isRegular = (item: unknown, axis: number): boolean =>
    axis === shape.length
      ? numberOf(item) !== undefined
      : Array.isArray(item) &&
        item.length === shape[axis] &&
        item.every((inner) => isRegular(inner, axis + 1));
  if (!isRegular(json, 0)) return undefined;
  const entries = new Float64Array(budget.reserve(shape));
  let filled = 0;
  const fill = (item: unknown): void => {
    if (Array.isArray(item)) item.forEach(fill);
    else entries[filled++] = numberOf(item) ?? NaN;
  };
  fill(json);
  return { type: 'dense', shape, re: fromRowMajor(entries, shape) };
}

/** JavaScript and MATLAB write NaN as null. */
function numberOf(json: unknown): number | undefined {
  if (typeof json === 'number' || typeof json === 'boolean') return Number(json);
  return typeof json === 'string' ? parseNumber(json.trim()) : json === null ? NaN : undefined;
}

/** The objects that stand for complex, sparse and empty arrays. */
function readTagged(json: Record<string, unknown>, budget: Budget): NumericValue | undefined {
  const keys = ['shape', 'rowIndices', 'columnIndices', 're', 'im'];
  if (!('re' in json) || !Object.keys(json).every((key) => keys.includes(key))) return undefined;
  const [size, rows, columns, re, im] = keys.map((key) => readArray(json[key], budget));
  if (size) requireWithin('nesting', size.re.length, 'An array');
  const shape = size ? [...size.re] : re?.shape;
  if (!re || !shape || ('im' in json && im?.re.length !== re.re.length)) return undefined;
  if (rows && columns)
    return sparseValue(
      shape,
      { rowIndices: rows.re, columnIndices: columns.re, re: re.re, im: im?.re },
      budget,
    );
  const fits = !rows && !columns && budget.reserve(shape) === re.re.length;
  return fits ? { type: 'dense', shape, re: re.re, im: im?.re } : undefined;
}

/** Writes our JSON: `format`, `version`, `kind`, then the variables, a matrix row to a line. */
export function encodeJson(variables: ReadonlyMap<string, NumericValue>, kind: string): string {
  const head = { format: FORMAT, version: VERSION, kind };
  const taken = Object.keys(head).find((name) => variables.has(name));
  if (taken)
    throw new MorError(
      'unsupported-format',
      `mor's JSON uses the name "${taken}" itself. Rename that variable, or write .mat or .npz.`,
    );
  const members = [
    ...Object.entries(head).map(([name, item]) => [name, JSON.stringify(item)]),
    ...[...variables].map(([name, value]) => [name, writeValue(value)]),
  ];
  return `{\n${members.map(([name, text]) => `  ${JSON.stringify(name)}: ${text}`).join(',\n')}\n}\n`;
}

function writeValue(value: NumericValue): string {
  const object = (members: Record<string, string | undefined>): string =>
    `{ ${Object.entries(members)
      .flatMap(([name, text]) => (text ? [`"${name}": ${text}`] : []))
      .join(', ')} }`;
  if (value.type === 'sparse') {
    const { pattern, columnIndices, re, im } = storedEntries(value);
    return object({
      shape: list(value.shape),
      rowIndices: list(pattern.rowIndices),
      columnIndices: list(columnIndices),
      re: list(re),
      im: im && list(im),
    });
  }
  if (value.re.length === 0) return object({ shape: list(value.shape), re: '[]' });
  const rows = (part: Float64Array): string =>
    nest(fromRowMajor(part, value.shape.toReversed()), value.shape, '  ');
  return value.im ? object({ re: rows(value.re), im: rows(value.im) }) : rows(value.re);
}

function nest(entries: Float64Array, shape: readonly number[], indent: string): string {
  if (shape.length < 2) return shape.length === 0 ? numberText(entries[0]) : list(entries);
  const size = elementCount(shape.slice(1));
  const items = Array.from({ length: shape[0] }, (_, i) =>
    nest(entries.subarray(i * size, (i + 1) * size), shape.slice(1), `${indent}  `),
  );
  return `[\n${items.map((item) => `${indent}  ${item}`).join(',\n')}\n${indent}]`;
}

function list(numbers: ArrayLike<number>): string {
  return `[${Array.from(numbers, numberText).join(', ')}]`;
}

function numberText(x: number): string {
  return Number.isFinite(x) ? String(x) : `"${x}"`;
}
