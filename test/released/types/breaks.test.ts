// The comparison of declarations, on a small library that is changed in one way at a time.
import { mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { type TypeBreaks, typeBreaks } from './breaks.js';
import { snapshotOf } from './snapshot.js';

const library = `
  declare class Grid { private cells; size: number; constructor(size: number | string); at(key: number | string): number; }
  interface Gap { readonly absolute: number }
  interface Options { readonly norm?: 'h2' | 'hinf'; readonly quick?: boolean; readonly onStep?: (step: Step) => void }
  interface Step { readonly count: number }
  interface Result<Model> { readonly model: Model; readonly gaps: readonly Gap[]; readonly notes?: Note[]; again(to: number | Grid): void }
  interface Note { readonly text: string; readonly line?: number }
  type Label = string;
  declare function shrink<Model extends Grid | string>(model: Model, options?: Options): Result<Model>;
  declare function describe(gap: Gap, grid: Grid, digits?: number): string;
  declare const limit: number;
  export { Grid, type Gap, type Label, type Options, type Result, describe, limit, shrink };
`;

type Change = readonly [what: string, from: string, to: string];

const harmless: Change[] = [
  ['no change', '', ''],
  ['a new export', 'export {', 'declare const extra: 1; export { extra,'],
  ['a new option', 'readonly quick?', 'readonly extra?: number; readonly quick?'],
  ['a new choice of an option', "'h2' |", "'h2' | 'hankel' |"],
  ['a new field of a result', 'readonly model:', 'readonly extra: number; readonly model:'],
  ['a new field for a callback', 'readonly count:', 'readonly extra: number; readonly count:'],
  ['a new optional parameter', 'digits?: number', 'digits?: number, extra?: number'],
  ['a wider parameter', 'gap: Gap,', 'gap: Gap | number,'],
  ['a new overload', 'declare const limit', 'declare function describe(): 1; declare const limit'],
  ['other private members and a new method', 'private cells;', 'private rows; extra(): void;'],
];

const breaking: [...Change, fault: string][] = [
  ['a renamed type', 'type Label,', 'type Label as Name,', 'Label is gone'],
  ['another type under the name', 'Label = string', 'Label = number', 'Label was string, but is number'],
  ['a new type parameter', 'type Label =', 'type Label<T> =', 'Label takes other type arguments'],
  ['a removed field', 'readonly model: Model;', '', 'shrink().model is gone'],
  ['a removed optional field', '; readonly line?: number', '', 'shrink().notes[].line is gone'],
  ['a field made optional', 'readonly text:', 'readonly text?:', 'shrink().notes[].text was string'],
  ['a removed option', 'readonly quick?: boolean;', '', 'shrink(options).quick is gone'],
  ['a removed choice', "'h2' | ", '', 'shrink(options).norm took'],
  ['an option made required', 'quick?:', 'quick:', 'shrink(options).quick took'],
  [
    'a new field of an input',
    'absolute: number',
    'absolute: number; at: 1',
    'describe(gap).at is new and required',
  ],
  ['less for a callback', 'count: number', 'count?: number', 'shrink(options).onStep(step).count was number'],
  ['a removed parameter', ', digits?: number', '', 'describe(digits) is gone'],
  [
    'a parameter made required',
    'digits?: number',
    'digits: number | undefined',
    'describe(digits) is now required',
  ],
  ['a narrower parameter', 'digits?: number', 'digits?: 3', 'describe(digits) took'],
  ['a narrower constraint', 'extends Grid | string', 'extends Grid', 'shrink<Model> took'],
  ['a narrower method of a result', 'to: number | Grid', 'to: Grid', 'shrink().again(to) took'],
  ['a narrower method of a class', 'key: number | string', 'key: number', '.at(key) took'],
  ['a narrower constructor', 'size: number | string', 'size: number', 'Grid(size) took'],
  ['a member made private', 'size: number;', 'private size;', 'Grid'],
  ['a member made read-only', 'size: number;', 'readonly size: number;', '.size is now read-only'],
  ['a wider result', '): string', '): string | null', 'describe() was string'],
  ['a generic result that forgets its type', 'Result<Model>;', 'Result<Grid | string>;', 'shrink was'],
  ['a constant of another type', 'limit: number', 'limit: string', 'limit was number, but is string'],
];

let folder: string;
let found: TypeBreaks;

// Each change is an entry point of its own, so that one compilation serves them all.
beforeAll(() => {
  folder = realpathSync(mkdtempSync(join(tmpdir(), 'mor-types-')));
  const changes = [...harmless, ...breaking];
  const entries = changes.map(([name], k) => ({ name, types: join(folder, `${k}.d.ts`) }));
  for (const { types } of entries) writeFileSync(types, library);
  const snapshot = snapshotOf(entries);
  changes.forEach(([, from, to], k) => writeFileSync(entries[k].types, library.replace(from, to)));
  found = typeBreaks(snapshot, entries);
});
afterAll(() => rmSync(folder, { recursive: true }));

it.each(harmless)('passes %s', (what, from) => {
  expect(library).toContain(from);
  expect([...found.errors, ...found.byEntry[what]]).toEqual([]);
});

it.each(breaking)('finds %s', (what, _from, _to, fault) => {
  expect(found.byEntry[what]).toContainEqual(expect.stringContaining(fault));
});
