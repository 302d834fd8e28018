import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { type Complex, DenseMatrix } from '@mor/linalg';
import { isObject, type Json, type JsonObject } from './case-file.js';

/** Thrown when a case needs a model file and no data folder was given. */
export class MissingData extends Error {}

/**
 * Typed access to the input of a case. A reader throws if its key is absent or of another type,
 * and the keys that nothing read fail the case. `null` counts as absent.
 */
export class Input {
  private readonly read = new Map<string, Input[]>();

  constructor(
    private readonly values: JsonObject,
    private readonly dataFolder?: string,
    private readonly prefix: string = '',
  ) {}

  has(key: string): boolean {
    if (this.values[key] === null) this.take(key);
    return Object.hasOwn(this.values, key) && this.values[key] !== null;
  }

  /** For a key that takes several forms. */
  kind(key: string): 'absent' | 'number' | 'string' | 'boolean' | 'list' | 'object' {
    if (!this.has(key)) return 'absent';
    const value = this.values[key];
    return Array.isArray(value) ? 'list' : (typeof value as 'number' | 'string' | 'boolean' | 'object');
  }

  /** How deeply the lists under a key are nested: 0 for a number, 2 for a matrix. */
  depth(key: string): number {
    const depthOf = (value: Json): number => (Array.isArray(value) ? 1 + depthOf(value[0]) : 0);
    return depthOf(this.values[key]);
  }

  /** `input.optional('tol', input.number)`: the value, or `undefined` where the key is absent. */
  optional<T>(key: string, reader: (this: Input, key: string) => T): T | undefined {
    return this.has(key) ? reader.call(this, key) : undefined;
  }

  number(key: string, fallback?: number): number {
    return this.typed(key, 'a number', (value) => typeof value === 'number', fallback);
  }

  boolean(key: string, fallback?: boolean): boolean {
    return this.typed(key, 'true or false', (value) => typeof value === 'boolean', fallback);
  }

  string(key: string, fallback?: string): string {
    return this.typed(key, 'a text', (value) => typeof value === 'string', fallback);
  }

  /** One of the listed texts. */
  choice<const T extends string>(key: string, choices: readonly T[], fallback?: NoInfer<T>): T {
    const allowed = (value: Json): boolean => choices.some((choice) => choice === value);
    return this.typed(key, `one of ${choices.join(', ')}`, allowed, fallback);
  }

  /** What the table lists under the given text; `fallback` is the text to use where the key is absent. */
  lookup<const T extends Record<string, unknown>>(
    key: string,
    table: T,
    fallback?: keyof T & string,
  ): T[keyof T] {
    return table[this.choice<keyof T & string>(key, Object.keys(table), fallback)];
  }

  numbers(key: string): number[] {
    return this.nested(key, 1, 'a list of numbers');
  }

  /** A pair such as a band or a window; `null` at the end means infinity. */
  interval(key: string): [number, number] {
    const isPair = (value: Json): boolean =>
      Array.isArray(value) && value.length === 2 && isNested([value[0], value[1] ?? 0], 1);
    const [start, end] = this.typed<[number, number | null]>(key, 'a pair of numbers', isPair);
    return [start, end ?? Infinity];
  }

  rows(key: string): number[][] {
    return this.nested(key, 2, 'a list of rows');
  }

  matrix(key: string): DenseMatrix {
    return DenseMatrix.from(this.rows(key), this.prefix + key);
  }

  matrices(key: string): DenseMatrix[] {
    const list = this.nested<number[][][]>(key, 3, 'a list of matrices');
    return list.map((rows) => DenseMatrix.from(rows, this.prefix + key));
  }

  /** A list of `[re, im]`. */
  complexes(key: string): Complex[] {
    return this.rows(key).map((pair) => this.toComplex(key, pair));
  }

  /** A list of lists of `[re, im]`. */
  complexRows(key: string): Complex[][] {
    const list = this.nested<number[][][]>(key, 3, 'a list of complex vectors');
    return list.map((row) => row.map((pair) => this.toComplex(key, pair)));
  }

  /** A nested object, whose own keys must all be read as well. */
  object(key: string): Input {
    return this.children(key, [this.typed(key, 'an object', isObject)])[0];
  }

  objects(key: string): Input[] {
    const isList = (value: Json): boolean => Array.isArray(value) && value.every(isObject);
    return this.children(key, this.typed(key, 'a list of objects', isList));
  }

  /** The file that the key names, inside the data folder. Without a data folder the case is skipped. */
  path(key: string): string {
    const name = this.string(key);
    if (this.dataFolder === undefined) throw new MissingData(`needs ${name}; give --data DIR`);
    const path = join(this.dataFolder, name);
    if (!existsSync(path)) throw new Error(`${path} does not exist.`);
    return path;
  }

  /** The keys, nested ones included, that no reader has asked for. */
  unread(): string[] {
    return Object.keys(this.values).flatMap(
      (key) => this.read.get(key)?.flatMap((child) => child.unread()) ?? [this.prefix + key],
    );
  }

  private take(key: string): Json {
    if (!this.read.has(key)) this.read.set(key, []);
    return this.values[key];
  }

  private typed<T>(key: string, type: string, fits: (value: Json) => boolean, fallback?: T): T {
    if (!this.has(key)) {
      if (fallback !== undefined) return fallback;
      throw new Error(`The input lacks "${this.prefix}${key}".`);
    }
    const value = this.take(key);
    if (!fits(value)) throw new Error(`The input "${this.prefix}${key}" must be ${type}.`);
    return structuredClone(value) as T;
  }

  private nested<T>(key: string, depth: number, type: string): T {
    return this.typed(key, type, (value) => isNested(value, depth));
  }

  private children(key: string, objects: JsonObject[]): Input[] {
    const known = this.read.get(key) ?? [];
    if (known.length === 0)
      known.push(...objects.map((values) => new Input(values, this.dataFolder, `${this.prefix}${key}.`)));
    return known;
  }

  private toComplex(key: string, pair: number[]): Complex {
    if (pair.length !== 2) throw new Error(`The input "${this.prefix}${key}" must hold pairs [re, im].`);
    return { re: pair[0], im: pair[1] };
  }
}

function isNested(value: Json, depth: number): boolean {
  if (depth === 0) return typeof value === 'number';
  return Array.isArray(value) && value.every((entry) => isNested(entry, depth - 1));
}
