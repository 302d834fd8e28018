import { DOMParser } from 'linkedom';
import { expect, it } from 'vitest';
import { type Figure, imageFigure, lineFigure, poleFigure, singularValueFigure } from '../src/index.js';
import { figureToSvg, reportToHtml } from '../src/static.js';

const parse = (markup: string, type: 'text/html' | 'image/svg+xml' = 'image/svg+xml') =>
  new DOMParser().parseFromString(markup, type) as unknown as Document;

it('places points in proportion on logarithmic axes', () => {
  const svg = parse(
    figureToSvg(lineFigure({ x: [1, 10, 1000], series: { y: [1, 100, 1e4] }, logX: true, logY: true })),
  );
  const [x0, y0, x1, y1, x2, y2] = (
    svg
      .querySelector('[aria-label=line] path')
      ?.getAttribute('d')
      ?.match(/[\d.]+/g) ?? []
  ).map(Number);
  expect((x1 - x0) / (x2 - x0)).toBeCloseTo(1 / 3, 2);
  expect((y1 - y0) / (y2 - y0)).toBeCloseTo(1 / 2, 2);
  expect([x2 > x0, y2 < y0]).toEqual([true, true]);
  expect(
    [...svg.querySelectorAll('[aria-label="x-axis tick label"] text')].map((tick) => tick.textContent),
  ).toEqual(['1', '10', '10²', '10³']);
});

it.each<[string, Figure]>([
  ['no points', lineFigure({ series: { y: [] } })],
  ['a constant', lineFigure({ series: { y: [2, 2] }, logY: true })],
  ['zeros on a logarithmic axis', singularValueFigure([1, 0, 0], { order: 1 })],
  ['gaps and huge values', lineFigure({ series: { y: [NaN, 1e308, -1e308, Infinity] } })],
  [
    'poles over many decades',
    poleFigure({
      stiff: [
        { re: -1e-4, im: 0 },
        { re: -1e7, im: 0 },
      ],
    }),
  ],
  ['a blank image', imageFigure({ blank: [[0]] })],
])('draws %s with finite coordinates and a label', (_, figure) => {
  const markup = figureToSvg(figure);
  expect(markup.replace(/base64,[^"]*/g, '')).not.toMatch(/NaN|Infinity|undefined/);
  expect(parse(markup).documentElement.getAttribute('aria-label')).toContain(figure.description);
});

it('stacks the panels of a narrow figure', () => {
  const figure = imageFigure({ a: [[1]], b: [[2]], c: [[3]] });
  const columnsAt = (width: number): number =>
    new Set(
      [...parse(figureToSvg(figure, { width })).querySelectorAll('text[font-weight]')].map((title) =>
        title.getAttribute('x'),
      ),
    ).size;
  expect([900, 600, 360].map(columnsAt)).toEqual([3, 2, 1]);
});

it('stores an image bottom row first, as BMP wants', () => {
  const href =
    [...parse(figureToSvg(imageFigure({ a: [[0], [1]] }))).querySelectorAll('image')]
      .at(-1)
      ?.getAttribute('href') ?? '';
  expect([...Buffer.from(href.split(',')[1], 'base64').subarray(-8)]).toEqual([255, 0, 0, 0, 0, 0, 0, 0]);
});

it('keeps all text of a report as text, and loads nothing', () => {
  const text = `</title></pre><script>alert("&")</script><img src='x'>`;
  const figure = lineFigure({
    series: { [text]: [1, 2], other: [2, 1] },
    title: text,
    xLabel: text,
    yLabel: text,
  });
  const html = reportToHtml({
    title: text,
    summary: text,
    command: text,
    footer: text,
    warnings: [text],
    verdicts: [{ label: text, value: text, detail: text, status: text as never }],
    sections: [
      {
        heading: text,
        text,
        code: text,
        figures: [figure],
        table: { columns: [text, 'n'], rows: [[text, 0.000123456]] },
      },
    ],
  });
  const page = parse(html, 'text/html');
  expect(html).not.toMatch(/<script|<img|<link|url\((?!#)/);
  for (const tag of ['h1', 'h2', 'p', 'dt', 'li', 'th', 'td', 'pre', 'footer'])
    expect(page.querySelector(tag)?.textContent).toBe(text);
  expect(page.querySelector('td.number')?.textContent).toBe('1.235e−4');
});
