import type { Figure, FigureOptions } from '../figure.js';
import { listNames, namedEntries, seriesMark, shade, singlePanel } from './marks.js';

/** Curves over one x axis. */
export interface LineFigureOptions extends FigureOptions {
  /** Default: 0, 1, 2, ... */
  readonly x?: ArrayLike<number>;
  /** The y values of each curve, by name. */
  readonly series: Readonly<Record<string, ArrayLike<number>>>;
  readonly xLabel?: string;
  readonly yLabel?: string;
  readonly logX?: boolean;
  readonly logY?: boolean;
  /** Default: `line`. */
  readonly style?: 'line' | 'steps' | 'dots';
  /** A range of x to shade, if x is a frequency. */
  readonly band?: readonly [number, number];
  /** A range of x to shade, if x is a time. */
  readonly window?: readonly [number, number];
}

/** Any curves. NaN, infinities and, on a logarithmic axis, values that are not positive leave gaps. */
export function lineFigure(options: LineFigureOptions): Figure {
  const { x, xLabel = '', yLabel = '', logX, logY, style = 'line', title } = options;
  const series = namedEntries(options.series, '{ series: { exact: y1, reduced: y2 } }');
  const marks = series.map(([name, y]) => seriesMark(style, name, x ?? Array.from(y, (_, i) => i), y));
  return singlePanel(
    {
      x: { label: xLabel, scale: logX ? 'log' : 'linear' },
      y: { label: yLabel, scale: logY ? 'log' : 'linear' },
      marks: [...shade('band', options.band), ...shade('window', options.window), ...marks],
    },
    { title, description: `${yLabel || 'Values'} against ${xLabel || 'x'} for ${listNames(series)}.` },
  );
}
