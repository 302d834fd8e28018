import { type Complex, ComplexMatrix, MorError } from '@mor/linalg';
import {
  type Band,
  frequencyGrid,
  frequencyResponse,
  isStateSpace,
  reusable,
  type StateSpace,
} from '@mor/lti';
import { commonSize } from './channels.js';
import { namedEntries } from './marks.js';

/** A frequency response that is already evaluated, such as that of a fractional model. */
export interface SampledResponse {
  /** Ascending, in rad/s. */
  readonly frequencies: ArrayLike<number>;
  /** For each frequency a matrix of outputs by inputs, or one complex number. */
  readonly values: readonly (ComplexMatrix | Complex)[];
}

/** Where to evaluate models. */
export interface FrequencyOptions {
  /** The band of interest in rad/s. It is shaded, and sampled more finely. */
  readonly band?: Band;
  /** The ends of the frequency axis in rad/s. Default: around the poles and the band. */
  readonly range?: readonly [number, number];
  /** Exactly these frequencies. Default: those of the first sampled response, or a grid that resolves resonances. */
  readonly frequencies?: ArrayLike<number>;
}

/** A sampled response whose values are all matrices. */
export interface MatrixSamples extends SampledResponse {
  readonly values: readonly ComplexMatrix[];
}

/** From here on a point costs enough to thin the grid. */
const LARGE = 600;
/** An interval is split while an entry changes across it by more than this share of its size. */
const SMOOTH = 0.25;
const REFINEMENTS = 5;

/**
 * Evaluates models on one grid. Figures do this themselves; call it to share the work between `bodeFigure` and
 * `errorFigure`, or to keep the samples of a large model while the small one changes.
 */
export function sampleResponses(
  named: Readonly<Record<string, StateSpace | SampledResponse>>,
  options: FrequencyOptions = {},
): Record<string, MatrixSamples> {
  const entries = namedEntries(named, '{ full: system, reduced: model }').map(
    ([name, entry]) => [name, isStateSpace(entry) ? reusable(entry) : checkedSamples(entry, name)] as const,
  );
  commonSize(entries.map(([name, entry]) => [name, isStateSpace(entry) ? entry.D : entry.values[0]]));
  const systems = entries.map(([, entry]) => entry).filter(isStateSpace);
  const given =
    options.frequencies ??
    entries.flatMap(([, entry]) => (isStateSpace(entry) ? [] : [entry.frequencies]))[0];
  const sampled = given
    ? systems.map((system) => ({
        frequencies: given,
        values: frequencyResponse(system, given, { estimate: true }),
      }))
    : sampleAdaptively(systems, options);
  return Object.fromEntries(
    entries.map(([name, entry]) => [name, isStateSpace(entry) ? sampled[systems.indexOf(entry)] : entry]),
  );
}

function checkedSamples(entry: SampledResponse, name: string): MatrixSamples {
  const { frequencies, values } = entry ?? {};
  if (!Array.isArray(values) || values.length === 0 || frequencies?.length !== values.length) {
    throw new MorError(
      'invalid-argument',
      `"${name}" must be a state-space model, or { frequencies, values } with a value for each frequency.`,
    );
  }
  return {
    frequencies,
    values: values.map((value) =>
      value instanceof ComplexMatrix ? value : new ComplexMatrix([[value.re]], [[value.im]]),
    ),
  };
}

/** Starts from the grid of the poles, then splits the roughest intervals: that finds notches, and unknown peaks. */
function sampleAdaptively(systems: StateSpace[], options: FrequencyOptions): MatrixSamples[] {
  const known = systems.filter(hasKnownPoles);
  const count = known.length < systems.length ? 60 : systems.some(({ states }) => states > LARGE) ? 120 : 300;
  const evaluate = (frequencies: number[]): Point[] => {
    const responses = systems.map((system) => frequencyResponse(system, frequencies, { estimate: true }));
    return frequencies.map((frequency, k) => ({
      frequency,
      values: responses.map((response) => response[k]),
    }));
  };
  // The poles of a small model tell less of the range than those of the large one would.
  const margin = known.length > 0 && known.length < systems.length ? 10 : 1;
  let points = evaluate(startingGrid(known.length > 0 ? known : systems, count, margin, options));
  for (let pass = 0; pass < REFINEMENTS; pass++) {
    const middles = points
      .slice(1)
      .map((right, k) => ({
        at: Math.sqrt(points[k].frequency * right.frequency),
        change: change(points[k], right),
        width: Math.log(right.frequency / points[k].frequency),
      }))
      .filter(({ change, width }) => change > SMOOTH && width > 1e-4)
      .sort((a, b) => b.change * b.width - a.change * a.width)
      .slice(0, count / 2);
    if (middles.length === 0) break;
    points = [...points, ...evaluate(middles.map(({ at }) => at))].sort((a, b) => a.frequency - b.frequency);
  }
  const frequencies = Float64Array.from(points, (point) => point.frequency);
  return systems.map((_, i) => ({ frequencies, values: points.map((point) => point.values[i]) }));
}

/** The poles of a large sparse model come from a small stand-in. Without one, each point costs a factorisation. */
function hasKnownPoles(system: StateSpace): boolean {
  try {
    return frequencyGrid(system, { count: 2 }).length > 0;
  } catch (error) {
    if (error instanceof MorError) return false;
    throw error;
  }
}

interface Point {
  readonly frequency: number;
  /** One for each model. */
  readonly values: ComplexMatrix[];
}

function startingGrid(
  systems: StateSpace[],
  count: number,
  margin: number,
  { band, range }: FrequencyOptions,
): number[] {
  const nyquist = Math.PI / Math.max(...systems.map((system) => system.sampleTime));
  const natural = range ?? frequencyGrid(systems, { count: 2 });
  const edges = (band ?? []).filter((edge) => edge > 0 && edge < Infinity);
  const [low, high] = range ?? [
    Math.min(natural[0] / margin, ...edges.map((edge) => edge / 3)),
    Math.min(nyquist, Math.max(natural[natural.length - 1] * margin, ...edges.map((edge) => 3 * edge))),
  ];
  const inside: Band | undefined = band && [Math.max(band[0], low), Math.min(band[1], high)];
  const finer =
    inside && inside[0] < inside[1]
      ? frequencyGrid(systems, { count: Math.ceil(count / 4), band: inside })
      : [];
  return [...new Set([...frequencyGrid(systems, { count, band: [low, high] }), ...finer])].sort(
    (a, b) => a - b,
  );
}

/** The largest change of any entry, relative to its size; entries at rounding level do not count. */
function change(left: Point, right: Point): number {
  let largest = 0;
  left.values.forEach((from, i) => {
    const [step, before, after] = [right.values[i].minus(from), from, right.values[i]].map(
      (matrix) => matrix.magnitude().data,
    );
    const floor = 1e-10 * before.reduce((a, b) => Math.max(a, b), 0);
    step.forEach(
      (size, k) => (largest = Math.max(largest, size / (Math.max(before[k], after[k]) + floor) || 0)),
    );
  });
  return largest;
}
