import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { SparseMatrix } from '@mor/linalg';
import { describe, expect, it } from 'vitest';
import type { Value } from '../src/index.js';
import { readModel, readVariables } from '../src/node/index.js';
import { rowsOf } from './support.js';

interface Expected {
  type: string;
  shape: number[];
  re?: number[][];
  im?: number[][];
  reColumnMajor?: number[];
  sparse?: boolean;
  rows?: string[];
  elements?: Expected[] | Record<string, Expected>[];
}

interface Catalogue {
  files: Record<string, { variables?: Record<string, Expected>; matrix?: Expected }>;
  models: Record<string, Record<'A' | 'B' | 'C' | 'D', number[][]> & { Ts?: number }>;
  saved: Record<string, { model: string; rtol: number }>;
}

const root = process.env.MOR_REFERENCE_DATA ?? '';
const catalogue: Catalogue = root
  ? JSON.parse(readFileSync(join(root, 'formats/expected.json'), 'utf8'))
  : { files: { 'the samples': {} }, models: {}, saved: { 'the saved models': { model: '', rtol: 0 } } };

const columnMajor = (rows: number[][]): number[] =>
  (rows[0] ?? []).flatMap((_, j) => rows.map((row) => row[j] + 0));

function expectValue(value: Value | undefined, expected: Expected): void {
  if (expected.type === 'char') return expect(value).toEqual({ type: 'text', rows: expected.rows });
  expect(value).toMatchObject({
    type: expected.type === 'numeric' ? (expected.sparse ? 'sparse' : 'dense') : expected.type,
    shape: expected.shape,
  });
  if (value?.type === 'cell')
    value.elements.forEach((element, k) => expectValue(element, expected.elements?.[k] as Expected));
  if (value?.type === 'struct')
    value.elements.forEach((fields, k) =>
      expectFields(fields, expected.elements?.[k] as Record<string, Expected>),
    );
  if (value?.type !== 'dense' && value?.type !== 'sparse') return;
  const [re, im] = [value.re, value.im].map(
    (part) => part && [...(part instanceof SparseMatrix ? part.toDense().data : part)].map((x) => x + 0),
  );
  expect(re).toEqual(expected.reColumnMajor ?? columnMajor(expected.re ?? []));
  expect(im).toEqual(expected.im && columnMajor(expected.im));
}

function expectFields(fields: ReadonlyMap<string, Value>, expected: Record<string, Expected>): void {
  expect([...fields.keys()].sort()).toEqual(Object.keys(expected).sort());
  for (const [name, value] of fields) expectValue(value, expected[name]);
}

describe.skipIf(!root)('files written by other programs', () => {
  it.each(Object.entries(catalogue.files))('reads %s', async (name, expected) => {
    const { variables } = await readVariables(join(root, 'formats', name));
    if (expected.matrix) expectValue([...variables.values()][0], expected.matrix);
    else expectFields(variables, expected.variables ?? {});
  });

  it.each(Object.entries(catalogue.saved))('reads the model in %s', async (name, { model, rtol }) => {
    const warnings: string[] = [];
    const system = await readModel(join(root, 'formats', name), { onWarning: (text) => warnings.push(text) });
    const expected = catalogue.models[model];
    for (const letter of ['A', 'B', 'C', 'D'] as const) {
      expect([system[letter].rows, system[letter].columns]).toEqual([
        expected[letter].length,
        expected[letter][0].length,
      ]);
      const wanted = expected[letter].flat();
      rowsOf(system[letter])
        .flat()
        .forEach((entry, k) =>
          expect(Math.abs(entry - wanted[k])).toBeLessThanOrEqual(rtol * Math.abs(wanted[k])),
        );
    }
    const { Ts = 0 } = expected;
    expect(Math.abs(system.sampleTime - Ts)).toBeLessThanOrEqual(rtol * Ts);
    expect([system.E, warnings]).toEqual([undefined, []]);
  });

  it.each([
    ['build', 48, 1, 1],
    ['CDplayer', 120, 2, 2],
    ['heat-cont', 200, 1, 1],
    ['iss', 270, 3, 3],
    ['beam', 348, 1, 1],
    ['fom', 1006, 1, 1],
    ['rail_20209', 20209, 7, 6],
  ])('reads the benchmark model %s', async (name, states, inputs, outputs) => {
    const system = await readModel(join(root, `models/${name}.mat`), { onWarning: expect.unreachable });
    expect(system).toMatchObject({ states, inputs, outputs, sampleTime: 0, A: expect.any(SparseMatrix) });
    expect(system.E !== undefined).toBe(name.startsWith('rail'));
  });
});
