import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { decodeModel, encodeModel, encodeVariables } from '@mor/io';
import { heat2d, massSpringDamper, modelError, type StateSpace } from '@mor/lti';
import { examples, reduce } from '@mor/reduce';
import type { Page } from 'playwright-core';
import { expect, it, onTestFinished } from 'vitest';
import { downloaded, drop, fact, useSite } from './site';

const open = useSite();
const here = (path: string): string => fileURLToPath(new URL(path, import.meta.url));
const cli = here('../../../packages/cli/bin/mor.js');

const data = process.env.MOR_REFERENCE_DATA;
const system = massSpringDamper({ masses: 20 });
const mat = encodeModel(system, 'mat');

/** A folder with the files, from which the packages can be imported. */
function folderWith(files: Record<string, string | Uint8Array>): string {
  const folder = mkdtempSync(here('../generated/test-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return folder;
}

/** Equal but for rounding: the elementary functions of the browser and of Node differ in the last bit. */
async function expectSameModel(bytes: Uint8Array, expected: StateSpace): Promise<void> {
  const { model } = await decodeModel(bytes);
  expect(model.states).toBe(expected.states);
  expect(modelError(expected, model).relative).toBeLessThan(1e-9);
}

const listing = async (page: Page, language: string): Promise<string> =>
  (await page.locator(`pre.language-${language} .token-line`).allTextContents()).join('\n');

it("reduces a dropped .mat to the library's result, as do the code and the command that it shows", async () => {
  const name = "my plant's.mat";
  const page = await open('/playground/');
  await drop(page, { [name]: mat });
  await page.getByLabel('What matters').selectOption('band');
  await page.getByLabel('From (rad/s)').fill('0.1');
  await page.getByLabel('To (rad/s)').fill('2');
  await page.getByLabel('To (rad/s)').press('Enter');
  await page.getByLabel('Order').press('ArrowLeft');
  await expect.poll(() => fact(page, 'States')).toBe('40 → 7');

  const expected = reduce(system, { order: 7, band: [0.1, 2], effort: 'low' });
  expect(await fact(page, 'Method')).toBe(expected.method);
  expect(Number(await fact(page, 'Relative H2 error')) / expected.error.relative).toBeCloseTo(1, 1);
  await expect.poll(() => page.locator('[data-figure] > svg').count()).toBe(3);
  await expectSameModel(await downloaded(page, 'Download reduced.mat'), expected.model);

  const command = (await listing(page, 'bash')).replace('mor', `"${process.execPath}" "${cli}"`);
  for (const script of [`"${process.execPath}" code.mjs`, command]) {
    const cwd = folderWith({ [name]: mat, 'code.mjs': await listing(page, 'js') });
    execFileSync('sh', ['-c', script], { cwd, stdio: 'pipe' });
    await expectSameModel(readFileSync(join(cwd, 'reduced.mat')), expected.model);
  }
});

it('reads a file for each matrix', async () => {
  const page = await open('/playground/');
  const texts = { 'A.csv': '-1,0,0\n0,-2,0\n0,0,-5', 'B.csv': '1\n1\n1', 'C.csv': '1,1,1' };
  const files = Object.entries(texts).map(([name, text]) => ({
    name,
    mimeType: 'text/csv',
    buffer: Buffer.from(text),
  }));
  await page.getByLabel('Drop or choose a model').setInputFiles(files);
  await expect.poll(() => fact(page, 'States')).toBe('3 → 3');
});

it('asks for the names of unknown matrices, and takes them', async () => {
  const page = await open('/playground/');
  await drop(page, { 'own.mat': encodeVariables({ F: [[-1]], G: [[1]], H: [[2]] }, 'mat') });
  expect(await page.locator('main').getByRole('alert').innerText()).toMatch(
    /^own.mat: There is no model.*names/,
  );
  await page.getByText('Options for the file').press('Enter');
  await page.getByLabel('Names').fill('A=F, B=G, C=H');
  await page.getByLabel('Names').press('Enter');
  expect(await fact(page, 'States')).toBe('1 → 1');
  expect(await listing(page, 'bash')).toContain('--names A=F,B=G,C=H');
});

it.skipIf(!data)('loads the HDF5 reader for a MAT 7.3 file', async () => {
  const page = await open('/playground/');
  await drop(page, { 'v73.mat': readFileSync(`${data}/formats/mat/testhdf5_7.4_GLNX86.mat`) });
  expect(await page.locator('main').getByRole('alert').innerText()).toContain('holds testdouble (1 x 9)');
});

it.for([
  ['cut-off.mat', mat.subarray(0, 200)],
  ['not-finite.mat', encodeVariables({ A: [[NaN]], B: [[1]], C: [[1]] }, 'mat')],
  ['mismatched.json', Buffer.from('{ "A": [[-1]], "B": [[1], [2]], "C": [[1]] }')],
] as const)('refuses %s in the words of the command line', async ([name, bytes]) => {
  const page = await open('/playground/');
  await drop(page, { [name]: bytes });
  const message = await page.locator('main').getByRole('alert').innerText();
  const cwd = folderWith({ [name]: bytes });
  const { status, stderr } = spawnSync(process.execPath, [cli, 'reduce', name, '--order', '1'], {
    cwd,
    encoding: 'utf8',
  });
  expect(status).toBe(1);
  expect(stderr.trim()).toBe(`error: ${message}`);
});

it('reduces and draws every example', async () => {
  const page = await open('/playground/');
  for (const { name } of examples) {
    await page.getByLabel('Model', { exact: true }).selectOption(name);
    // The status of the example before stays on the page for a moment.
    await expect.poll(() => listing(page, 'bash')).toContain(`example:${name} `);
    await page.locator('[data-status=done], [data-status=failed]').waitFor();
    expect(await page.locator('main').getByRole('alert').allInnerTexts(), name).toEqual([]);
    expect(await fact(page, 'Stable'), name).toBe('yes');
    await page.locator('[data-figure] > svg').nth(1).waitFor();
  }
});

it('cancels a long computation, and serves the next request', async () => {
  const page = await open('/playground/');
  await fact(page, 'States');
  await drop(page, { 'long.mat': encodeModel(heat2d({ gridSize: 200 }), 'mat') });
  await page
    .getByRole('status')
    .filter({ hasText: /^(?!Computing|Reading)\w/ })
    .waitFor();
  await page.getByRole('button', { name: 'Cancel' }).press('Enter');
  await page.getByRole('button', { name: 'Start again' }).waitFor();
  await expect.poll(() => page.workers().length).toBe(0);

  await page.getByLabel('Model', { exact: true }).selectOption('mass-spring');
  expect(await fact(page, 'States')).toBe('100 → 8');
});
