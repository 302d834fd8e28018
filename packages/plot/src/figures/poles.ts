import { type Complex, MorError } from '@mor/linalg';
import { isStateSpace, poles, type StateSpace } from '@mor/lti';
import type { Axis, Figure, FigureOptions, Mark } from '../figure.js';
import { listNames, namedEntries, rule, seriesMark, singlePanel } from './marks.js';

/** How to draw poles. */
export interface PoleOptions extends FigureOptions {
  /** Above 0 the boundary is the unit circle. Default: that of the first model, or 0. */
  readonly sampleTime?: number;
  /** Points along another stability boundary, such as that of fractional f-poles. */
  readonly contour?: readonly Complex[];
}

/** A model with more states is left out: all its poles would take too long. */
const MOST_STATES = 2000;
/** An axis whose values span more than this ratio is logarithmic on both sides of zero. */
const LINEAR_SPAN = 300;
const BOUNDARY = 'stability boundary';

/** Poles in the complex plane, with the stability boundary. Each entry is a model or a list of poles. */
export function poleFigure(
  named: Readonly<Record<string, StateSpace | readonly Complex[]>>,
  options: PoleOptions = {},
): Figure {
  const entries = namedEntries(named, '{ full: system, reduced: model }');
  const tooLarge = entries.filter(([, entry]) => isStateSpace(entry) && entry.states > MOST_STATES);
  const sets = entries.map(
    ([name, entry]) =>
      [name, tooLarge.some(([other]) => other === name) ? [] : polesOf(entry, name)] as const,
  );
  const { sampleTime = entries.map(([, entry]) => entry).find(isStateSpace)?.sampleTime ?? 0, title } =
    options;
  const contour = options.contour ?? (sampleTime > 0 ? unitCircle() : undefined);
  const points = [...sets.flatMap(([, set]) => set), ...(contour ?? [])];
  const [re, im] = [points.map((point) => point.re), points.map((point) => point.im)];
  const plane = (set: readonly Complex[]): [number[], number[]] => [
    set.map((point) => point.re),
    set.map((point) => point.im),
  ];
  const boundary: Mark[] = contour
    ? [{ ...seriesMark('line', BOUNDARY, ...plane(contour)), type: 'outline' }]
    : rule(BOUNDARY, 'x', 0);
  const marks = [
    ...boundary,
    ...sets.map(([name, set], k) => seriesMark(k % 2 ? 'rings' : 'crosses', name, ...plane(set))),
  ];
  const axes = contour
    ? equalAxes(re, im)
    : { x: spreadAxis('Real part (1/s)', re), y: spreadAxis('Imaginary part (rad/s)', im) };
  return singlePanel(
    { ...axes, marks },
    {
      title,
      description: `Poles of ${listNames(entries)} in the complex plane, with the ${BOUNDARY}.`,
      note:
        tooLarge.length > 0
          ? `The poles of ${listNames(tooLarge)} are not computed: over ${MOST_STATES} states.`
          : undefined,
    },
  );
}

function polesOf(entry: StateSpace | readonly Complex[], name: string): readonly Complex[] {
  if (isStateSpace(entry)) return poles(entry);
  if (
    Array.isArray(entry) &&
    entry.every((pole) => typeof pole?.re === 'number' && typeof pole.im === 'number')
  )
    return entry;
  throw new MorError(
    'invalid-argument',
    `"${name}" must be a state-space model or a list of poles { re, im }.`,
  );
}

function unitCircle(): Complex[] {
  return Array.from({ length: 181 }, (_, k) => ({
    re: Math.cos((k * Math.PI) / 90),
    im: Math.sin((k * Math.PI) / 90),
  }));
}

function spreadAxis(label: string, values: number[]): Axis {
  const largest = values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  // A value at rounding level is zero.
  const isTiny = (value: number): boolean =>
    Math.abs(value) > 1e-12 * largest && LINEAR_SPAN * Math.abs(value) < largest;
  return { label, scale: values.some(isTiny) ? 'symlog' : 'linear' };
}

/** Equal scales on both axes, so that a circle is round. */
function equalAxes(...coordinates: [number[], number[]]): { x: Axis; y: Axis; aspect: number } {
  const extents = coordinates.map((values) =>
    values.filter(Number.isFinite).reduce(([low, high], x) => [Math.min(low, x), Math.max(high, x)], [0, 0]),
  );
  const half = 0.55 * Math.max(...extents.map(([low, high]) => high - low)) || 1;
  const [x, y] = extents.map(([low, high]) => [(low + high) / 2 - half, (low + high) / 2 + half] as const);
  return { x: { label: 'Real part', range: x }, y: { label: 'Imaginary part', range: y }, aspect: 1 };
}
