import { MorError } from '@mor/linalg';
import type { Figure, Panel, RuleMark, SeriesMark, ShadeMark } from '../figure.js';

/** A curve with more points than this is thinned. */
const MAX_POINTS = 2400;

/** The entries of a record of named things, of which there must be at least one. */
export function namedEntries<T>(named: Readonly<Record<string, T>>, example: string): [string, T][] {
  const isRecord =
    named instanceof Object && !Array.isArray(named) && !ArrayBuffer.isView(named) && !('kind' in named);
  if (isRecord && Object.keys(named).length > 0) return Object.entries(named);
  throw new MorError('invalid-argument', `Give what is to be drawn by name, such as ${example}.`);
}

/** Data as a mark. What is not finite becomes a gap, and a long curve keeps only its extremes. */
export function seriesMark(
  type: SeriesMark['type'],
  name: string,
  x: ArrayLike<number>,
  y: ArrayLike<number>,
): SeriesMark {
  if (typeof x?.length !== 'number' || x.length !== y?.length) {
    throw new MorError(
      'dimension-mismatch',
      `The series "${name}" needs one number for each of the ${x?.length ?? 0} values of x, but has ${y?.length ?? 0}.`,
    );
  }
  const isCurve = type === 'line' || type === 'steps';
  const kept = isCurve && x.length > MAX_POINTS ? extremes(x, y) : Array.from(x, (_, i) => i);
  return { type, name, x: kept.map((i) => finiteOrNull(x[i])), y: kept.map((i) => finiteOrNull(y[i])) };
}

/** The ends, and the lowest and highest point of each run. Runs start short, which suits a logarithmic x too. */
function extremes(x: ArrayLike<number>, y: ArrayLike<number>): number[] {
  const longest = Math.ceil((2 * x.length) / MAX_POINTS);
  const kept = new Set([0]);
  for (let start = 0, end; start < x.length; start = end) {
    end = Math.min(x.length, start + Math.min(longest, Math.ceil((start + 1) / 50)));
    let [low, high] = [start, start];
    for (let i = start; i < end; i++) {
      if (y[i] < y[low] || Number.isNaN(y[low])) low = i;
      if (y[i] > y[high] || Number.isNaN(y[high])) high = i;
    }
    kept.add(Math.min(low, high)).add(Math.max(low, high));
  }
  return [...kept.add(x.length - 1)];
}

/** JSON keeps neither NaN, infinities nor the sign of zero. */
function finiteOrNull(value: number): number | null {
  return Number.isFinite(value) ? value + 0 : null;
}

/** The shading of a band or a time window, if there is one. */
export function shade(name: string, range: readonly [number, number] | undefined): ShadeMark[] {
  if (!range) return [];
  if (!(range[0] < range[1])) {
    throw new MorError(
      'invalid-argument',
      `The ${name} must be [low, high] with low below high, but is [${String(range)}].`,
    );
  }
  return [{ type: 'shade', name, from: finiteOrNull(range[0]), to: finiteOrNull(range[1]) }];
}

/** A line across the panel, if there is a finite value for it. */
export function rule(name: string, axis: 'x' | 'y', at: number | null | undefined): RuleMark[] {
  return typeof at === 'number' && Number.isFinite(at) ? [{ type: 'rule', name, axis, at }] : [];
}

/** A figure of one panel. */
export function singlePanel(panel: Panel, text: Pick<Figure, 'title' | 'description' | 'note'>): Figure {
  return { kind: 'figure', ...text, columns: 1, stacks: [{ panels: [panel] }] };
}

/** The names as a phrase: `a, b and c`. */
export function listNames(entries: readonly (readonly [string, unknown])[]): string {
  return new Intl.ListFormat('en-GB').format(entries.map(([name]) => name));
}
