/* eslint-disable no-control-regex -- XML has no way to write control characters */
import { parseHTML } from 'linkedom';
import type { Figure } from '../figure.js';
import { drawFigure, type RenderOptions } from './layout.js';
import { SVG_NAMESPACE } from './svg.js';

/** Text that stays text in HTML and XML, also in a quoted attribute. */
export function escapeText(text: string): string {
  return String(text)
    .replace(/[\0-\x08\v\f\x0e-\x1f]/g, '\ufffd')
    .replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** Draws a figure as the text of an SVG file, which also embeds in HTML. It needs no browser. */
export function figureToSvg(figure: Figure, options: RenderOptions = {}): string {
  const svg = drawFigure(figure, parseHTML('<html></html>').document, options);
  svg.setAttribute('xmlns', SVG_NAMESPACE);
  return serialize(svg);
}

/** linkedom's own serialiser follows HTML, which leaves `<` in attributes and is not valid XML. */
function serialize(node: Node): string {
  if (node.nodeType !== node.ELEMENT_NODE) return escapeText(node.textContent ?? '');
  const { localName, attributes, childNodes } = node as Element;
  const pairs = [...attributes].map(
    ({ name, value }) =>
      ` ${name}="${escapeText(name === 'd' || name === 'transform' ? shorten(value) : value)}"`,
  );
  return `<${localName}${pairs.join('')}>${[...childNodes].map(serialize).join('')}</${localName}>`;
}

/** A tenth of a pixel is enough. */
function shorten(coordinates: string): string {
  return coordinates.replace(/\d+\.\d{2,}(?![\de])/g, (number) => String(Number(Number(number).toFixed(1))));
}
