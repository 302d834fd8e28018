import { MorError } from '@mor/linalg';
import { type Figure, isFigure, type Stack } from '../figure.js';
import { drawLegend, LINE_HEIGHT, textWidth } from './legend.js';
import { drawPanel, type Frame, MARGIN } from './panel.js';
import { FONT_SIZE, stylesOf } from './style.js';
import { elementMaker } from './svg.js';

/** How to draw a figure. */
export interface RenderOptions {
  /** In pixels. Default: 720. */
  readonly width?: number;
}

const NARROWEST_COLUMN = 250;
const TALLEST_FRAME = 380;

/**
 * Draws a figure as one SVG element, which shrinks with its container. Text and axes take the surrounding text
 * colour, so the figure suits a light page and a dark one.
 */
export function drawFigure(
  figure: Figure,
  document: Document,
  { width: wanted = 720 }: RenderOptions,
): SVGSVGElement {
  if (!isFigure(figure))
    throw new MorError(
      'invalid-argument',
      'This is not a figure. Make one with bodeFigure, lineFigure or the like.',
    );
  if (!(wanted > 0 && Number.isFinite(wanted)))
    throw new MorError(
      'invalid-argument',
      `The width must be a positive number of pixels, but is ${wanted}.`,
    );
  const width = Math.max(NARROWEST_COLUMN, Math.round(wanted));
  const make = elementMaker(document);
  const styleOf = stylesOf(figure);
  const parts: SVGElement[] = [];
  let top = 0;
  const addText = (text: string | undefined, attributes: Record<string, string | number>): void => {
    for (const line of wrap(text ?? '', width - MARGIN.left))
      parts.push(make('text', { x: MARGIN.left, y: (top += LINE_HEIGHT) - 6, ...attributes }, line));
  };

  addText(figure.title, { 'font-weight': 600, 'font-size': FONT_SIZE + 1 });
  const legend = drawLegend(figure, width - MARGIN.left, styleOf, make);
  parts.push(make('g', { transform: `translate(${MARGIN.left},${top})` }, ...legend.items));
  top += legend.height;

  const columns = Math.min(figure.columns, Math.floor(width / NARROWEST_COLUMN));
  const columnWidth = Math.floor(width / columns);
  for (let first = 0; first < figure.stacks.length; first += columns) {
    const bottoms = figure.stacks.slice(first, first + columns).map((stack, column) => {
      const left = column * columnWidth;
      let y = top;
      if (stack.title)
        parts.push(
          make('text', { x: left + MARGIN.left, y: (y += LINE_HEIGHT) - 2, 'font-weight': 600 }, stack.title),
        );
      framesOf(stack, columnWidth).forEach((frame, k) => {
        const contents = drawPanel(stack.panels[k], frame, styleOf, document);
        parts.push(make('g', { transform: `translate(${left},${y})`, 'text-anchor': 'middle' }, ...contents));
        y += MARGIN.top + frame.height + (frame.labelsX ? MARGIN.bottom : MARGIN.between);
      });
      return y + 4;
    });
    top = Math.max(...bottoms);
  }
  addText(figure.note, { 'fill-opacity': 0.75 });

  const attributes = {
    viewBox: `0 0 ${width} ${top}`,
    width,
    height: top,
    role: 'img',
    'aria-label': [figure.title && `${figure.title}.`, figure.description, figure.note]
      .filter(Boolean)
      .join(' '),
    fill: 'currentColor',
    'font-family': 'system-ui, sans-serif',
    'font-size': FONT_SIZE,
    style: 'display:block;max-width:100%;height:auto',
  };
  return make('svg', attributes, ...parts) as SVGSVGElement;
}

function framesOf({ panels }: Stack, columnWidth: number): Frame[] {
  const room = columnWidth - MARGIN.left - MARGIN.right;
  return panels.map(({ aspect }, k) => {
    const width = aspect ? Math.min(room, Math.round(TALLEST_FRAME / aspect)) : room;
    // Panels below the first, such as the phase, matter less.
    const height = aspect ? width * aspect : Math.min(270, Math.max(160, 0.42 * room)) * (k === 0 ? 1 : 0.62);
    return { width, height: Math.round(height), labelsX: k === panels.length - 1 };
  });
}

function wrap(text: string, width: number): string[] {
  const lines: string[] = [];
  for (const word of text.split(/\s+/).filter(Boolean)) {
    if (lines.length > 0 && textWidth(`${lines.at(-1)} ${word}`) <= width)
      lines[lines.length - 1] += ` ${word}`;
    else lines.push(word);
  }
  return lines;
}
