/** Coordinates along one axis; `null` is a gap. */
export type Coordinates = readonly (number | null)[];

/** The scale and label of an axis. */
export interface Axis {
  readonly label: string;
  /** `symlog` is logarithmic on both sides of zero. Default: `linear`. */
  readonly scale?: 'linear' | 'log' | 'symlog';
  /** Default: the extent of the data. */
  readonly range?: readonly [number, number];
  /** Ticks stand at multiples of this, such as 1 for an index or 45 for degrees. */
  readonly tickUnit?: number;
}

/** Data as a curve, a staircase, dots, crosses or rings. Its name gives it its colour and its legend entry. */
export interface SeriesMark {
  readonly type: 'line' | 'steps' | 'dots' | 'crosses' | 'rings';
  readonly name: string;
  readonly x: Coordinates;
  readonly y: Coordinates;
}

/** A shaded range of x. An open end is `null`. */
export interface ShadeMark {
  readonly type: 'shade';
  readonly name: string;
  readonly from: number | null;
  readonly to: number | null;
}

/** A neutral line across the panel, at a value of x or of y. */
export interface RuleMark {
  readonly type: 'rule';
  readonly name: string;
  readonly axis: 'x' | 'y';
  readonly at: number;
}

/** A neutral curve, such as a stability boundary. */
export interface OutlineMark {
  readonly type: 'outline';
  readonly name: string;
  readonly x: Coordinates;
  readonly y: Coordinates;
}

/** A picture that fills the panel. */
export interface ImageMark {
  readonly type: 'image';
  readonly name: string;
  readonly columns: number;
  /** Row by row from the top: 0 to 255 across `range`. */
  readonly levels: readonly number[];
  readonly range: readonly [number, number];
  readonly colors: 'gray' | 'viridis';
}

/** Anything drawn in a panel. */
export type Mark = SeriesMark | ShadeMark | RuleMark | OutlineMark | ImageMark;

/** One pair of axes. */
export interface Panel {
  readonly x: Axis;
  readonly y: Axis;
  readonly marks: readonly Mark[];
  /** Height over width of the frame, where the shape matters. */
  readonly aspect?: number;
}

/** Panels above each other that share their x axis, such as magnitude and phase. */
export interface Stack {
  readonly title?: string;
  readonly panels: readonly Panel[];
}

/** A figure as plain data: it survives `JSON.stringify` and `postMessage`. Drawing it is a separate step. */
export interface Figure {
  readonly kind: 'figure';
  readonly title?: string;
  /** What it shows, in a sentence, for screen readers. */
  readonly description: string;
  /** What is left out or approximate; shown below the figure. */
  readonly note?: string;
  /** Stacks side by side where there is room; a narrow figure has fewer. */
  readonly columns: number;
  readonly stacks: readonly Stack[];
}

/** What every figure takes. */
export interface FigureOptions {
  readonly title?: string;
}

/** Whether the value is a figure, also after a trip through JSON or `postMessage`. */
export function isFigure(value: unknown): value is Figure {
  const figure = value as Partial<Figure> | null | undefined;
  return figure?.kind === 'figure' && Array.isArray(figure.stacks);
}
