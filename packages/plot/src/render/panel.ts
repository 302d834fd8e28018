import * as Plot from '@observablehq/plot';
import type { Coordinates, Mark, Panel } from '../figure.js';
import { bitmapUrl } from './bitmap.js';
import { type Scale, settleScale } from './scales.js';
import { SHADE_OPACITY, type Style } from './style.js';
import { elementMaker } from './svg.js';

/** The room around a panel's frame for ticks and labels, in pixels. */
export const MARGIN = { left: 66, right: 14, top: 6, bottom: 40, between: 8 } as const;

/** The size of a panel's frame, and whether its x axis is labelled or left to the panel below. */
export interface Frame {
  readonly width: number;
  readonly height: number;
  readonly labelsX: boolean;
}

/** The contents of a panel, drawn by Observable Plot. */
export function drawPanel(
  panel: Panel,
  frame: Frame,
  styleOf: (mark: Mark) => Style,
  document: Document,
): Element[] {
  const x = settleScale(panel, 'x', Math.max(3.5, frame.width / 75));
  const y = settleScale(panel, 'y', Math.max(4, frame.height / 36));
  const axis = ({ ticks, format }: Scale, label: string) =>
    ({
      tickFormat: format,
      ticks,
      tickSize: 3,
      label: label || null,
      labelAnchor: 'center',
      labelArrow: 'none',
    }) as const;
  const scale = ({ type, domain, constant }: Scale): Plot.ScaleOptions => ({
    type,
    domain,
    constant,
    axis: null,
  });
  const plot = Plot.plot({
    document,
    width: MARGIN.left + frame.width + MARGIN.right,
    height: MARGIN.top + frame.height + MARGIN.bottom,
    marginLeft: MARGIN.left,
    marginRight: MARGIN.right,
    marginTop: MARGIN.top,
    marginBottom: MARGIN.bottom,
    x: scale(x),
    y: scale(y),
    marks: [
      Plot.gridX(x.minorTicks ?? [], { strokeOpacity: 0.05 }),
      Plot.gridX(x.ticks, { strokeOpacity: 0.12 }),
      Plot.gridY(y.ticks, { strokeOpacity: 0.12 }),
      frame.labelsX ? Plot.axisX(axis(x, panel.x.label)) : null,
      Plot.axisY(axis(y, panel.y.label)),
      panel.marks.map((mark) => drawMark(mark, styleOf(mark), { x, y }, frame, document)),
      Plot.frame({ strokeOpacity: 0.4 }),
    ],
  });
  return [...plot.children].filter((child) => child.localName !== 'style');
}

function drawMark(
  mark: Mark,
  { color, dash, width }: Style,
  scales: { x: Scale; y: Scale },
  frame: Frame,
  document: Document,
): Plot.Markish {
  const guide = { stroke: color, strokeDasharray: dash, strokeOpacity: 0.7, clip: true };
  if (mark.type === 'rule') return (mark.axis === 'x' ? Plot.ruleX : Plot.ruleY)([mark.at], guide);
  if (mark.type === 'shade') {
    const [low, high] = scales.x.domain;
    const [x1, x2] = [Math.max(mark.from ?? low, low), Math.min(mark.to ?? high, high)];
    return x1 < x2 ? Plot.rect([0], { x1: [x1], x2: [x2], fill: color, fillOpacity: SHADE_OPACITY }) : null;
  }
  if (mark.type === 'image') {
    const style = mark.columns < frame.width / 2 ? 'image-rendering:pixelated' : undefined;
    const place = { x: MARGIN.left, y: MARGIN.top, width: frame.width, height: frame.height };
    return () =>
      elementMaker(document)('image', {
        ...place,
        preserveAspectRatio: 'none',
        style,
        href: bitmapUrl(mark),
      });
  }
  const data = { x: drawable(mark.x, scales.x), y: drawable(mark.y, scales.y), clip: true };
  if (mark.type === 'outline') return Plot.line(mark.x, { ...data, ...guide });
  if (mark.type === 'dots') return Plot.dot(mark.x, { ...data, fill: color, r: 2.6 });
  if (mark.type === 'crosses')
    return Plot.dot(mark.x, { ...data, stroke: color, symbol: 'times', r: 3.2, strokeWidth: 1.2 });
  if (mark.type === 'rings') return Plot.dot(mark.x, { ...data, stroke: color, r: 4.5 });
  const curve = mark.type === 'steps' ? 'step-after' : 'linear';
  return Plot.line(mark.x, {
    ...data,
    curve,
    stroke: color,
    strokeDasharray: dash,
    strokeLinecap: 'butt',
    strokeWidth: width,
  });
}

/** Gaps as NaN. Values far outside a linear axis are drawn nearer, since browsers drop paths with huge coordinates. */
function drawable(values: Coordinates, { type, domain: [from, to] }: Scale): number[] {
  const reach = type === 'linear' ? 1000 * Math.abs(to - from) : Infinity;
  return values.map((value) =>
    value === null || (type === 'log' && value <= 0)
      ? NaN
      : Math.min(from + reach, Math.max(from - reach, value)),
  );
}
