import type { Figure, FigureOptions } from '../figure.js';
import { namedEntries, rule, seriesMark, singlePanel } from './marks.js';

/** How to draw singular values. */
export interface SingularValueOptions extends FigureOptions {
  /** How many of the values are kept. */
  readonly order?: number;
  /** How many to draw. Default: four times the order, and at least 60. */
  readonly count?: number;
  /** Default: `Hankel singular value`. */
  readonly yLabel?: string;
}

/** Singular values, largest first, on a logarithmic axis; one list, or several by name. */
export function singularValueFigure(
  values: ArrayLike<number> | Readonly<Record<string, ArrayLike<number>>>,
  {
    order,
    count = Math.max(60, 4 * (order ?? 0)),
    yLabel = 'Hankel singular value',
    title,
  }: SingularValueOptions = {},
): Figure {
  const isList = Array.isArray(values) || ArrayBuffer.isView(values);
  const lists = namedEntries(
    (isList ? { values } : values) as Record<string, ArrayLike<number>>,
    '{ plain: values1, weighted: values2 }',
  );
  const total = Math.max(...lists.map(([, list]) => list.length));
  const shown = Math.min(total, count);
  const dots = (name: string, list: ArrayLike<number>, from: number, to: number) => {
    const part = Array.from(list).slice(from, Math.min(to, shown));
    return part.length > 0
      ? [
          seriesMark(
            'dots',
            name,
            part.map((_, i) => from + i + 1),
            part,
          ),
        ]
      : [];
  };
  const marks = lists.flatMap(([name, list]) =>
    isList && order !== undefined
      ? [...dots('kept', list, 0, order), ...dots('dropped', list, order, shown)]
      : dots(name, list, 0, shown),
  );
  return singlePanel(
    {
      x: { label: 'Index', range: [0, shown + 1], tickUnit: 1 },
      y: { label: yLabel, scale: 'log' },
      marks: [...rule(`order ${order}`, 'x', order === undefined ? null : order + 0.5), ...marks],
    },
    {
      title,
      description: `${yLabel} against its index${order === undefined ? '' : `; the first ${order} are kept`}.`,
      note: shown < total ? `The largest ${shown} of ${total} values.` : undefined,
    },
  );
}
