import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { closureOf, emptyProject, type Package, packages, root, run } from './workspace.js';

const tarballs = mkdtempSync(join(tmpdir(), 'mor-tarballs-'));
const tarballOf = ({ name, version }: Package) =>
  join(tarballs, `${name.slice(1).replace('/', '-')}-${version}.tgz`);

beforeAll(() => run(root, 'pnpm', '--filter', './packages/*', 'pack', '--pack-destination', tarballs));
afterAll(() => rmSync(tarballs, { recursive: true, force: true }));

async function install(...sources: string[]): Promise<string> {
  const project = emptyProject();
  await run(project, 'npm', 'install', '--no-audit', '--no-fund', ...sources);
  return project;
}

/** Installs one package with its dependencies and nothing else, then type-checks and runs a program. */
async function runProgram(name: string, program: string): Promise<unknown> {
  const project = await install(...closureOf(name).map(tarballOf));
  expect(readdirSync(join(project, 'node_modules/@mor'))).toHaveLength(closureOf(name).length);
  for (const file of ['main.js', 'main.ts']) writeFileSync(join(project, file), program);
  await run(project, 'tsc', '--strict', '--noEmit', '--module', 'nodenext', '--target', 'es2022', 'main.ts');
  return JSON.parse(await run(project, 'node', 'main.js'));
}

async function expectWorkingCommand(project: string): Promise<void> {
  const mor = (...args: string[]) => run(project, join(project, 'node_modules/.bin/mor'), ...args);
  const result = JSON.parse(
    await mor(
      'reduce',
      'example:penzl',
      '--order',
      '12',
      '-o',
      'small.mat',
      '--report',
      'report.html',
      '--json',
    ),
  );
  expect(result).toMatchObject({ order: 12, stable: true });
  expect(result.error.relative).toBeLessThan(1e-3);
  expect(JSON.parse(await mor('info', 'small.mat', '--json'))).toMatchObject({ states: 12 });
  expect(readFileSync(join(project, 'report.html'), 'utf8')).toContain('<svg');
  await mor(...'fopid --kp 1 --ki 1 --kd 0.1 --lambda 0.8 --mu 0.5 --ts 0.01 --order 10 -o pid.c'.split(' '));
  expect(existsSync(join(project, 'pid.c'))).toBe(true);
  expect((await mor('--version')).trim()).toBe(closureOf('@mor/cli')[0].version);
}

describe.each(packages)('$name', (each) => {
  it('passes publint, as packed', async () => {
    expect(await run(root, 'publint', 'run', tarballOf(each), '--strict')).not.toMatch(/warnings|errors/i);
    expect(each.sideEffects).toBe(false);
  });

  it('declares exactly the packages that it imports', () => {
    const source = join(each.folder, 'src');
    const files = readdirSync(source, { recursive: true, encoding: 'utf8' }).filter((file) =>
      file.endsWith('.ts'),
    );
    const specifier = /(?:from|import\()\s*'((?:@[\w-]+\/)?[\w-]+)[/']/g;
    const imported = files.flatMap((file) =>
      [...readFileSync(join(source, file), 'utf8').matchAll(specifier)].map((match) => match[1]),
    );
    expect([...new Set(imported)].sort()).toEqual(Object.keys(each.dependencies ?? {}).sort());
  });
});

describe('in an empty project', () => {
  it('@mor/fopid designs and runs a controller', async () => {
    const program = `
      import { firbt } from '@mor/fopid';
      import { createController } from '@mor/fopid/runtime';
      const design = firbt({ kp: 1, ki: 1, kd: 0.1, lambda: 0.8, mu: 0.5, sampleTime: 0.01, length: 1000, order: 10 });
      console.log(createController(design.coefficients).step(1) / design.model.D.get(0, 0));`;
    expect(await runProgram('@mor/fopid', program)).toBeCloseTo(1, 10);
  });

  it('@mor/balanced truncates a model', async () => {
    const program = `
      import { balancedTruncation } from '@mor/balanced';
      import { modelError, penzlModel } from '@mor/lti';
      const { model, errorBound } = balancedTruncation(penzlModel(), { order: 12 });
      console.log(modelError(penzlModel(), model).absolute / (errorBound ?? 0));`;
    expect(await runProgram('@mor/balanced', program)).toBeLessThanOrEqual(1 + 1e-6);
  });

  it('@mor/cli gives the command', async () => {
    await expectWorkingCommand(await install(...closureOf('@mor/cli').map(tarballOf)));
  });

  it('the git repository gives the command', async () => {
    await expectWorkingCommand(await install(`git+${pathToFileURL(root)}`));
  });
});
