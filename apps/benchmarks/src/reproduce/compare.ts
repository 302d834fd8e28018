import { type Complex, ComplexMatrix, DenseMatrix } from '@mor/linalg';
import { isObject, type Json } from './case-file.js';

/** A computed value. Matrices are compared as lists of rows, complex numbers as `[re, im]`. */
export type Output =
  | null
  | boolean
  | number
  | string
  | Complex
  | DenseMatrix
  | ComplexMatrix
  | Float64Array
  | Float32Array
  | Aligned
  | readonly Output[]
  | { readonly [key: string]: Output };

/** A list that is put in line with the expected one before the two are compared. */
export class Aligned {
  constructor(
    readonly entries: Output,
    readonly align: (got: Json[], expected: Json[]) => Json[],
  ) {}
}

/** A descending list, of which a case states the first few. Values cut off as negligible count as zero. */
export function leading(values: readonly number[] | Float64Array): Aligned {
  return new Aligned(values, (got, expected) => expected.map((_, index) => got[index] ?? 0));
}

/** A set, such as poles: each expected entry meets the nearest computed one that is still free. */
export function unordered(values: readonly Output[] | Float64Array): Aligned {
  return new Aligned(values, (got, expected) => {
    if (got.length !== expected.length) return got;
    const free = [...got];
    return expected.map((target) => {
      const distances = free.map((candidate) => distance(candidate, target));
      return free.splice(Math.max(0, distances.indexOf(Math.min(...distances))), 1)[0];
    });
  });
}

/** An entry passes when |got − expected| ≤ rtol · size + atol. */
export interface Tolerance {
  rtol: number;
  atol: number;
  /** Whether `size` is that of the entry, or else the largest of its item. */
  entrywise: boolean;
}

/** Compares one expected item. `mismatch` describes the first entry that differs. */
export function compare(
  output: Output,
  expected: Json,
  tolerance: Tolerance,
): { got: Json; mismatch?: string } {
  const got = toJson(output, expected);
  const largest = numbersIn(expected).reduce((max, value) => Math.max(max, Math.abs(value)), 0);
  const allowed = (value: number): number =>
    tolerance.rtol * (tolerance.entrywise ? Math.abs(value) : largest) + tolerance.atol;
  return { got, mismatch: firstMismatch(got, expected, allowed, '') };
}

function firstMismatch(
  got: Json | undefined,
  expected: Json,
  allowed: (value: number) => number,
  path: string,
): string | undefined {
  const at = path && `at ${path}: `;
  if (typeof expected === 'number' && typeof got === 'number') {
    const difference = Math.abs(got - expected);
    if (difference <= allowed(expected)) return undefined;
    return `${at}${got} differs from ${expected} by ${difference.toPrecision(2)}; ${allowed(expected).toPrecision(2)} is allowed`;
  }
  if (Array.isArray(expected) && Array.isArray(got)) {
    if (got.length !== expected.length) return `${at}${got.length} entries instead of ${expected.length}`;
    return expected.map((entry, i) => firstMismatch(got[i], entry, allowed, `${path}[${i}]`)).find(Boolean);
  }
  if (isObject(expected) && isObject(got)) {
    return Object.entries(expected)
      .map(([key, entry]) => firstMismatch(got[key], entry, allowed, `${path}.${key}`))
      .find(Boolean);
  }
  return got === expected ? undefined : `${at}${abbreviate(got)} instead of ${abbreviate(expected)}`;
}

/** A value in at most about 60 characters. */
export function abbreviate(value: Json | undefined): string {
  if (value === undefined) return 'nothing';
  const round = (_: string, entry: unknown): unknown =>
    typeof entry !== 'number' ? entry : Number.isFinite(entry) ? Number(entry.toPrecision(7)) : String(entry);
  const text = JSON.stringify(value, round);
  return text.length > 60 ? `${text.slice(0, 57)}...` : text;
}

/** The numbers of an item, without the frequencies that merely label a response. */
function numbersIn(value: Json): number[] {
  if (typeof value === 'number') return [value];
  if (Array.isArray(value)) return value.flatMap(numbersIn);
  if (!isObject(value)) return [];
  return Object.entries(value).flatMap(([key, entry]) =>
    key === 'omega' || key === 'theta' ? [] : numbersIn(entry),
  );
}

function distance(a: Json, b: Json): number {
  const others = numbersIn(b);
  return Math.hypot(...numbersIn(a).map((value, index) => value - others[index]));
}

function toJson(output: Output, expected: Json | undefined): Json {
  if (output === null || typeof output !== 'object') return output;
  if (output instanceof Aligned) {
    const got = toJson(output.entries, expected);
    return Array.isArray(got) && Array.isArray(expected) ? output.align(got, expected) : got;
  }
  if (output instanceof DenseMatrix) return output.to2DArray();
  if (output instanceof ComplexMatrix)
    return output.re.to2DArray().map((row, i) => row.map((re, j) => [re, output.im.get(i, j)]));
  if (output instanceof Float64Array || output instanceof Float32Array) return Array.from(output);
  if (Array.isArray(output))
    return output.map((entry: Output, i) => toJson(entry, Array.isArray(expected) ? expected[i] : undefined));
  const fields = output as Record<string, Output>;
  if (typeof fields.re === 'number' && typeof fields.im === 'number' && !isObject(expected))
    return [fields.re, fields.im];
  return Object.fromEntries(
    Object.entries(fields).map(([key, entry]) => [
      key,
      toJson(entry, isObject(expected) ? expected[key] : undefined),
    ]),
  );
}
