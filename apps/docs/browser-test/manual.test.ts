import type { Locator } from 'playwright-core';
import { describe, expect, it } from 'vitest';
import { pages } from '../../../test/docs/pages';
import { useSite } from './site';

const open = useSite();

const outputOf = (example: Locator): Promise<string> => example.getByRole('log').innerText();
const statusOf = (example: Locator): Promise<string | null> => example.getAttribute('data-status');

describe('every live example runs as listed', () => {
  const manual = pages
    .filter(({ path }) => path.startsWith('docs/'))
    .map(({ path, blocks }) => [path, blocks.filter(({ info }) => info === 'js live')] as const);

  it.for(manual)('%s', async ([path, blocks]) => {
    const page = await open(`/${path.replace(/\.md$/, '/')}`);
    expect(await page.locator('.katex-error').allInnerTexts()).toEqual([]);
    const examples = await page.getByRole('group', { name: 'Live example' }).all();
    expect(examples).toHaveLength(blocks.length);
    for (const [index, example] of examples.entries()) {
      const { code } = blocks[index];
      expect(await example.getByLabel('Example code').inputValue()).toBe(code.trimEnd());
      await example.scrollIntoViewIfNeeded();
      await expect.poll(() => statusOf(example)).toMatch(/done|failed/);
      expect(await example.locator('[data-type=error]').allInnerTexts()).toEqual([]);
      if (code.includes('console.log(')) expect(await outputOf(example)).not.toBe('');
      if (code.includes('show(')) await example.locator('[data-figure] > svg').first().waitFor();
    }
  });
});

it('runs the example of the landing page', async () => {
  const example = (await open('/')).getByRole('group', { name: 'Live example' });
  await example.locator('[data-figure] > svg').waitFor();
  expect(await outputOf(example)).toContain('1006 → 12 states');
});

describe('an edited example', () => {
  async function run(code: string): Promise<Locator> {
    const example = (await open('/docs/quick-start/')).getByRole('group', { name: 'Live example' }).first();
    await example.scrollIntoViewIfNeeded();
    await expect.poll(() => statusOf(example)).toBe('done');
    await example.getByLabel('Example code').fill(code);
    await example.getByLabel('Example code').press('Control+Enter');
    return example;
  }

  it('runs on the packages, and prints markup as text', async () => {
    const example = await run(
      "const { solve } = await import('@mor/linalg');\nconsole.log('<b>x</b>', solve([[4]], [[2]]).get(0, 0));",
    );
    await expect.poll(() => outputOf(example)).toBe('<b>x</b> 0.5');
  });

  it.for([
    ["import { nothing } from '@mor/lti';", /'@mor\/lti'.*'nothing'/],
    ["import 'node:fs';", /cannot import "node:fs"/],
    ['console.log(1', /SyntaxError/],
    ['show(1);', /show takes a figure/],
  ] as const)('explains the failure of %s', async ([code, message]) => {
    const example = await run(code);
    await expect.poll(() => statusOf(example)).toBe('failed');
    expect(await outputOf(example)).toMatch(message);
  });

  it('can be stopped in an endless loop, and reset', async () => {
    const example = await run("for (;;) console.log('again');");
    await expect.poll(() => outputOf(example)).toContain('Only the first');
    await example.getByRole('button', { name: 'Stop' }).click();
    expect(await statusOf(example)).toBe('stopped');
    await example.getByRole('button', { name: 'Reset' }).click();
    await expect.poll(() => statusOf(example)).toBe('done');
  });
});

it('typesets mathematics with its own fonts', async () => {
  const page = await open('/docs/packages/linalg/');
  await page.locator('.katex').first().waitFor();
  const fonts = await page.evaluate(async () => (await document.fonts.load('1em KaTeX_Main')).length);
  expect(fonts).toBeGreaterThan(0);
});

it('finds a function of the reference by search', async () => {
  const page = await open('/');
  await page.getByLabel('Search').click();
  await page.getByLabel('Search').pressSequentially('hankelNormApproximation');
  await page.getByRole('option').filter({ hasText: 'hankelNormApproximation()' }).first().click();
  await page.waitForURL(/reference\/balanced\/.*#hankelnormapproximation/);
});

it.for([
  '/',
  '/docs/quick-start/',
  '/docs/which-method/',
  '/reference/lti/',
  '/playground/',
  '/playground/fractional-pid/',
  '/playground/fractional-stability/',
  '/playground/image-filter/',
])('%s fits a phone, in the dark', async (path) => {
  const page = await open(path, { viewport: { width: 360, height: 740 }, colorScheme: 'dark' });
  if (path.startsWith('/playground')) await page.locator('[data-figure] > svg').first().waitFor();
  expect(await page.locator('html').getAttribute('data-theme')).toBe('dark');
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(360);
});
