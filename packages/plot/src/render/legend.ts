import type { Figure, ImageMark, Mark } from '../figure.js';
import { bitmapUrl } from './bitmap.js';
import { formatNumber } from './scales.js';
import { distinctMarks, FONT_SIZE, isSeries, SHADE_OPACITY, type Style } from './style.js';
import type { MakeElement } from './svg.js';

/** The height of a line of text, in pixels. */
export const LINE_HEIGHT = 20;

const SWATCH_WIDTH = 22;
const COLOR_BAR_WIDTH = 120;

/** The width of text, estimated: Node cannot measure it. */
export function textWidth(text: string): number {
  return 0.6 * FONT_SIZE * text.length;
}

/** The legend, in as many lines as the width demands. A lone series needs none. */
export function drawLegend(
  figure: Figure,
  width: number,
  styleOf: (mark: Mark) => Style,
  make: MakeElement,
): { items: SVGElement[]; height: number } {
  const marks = distinctMarks(figure);
  const image = marks.find((mark) => mark.type === 'image');
  if (image) return { items: colorBar(image, make), height: LINE_HEIGHT };
  const entries = marks.length === 1 && isSeries(marks[0]) ? [] : marks;
  let [x, line] = [0, 0];
  const items = entries.map((mark) => {
    const length = SWATCH_WIDTH + 6 + textWidth(mark.name);
    if (x > 0 && x + length > width) [x, line] = [0, line + 1];
    const transform = `translate(${Math.round(x)},${(line + 0.5) * LINE_HEIGHT})`;
    x += length + 14;
    return make(
      'g',
      { transform },
      swatch(mark, styleOf(mark), make),
      make('text', { x: SWATCH_WIDTH + 6, dy: '0.32em' }, mark.name),
    );
  });
  return { items, height: items.length > 0 ? (line + 1) * LINE_HEIGHT : 0 };
}

function swatch(mark: Mark, { color, dash, width }: Style, make: MakeElement): SVGElement {
  const stroke = { fill: 'none', stroke: color, 'stroke-width': 1.5 };
  const middle = SWATCH_WIDTH / 2;
  if (mark.type === 'shade')
    return make('rect', { y: -6, width: SWATCH_WIDTH, height: 12, 'fill-opacity': 1.5 * SHADE_OPACITY });
  if (mark.type === 'dots') return make('circle', { cx: middle, r: 3, fill: color });
  if (mark.type === 'rings') return make('circle', { cx: middle, r: 4.5, ...stroke });
  if (mark.type === 'crosses') return make('path', { d: `M${middle - 3.5},-3.5l7,7m0,-7l-7,7`, ...stroke });
  return make('line', {
    x2: SWATCH_WIDTH,
    ...stroke,
    'stroke-width': width,
    'stroke-dasharray': dash,
  });
}

function colorBar({ range, colors }: ImageMark, make: MakeElement): SVGElement[] {
  const [low, high] = range.map((value) => formatNumber(Number(value.toPrecision(3))));
  const left = Math.ceil(textWidth(low)) + 6;
  const href = bitmapUrl({ columns: 256, levels: Array.from({ length: 256 }, (_, level) => level), colors });
  const text = { y: LINE_HEIGHT / 2, dy: '0.32em' };
  return [
    make('text', { ...text, x: left - 6, 'text-anchor': 'end' }, low),
    make('image', { x: left, y: 5, width: COLOR_BAR_WIDTH, height: 10, preserveAspectRatio: 'none', href }),
    make('text', { ...text, x: left + COLOR_BAR_WIDTH + 6 }, high),
  ];
}
