import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ComplexMatrix, MorError } from '@mor/linalg';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import type { Adapter, Method } from '../src/reproduce/adapter.js';
import type { JsonObject } from '../src/reproduce/case-file.js';
import { leading, unordered } from '../src/reproduce/compare.js';
import { main } from '../src/reproduce/main.js';
import { runCase } from '../src/reproduce/run.js';

function run(
  method: Method,
  expected: JsonObject,
  input: JsonObject = {},
  rules: Partial<Adapter> = {},
  data?: string,
) {
  const entry = { name: 'case', method: 'm', input, expected, source: 'test', rtol: 1e-3 };
  return runCase(entry, { methods: { m: method }, ...rules }, data);
}

const status = async (...args: Parameters<typeof run>) => (await run(...args)).status;

const refuse = () => {
  throw new MorError('singular', 'The pole is shared.');
};

describe('comparison', () => {
  it('scales rtol by the largest entry, or by each one', async () => {
    const method = () => ({ x: [100, 1.05] });
    expect(await status(method, { x: [100, 1] })).toBe('passed');
    expect(await status(method, { x: [100, 0.9] })).toBe('failed');
    expect(await status(method, { x: [100, 1] }, {}, { entrywise: true })).toBe('failed');
  });

  it('does not let a frequency widen the tolerance', async () => {
    const method: Method = (_, { omega }) => ({ response: { omega, re: [1.01] } });
    expect(await status(method, { response: { omega: [1000], re: [1.01] } })).toBe('passed');
    expect(await status(method, { response: { omega: [1000], re: [1] } })).toBe('failed');
  });

  it.each([
    [NaN, 1],
    [null, 0],
    [0, null],
    [1, true],
    [[1, 2], [1]],
    [{ a: 1 }, { a: 1, b: 2 }],
  ])('tells %j from %j', async (got, expected) => {
    expect(await status(() => ({ x: got }), { x: expected })).toBe('failed');
  });

  it('compares sets, leading values and complex matrices', async () => {
    const method = () => ({
      poles: unordered([
        { re: 1, im: 2 },
        { re: 3, im: 0 },
      ]),
      values: leading([3, 2, 1]),
      Z: new ComplexMatrix([[1]], [[2]]),
    });
    expect(
      await status(method, {
        poles: [
          [3, 0],
          [1, 2],
        ],
        values: [3, 2],
        Z: [[[1, 2]]],
      }),
    ).toBe('passed');
    expect(
      await status(method, {
        poles: [
          [3, 0],
          [3, 0],
        ],
      }),
    ).toBe('failed');
    expect(await status(method, { poles: [[3, 0]] })).toBe('failed');
    expect(await status(method, { values: [3, 2, 1, 1] })).toBe('failed');
  });
});

describe('verdicts', () => {
  it('fails on an unknown method, input or expected key', async () => {
    const method: Method = (input) => ({ x: input.object('plant').number('gain') });
    expect((await run(method, { x: 1 }, { plant: { gain: 1, lag: 2 } })).reason).toBe(
      'unknown input "plant.lag"',
    );
    expect((await run(method, { y: 1 }, { plant: { gain: 1 } })).reason).toBe('y: unknown expected key');
    expect((await run(method, { x: 1 }, { plant: { gain: '1' } })).reason).toMatch(/must be a number/);
    expect((await run(method, { x: 1 }, {}, { methods: {} })).reason).toMatch(/unknown method/);
  });

  it('accepts only a MorError with the right reason as a refusal', async () => {
    expect(await status(refuse, { error: 'pole' })).toBe('passed');
    expect(await status(() => ({ x: 1, error: refuse }), { error: 'pole', x: 1 })).toBe('passed');
    expect(await status(refuse, { error: 'pole' }, {}, { refusals: { pole: /zero/ } })).toBe('failed');
    expect(await status(() => ({}), { error: 'pole' })).toBe('failed');
    expect(await status((input) => ({ x: input.number('absent') }), { error: 'pole' })).toBe('failed');
  });

  it('skips a model file without a data folder, and fails if the folder lacks it', async () => {
    const method: Method = (input) => ({ x: input.path('model') });
    expect(await status(method, { x: 1 }, { model: 'models/none.mat' })).toBe('skipped');
    expect(await status(method, { x: 1 }, { model: 'models/none.mat' }, {}, tmpdir())).toBe('failed');
  });

  it('holds a disputed case to its corrected value', async () => {
    const disputes = [{ name: 'case', key: 'x', stated: 1, corrected: 2, evidence: 'By hand.' }];
    expect(await status(() => ({ x: 2 }), { x: 1 }, {}, { disputes })).toBe('skipped');
    expect(await status(() => ({ x: 3 }), { x: 1 }, {}, { disputes })).toBe('failed');
    expect(await status(() => ({ x: 2 }), { x: 5 }, {}, { disputes })).toBe('failed');
  });
});

it('counts a file that cannot be run as a failure', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'mor-cases-'));
  const log = vi.spyOn(console, 'log').mockImplementation(() => {});
  onTestFinished(() => {
    log.mockRestore();
    rmSync(folder, { recursive: true });
  });
  writeFileSync(join(folder, '010-empty.json'), '{"cases": []}');
  expect(await main([join(folder, '010-empty.json'), join(folder, 'absent.json')])).toBe(1);
  expect(log).toHaveBeenLastCalledWith('0 passed, 2 failed, 0 skipped');
});
