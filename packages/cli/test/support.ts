import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, expect } from 'vitest';
import { run } from '../src/index.js';

export const binary = fileURLToPath(new URL('../bin/mor.js', import.meta.url));

const data = process.env.MOR_REFERENCE_DATA;
export const folderOfModels = data && resolve(data, 'models');

export const installed = (tool: string): boolean => spawnSync(tool, ['--version']).status === 0;

/** A command line, in a folder of its own for which `~` stands. */
export function workspace() {
  const folder = mkdtempSync(join(tmpdir(), 'mor-cli-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  const path = (name: string): string => join(folder, name);

  async function mor(line: string | string[], columns?: number) {
    const streams = { stdout: '', stderr: '' };
    const words = typeof line === 'string' ? line.split(' ').filter(Boolean) : line;
    const code = await run(
      words.map((word) => (word.startsWith('~/') ? path(word.slice(2)) : word)),
      { stdout: (text) => (streams.stdout += text), stderr: (text) => (streams.stderr += text), columns },
    );
    return { code, ...streams };
  }

  async function json(line: string | string[]) {
    const { code, stdout, stderr } = await mor(
      typeof line === 'string' ? `${line} --json` : [...line, '--json'],
    );
    expect(code, stderr).toBe(0);
    return JSON.parse(stdout);
  }

  function write(name: string, contents: string | Uint8Array | object): void {
    const raw = typeof contents === 'string' || contents instanceof Uint8Array;
    writeFileSync(path(name), raw ? contents : JSON.stringify(contents));
  }

  return { folder, path, mor, json, write };
}

export const diagonal = (...poles: number[]): object => ({
  A: poles.map((pole, i) => poles.map((_, j) => (i === j ? pole : 0))),
  B: poles.map(() => [1]),
  C: [poles.map(() => 1)],
});
