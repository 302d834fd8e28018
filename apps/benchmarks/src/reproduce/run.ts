import { basename } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { MorError } from '@mor/linalg';
import { type Adapter, findAdapter, type Outputs } from './adapter.js';
import { type Case, isObject, type Json, readCaseFile } from './case-file.js';
import { compare } from './compare.js';
import { Input, MissingData } from './input.js';

/** One expected item beside the computed one. */
export interface Check {
  key: string;
  expected: Json;
  got: Json;
  /** Why the item fails; absent if it passes. */
  mismatch?: string;
  /** Why the expected value is wrong. `got` was then compared with the corrected one. */
  dispute?: string;
}

export interface CaseResult {
  file: string;
  name: string;
  method: string;
  source: string;
  status: 'passed' | 'failed' | 'skipped';
  /** Why the case failed or was skipped. */
  reason?: string;
  checks: Check[];
}

export interface RunOptions {
  /** The folder that holds `models/`. Without it, the cases that need a model file are skipped. */
  data?: string;
  /** Runs only the cases whose name or method contains this text. */
  only?: string;
}

type Verdict = Pick<CaseResult, 'status' | 'reason' | 'checks'>;

/** Runs case files and yields each result as it comes. A file that cannot be run yields one failure. */
export async function* reproduce(paths: string[], options: RunOptions = {}): AsyncGenerator<CaseResult> {
  const { only = '' } = options;
  for (const path of paths) {
    const file = basename(path);
    try {
      const { cases } = readCaseFile(path);
      const adapter = await findAdapter(file);
      for (const entry of cases) {
        const { name, method, source } = entry;
        if (name.includes(only) || method.includes(only))
          yield { file, name, method, source, ...(await runCase(entry, adapter, options.data)) };
      }
    } catch (error) {
      yield { file, name: 'the whole file', method: '', source: path, ...failure(error) };
    }
  }
}

/** Runs one case. Whatever goes wrong is part of the verdict. */
export async function runCase(entry: Case, adapter: Adapter, data?: string): Promise<Verdict> {
  const checks: Check[] = [];
  const input = new Input(entry.input, data);
  try {
    const outputs = await callMethod(entry, adapter, input);
    for (const key of Object.keys(entry.expected)) checks.push(await checkItem(entry, adapter, outputs, key));
  } catch (error) {
    return error instanceof MissingData
      ? { status: 'skipped', reason: error.message, checks }
      : failure(error);
  }

  const problems = [
    ...input.unread().map((key) => `unknown input "${key}"`),
    ...checks.flatMap(({ key, mismatch }) => (mismatch ? [`${key}: ${mismatch}`] : [])),
  ];
  if (problems.length > 0) return { status: 'failed', reason: problems.join('; '), checks };
  const disputes = checks.flatMap(({ key, dispute }) =>
    dispute ? [`the stated ${key} is wrong: ${dispute}`] : [],
  );
  if (disputes.length > 0) return { status: 'skipped', reason: disputes.join('; '), checks };
  return { status: 'passed', checks };
}

function failure(error: unknown): Verdict {
  return { status: 'failed', reason: error instanceof Error ? error.message : String(error), checks: [] };
}

async function callMethod({ method, expected }: Case, { methods }: Adapter, input: Input): Promise<Outputs> {
  if (!Object.hasOwn(methods, method))
    throw new Error(`unknown method "${method}"; this paper has ${Object.keys(methods).join(', ')}`);
  const points = { omega: valuesUnder('omega', expected), theta: valuesUnder('theta', expected) };
  try {
    return await methods[method](input, points);
  } catch (error) {
    if (typeof expected.error !== 'string') throw error;
    return { error: () => Promise.reject(error) };
  }
}

function valuesUnder(name: string, value: Json): number[] {
  if (Array.isArray(value)) return value.flatMap((entry) => valuesUnder(name, entry));
  if (!isObject(value)) return [];
  if (name in value) return [value[name]].flat().filter((entry) => typeof entry === 'number');
  return Object.values(value).flatMap((entry) => valuesUnder(name, entry));
}

async function checkItem(entry: Case, adapter: Adapter, outputs: Outputs, key: string): Promise<Check> {
  const expected = entry.expected[key];
  const output = Object.hasOwn(outputs, key) ? outputs[key] : undefined;
  if (key === 'error' && typeof expected === 'string')
    return { key, expected, ...(await checkRefusal(output, adapter.refusals?.[expected])) };
  if (output === undefined) return { key, expected, got: null, mismatch: 'unknown expected key' };

  const value = typeof output === 'function' ? await output() : output;
  const tolerance = { rtol: entry.rtol, atol: entry.atol ?? 0, entrywise: adapter.entrywise ?? false };
  const dispute = adapter.disputes?.find(
    (candidate) =>
      candidate.name === entry.name && candidate.key === key && isDeepStrictEqual(candidate.stated, expected),
  );
  if (!dispute) return { key, expected, ...compare(value, expected, tolerance) };
  return { key, expected, ...compare(value, dispute.corrected, tolerance), dispute: dispute.evidence };
}

async function checkRefusal(
  attempt?: Outputs[string],
  pattern?: RegExp,
): Promise<Pick<Check, 'got' | 'mismatch'>> {
  try {
    if (typeof attempt === 'function') await attempt();
    return { got: null, mismatch: 'the call was not refused' };
  } catch (error) {
    if (!(error instanceof MorError)) throw error;
    const fits = pattern?.test(error.message) ?? true;
    return {
      got: error.message,
      mismatch: fits ? undefined : `refused for another reason: ${error.message}`,
    };
  }
}
