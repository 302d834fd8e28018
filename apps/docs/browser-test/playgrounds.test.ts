import { exportC, firbt } from '@mor/fopid';
import { describe, expect, it } from 'vitest';
import { downloaded, drop, fact, useSite } from './site';

const open = useSite();

describe('Fractional PID', () => {
  it("follows the keyboard, and downloads the library's C", async () => {
    const page = await open('/playground/fractional-pid/');
    expect(await fact(page, 'Closed loop')).toBe('stable');
    await page.getByLabel('Integral order λ').press('ArrowRight');
    await page.getByLabel('Reduced order').press('ArrowLeft');
    const design = firbt({
      kp: 0.005,
      ki: 0.021,
      kd: 0.0015,
      lambda: 0.85,
      mu: 0.5,
      sampleTime: 0.01,
      order: 9,
    });
    await expect.poll(() => fact(page, 'States')).toBe(String(design.order));
    await expect.poll(() => page.locator('[data-figure] > svg').count()).toBe(2);

    // The browser's elementary functions may round otherwise than Node's.
    const rounded = (code: string): string =>
      code.replace(/\d+\.\d+(e[+-]?\d+)?/g, (text) => Number(text).toPrecision(5));
    expect(rounded(String(await downloaded(page, 'Download fopid.c')))).toBe(rounded(exportC(design).source));
  });

  it('explains a refusal, and recovers', async () => {
    const page = await open('/playground/fractional-pid/');
    for (const gain of ['kp', 'ki', 'kd']) await page.getByLabel(`gain ${gain}`).press('Home');
    expect(await page.locator('main').getByRole('alert').innerText()).toContain('All gains are zero');
    await page.getByLabel('gain ki').press('PageUp');
    expect(await fact(page, 'Closed loop')).toBe('stable');
  });
});

describe('Fractional stability', () => {
  it('judges a real f-pole against −2^α as the order moves', async () => {
    const page = await open('/playground/fractional-stability/');
    await page.getByLabel('Matrix A').fill('-1.5');
    // 2^α = 1.5 at α = 0.585.
    await page.getByLabel('Order α').fill('0.59');
    await expect.poll(() => fact(page, 'Stable with full memory')).toBe('0.585 < α < 2');
    expect(await fact(page, 'Verdict')).toBe('stable');
    await page.getByLabel('Order α').press('ArrowLeft');
    await expect.poll(() => fact(page, 'Verdict')).toBe('unstable');
  });

  it('judges a matrix as MATLAB writes it, also if its response overflows', async () => {
    const page = await open('/playground/fractional-stability/');
    await page.getByLabel('Matrix A').fill('[1e9 0; 0 -1]');
    await expect.poll(() => fact(page, 'Verdict')).toBe('unstable');
  });

  it('refuses a matrix that is not square', async () => {
    const page = await open('/playground/fractional-stability/');
    await page.getByLabel('Matrix A').fill('1 2 3\n4 5 6');
    expect(await page.locator('main').getByRole('alert').innerText()).toMatch(/square/);
  });
});

describe('2-D filter', () => {
  it('comes closer to the full filter as the order rises', async () => {
    const page = await open('/playground/image-filter/');
    const change = async (order: number): Promise<number> => {
      await page.getByLabel('Order in each direction').fill(String(order));
      await expect.poll(() => fact(page, 'States')).toBe(`${order} × ${order}`);
      return parseInt(await fact(page, 'Largest pixel change'));
    };
    expect(await change(1)).toBeGreaterThan(5);
    expect(await change(6)).toBeLessThanOrEqual(1);
  });

  it('keeps the colour of a dropped picture, and names a file that is none', async () => {
    const page = await open('/playground/image-filter/');
    const png = await page.evaluate(async () => {
      const canvas = new OffscreenCanvas(40, 30);
      const pixels = new Uint8ClampedArray(40 * 30 * 4).map((_, index) => [200, 100, 50, 255][index % 4]);
      canvas.getContext('2d')?.putImageData(new ImageData(pixels, 40), 0, 0);
      return [...new Uint8Array(await (await canvas.convertToBlob()).arrayBuffer())];
    });
    await drop(page, { 'orange.png': Uint8Array.from(png) });
    const corner = (): Promise<number[]> =>
      page
        .getByRole('img', { name: 'Reduced filter' })
        .evaluate((canvas: HTMLCanvasElement) => [
          canvas.width,
          ...(canvas.getContext('2d')?.getImageData(0, 0, 1, 1).data ?? []),
        ]);
    await expect.poll(corner).toEqual([40, 200, 100, 50, 255]);

    await drop(page, { 'notes.png': Buffer.from('not a picture') });
    expect(await page.locator('main').getByRole('alert').innerText()).toContain('notes.png is not a picture');
  });
});
