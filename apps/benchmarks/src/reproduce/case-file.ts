import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export type Json = null | boolean | number | string | Json[] | JsonObject;

export interface JsonObject {
  [key: string]: Json;
}

/** One call of a method, with the values it must give. */
export interface Case {
  name: string;
  method: string;
  input: JsonObject;
  expected: JsonObject;
  /** Where the expected values come from. */
  source: string;
  rtol: number;
  atol?: number;
  note?: string;
}

export interface CaseFile {
  /** The file name, whose prefix tells the paper. */
  name: string;
  cases: Case[];
}

export function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** The case files of this repository. */
export function fixturePaths(): string[] {
  const folder = fileURLToPath(new URL('../../fixtures/', import.meta.url));
  return readdirSync(folder)
    .filter((name) => name.endsWith('.json'))
    .sort()
    .map((name) => join(folder, name));
}

/** Reads a case file; throws if it holds no cases or a case lacks a field. */
export function readCaseFile(path: string): CaseFile {
  const content: unknown = JSON.parse(readFileSync(path, 'utf8'));
  if (!isObject(content) || !Array.isArray(content.cases) || content.cases.length === 0)
    throw new Error('The file must hold { "cases": [...] } with at least one case.');
  return { name: basename(path), cases: content.cases.map(toCase) };
}

function toCase(entry: Json, index: number): Case {
  const wrong = (need: string): Error => new Error(`Case ${index + 1} needs ${need}.`);
  if (!isObject(entry)) throw wrong('to be an object');
  const { name, method, input, expected, source, rtol, atol = 0, note } = entry;
  if (typeof name !== 'string' || typeof method !== 'string' || typeof source !== 'string')
    throw wrong('the texts "name", "method" and "source"');
  if (!isObject(input)) throw wrong('an object "input"');
  if (!isObject(expected) || Object.keys(expected).length === 0) throw wrong('at least one "expected" value');
  if (typeof rtol !== 'number' || typeof atol !== 'number' || rtol < 0 || atol < 0)
    throw wrong('a number "rtol", and tolerances of 0 or more');
  return { name, method, input, expected, source, rtol, atol, ...(typeof note === 'string' && { note }) };
}
