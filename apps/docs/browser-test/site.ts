import { existsSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { type Browser, type BrowserContextOptions, chromium, type Page } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { serveSite } from './server';

function findChromium(): string {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const names = ['chromium', 'chromium-browser', 'google-chrome'];
  const path =
    process.env.CHROMIUM ??
    names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
  if (!path) throw new Error('Chromium is not on the PATH. Install it, or set CHROMIUM to its executable.');
  return path;
}

/**
 * Starts the site and a browser for the tests of one file, and returns the function that opens a page. A test fails
 * if its page logs an error, throws, or asks for anything from elsewhere.
 */
export function useSite(): (path: string, options?: BrowserContextOptions) => Promise<Page> {
  let server: Awaited<ReturnType<typeof serveSite>>;
  let browser: Browser;
  beforeAll(async () => {
    server = await serveSite();
    browser = await chromium.launch({
      executablePath: findChromium(),
      args: [
        '--disable-gpu',
        '--disable-quic',
        '--disable-background-networking',
        '--disable-component-update',
        '--disable-sync',
      ],
    });
  });
  afterAll(async () => {
    await browser?.close();
    server?.close();
  });

  return async (path, options) => {
    const context = await browser.newContext({ baseURL: server.origin, ...options });
    const problems: string[] = [];
    context.setDefaultTimeout(60_000);
    context.on('console', (message) => message.type() === 'error' && problems.push(message.text()));
    context.on('weberror', (event) => problems.push(String(event.error())));
    await context.route(
      (url) => url.origin !== server.origin,
      (route) => {
        problems.push(`A request left the site: ${route.request().url()}`);
        return route.abort();
      },
    );
    onTestFinished(async () => {
      await context.close();
      expect(problems).toEqual([]);
    });
    const page = await context.newPage();
    await page.goto(path);
    await page.locator('html[data-has-hydrated=true]').waitFor();
    return page;
  };
}

/** What a playground reports under the label, once it has finished computing. */
export async function fact(page: Page, label: string): Promise<string> {
  return page.locator(`[data-status=done] dt:text-is("${label}") + dd`).innerText();
}

/** Presses a button and returns the file that it saves. */
export async function downloaded(page: Page, button: string): Promise<Buffer> {
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    page.getByRole('button', { name: button }).click(),
  ]);
  return readFileSync(await download.path());
}

/** Drops files on the page, as a drag from the desktop does. */
export async function drop(page: Page, files: Record<string, Uint8Array>): Promise<void> {
  const dataTransfer = await page.evaluateHandle(
    (entries) => {
      const transfer = new DataTransfer();
      for (const { name, bytes } of entries) transfer.items.add(new File([new Uint8Array(bytes)], name));
      return transfer;
    },
    Object.entries(files).map(([name, bytes]) => ({ name, bytes: [...bytes] })),
  );
  await page.dispatchEvent('main', 'drop', { dataTransfer });
}
