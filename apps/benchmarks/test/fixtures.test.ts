import { describe, expect, it } from 'vitest';
import { findAdapter } from '../src/reproduce/adapter.js';
import { fixturePaths, readCaseFile } from '../src/reproduce/case-file.js';
import { runCase } from '../src/reproduce/run.js';

const data = process.env.MOR_REFERENCE_DATA || undefined;

describe.each(fixturePaths().map(readCaseFile))('$name', (file) => {
  it.for(file.cases)('$name', async (entry, { skip }) => {
    const { status, reason } = await runCase(entry, await findAdapter(file.name), data);
    skip(status === 'skipped', reason);
    expect(status, reason).toBe('passed');
  });
});

it('names the file that no adapter serves', async () => {
  await expect(findAdapter('999-unknown.json')).rejects.toThrow(/No adapter serves 999-unknown/);
});
