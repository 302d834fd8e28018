import { execFile } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { onTestFinished } from 'vitest';

export const root = join(import.meta.dirname, '../..');

export interface Package {
  name: string;
  version: string;
  folder: string;
  sideEffects: unknown;
  dependencies?: Record<string, string>;
}

export const packages: Package[] = readdirSync(join(root, 'packages')).map((name) => {
  const folder = join(root, 'packages', name);
  return { ...JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')), folder };
});

/** The package with every package of the workspace that it needs. */
export function closureOf(name: string): Package[] {
  const found = packages.find((each) => each.name === name);
  return found ? [...new Set([found, ...Object.keys(found.dependencies ?? {}).flatMap(closureOf)])] : [];
}

/** Runs a command as a user would, without the settings that pnpm hands to its scripts, and returns its output. */
export async function run(cwd: string, command: string, ...args: string[]): Promise<string> {
  const inherited =
    /^(npm_(package|lifecycle|command|execpath|config_(user_agent|frozen|verify|_jsr))|NODE_PATH$)/;
  const env = Object.fromEntries(Object.entries(process.env).filter(([key]) => !inherited.test(key)));
  return (await promisify(execFile)(command, args, { cwd, env })).stdout;
}

/** An empty npm project outside the checkout, removed when the test ends. */
export function emptyProject(): string {
  const folder = mkdtempSync(join(tmpdir(), 'mor-project-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  writeFileSync(join(folder, 'package.json'), '{ "private": true, "type": "module" }');
  return folder;
}
