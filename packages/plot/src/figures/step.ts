import { DenseMatrix, MorError } from '@mor/linalg';
import { isStateSpace, reusable, type StateSpace, stepResponse, type TimeWindow } from '@mor/lti';
import type { Figure, FigureOptions, Panel } from '../figure.js';
import { type Channel, channelGrid, type ChannelOptions, commonSize } from './channels.js';
import { listNames, namedEntries, seriesMark, shade } from './marks.js';

/** A step response that is already computed, such as that of a fractional model. */
export interface SampledStep {
  /** Ascending, in seconds. */
  readonly times: ArrayLike<number>;
  /** For each time a matrix of outputs by inputs, or one number. */
  readonly values: ArrayLike<DenseMatrix | number>;
  /** False if the response is that of a stand-in for a large model. */
  readonly exact?: boolean;
}

/** How to draw step responses. */
export interface StepOptions extends FigureOptions, ChannelOptions {
  /** In seconds. Default: twice the end of the window, that of a sampled response, or until the first model has settled. */
  readonly duration?: number;
  /** The time window of interest, which is shaded. */
  readonly window?: TimeWindow;
}

const SAMPLES = 1201;
/** Choosing the duration takes several simulations, so a larger model leaves it to the smallest one. */
const MOST_PROBED_STATES = 400;
/** A response has settled when it stays within this share of its swing from its last value. */
const SETTLED = 0.02;
/** An oscillation is followed for this many crossings of its mean at most: more would fill the panel with ink. */
const MOST_SWINGS = 40;

/** The step response of each channel of the models, which may be sampled responses. */
export function stepFigure(
  named: Readonly<Record<string, StateSpace | SampledStep>>,
  options: StepOptions = {},
): Figure {
  const { window, title } = options;
  const shading = shade('window', window);
  const entries = namedEntries(named, '{ full: system, reduced: model }').map(
    ([name, entry]) => [name, isStateSpace(entry) ? reusable(entry) : checkedSamples(entry, name)] as const,
  );
  const size = commonSize(
    entries.map(([name, entry]) => [name, isStateSpace(entry) ? entry.D : entry.values[0]]),
  );
  const duration =
    options.duration ??
    (window && window[1] < Infinity ? 2 * window[1] : chooseDuration(entries.map(([, entry]) => entry)));
  const responses = entries.map(([name, entry]) => {
    const response = isStateSpace(entry) ? boundedResponse(entry, duration) : entry;
    const isStaircase = isStateSpace(entry) && entry.sampleTime > 0 && response.times.length < SAMPLES / 4;
    return { name, isStaircase, ...response };
  });
  const curve = (values: DenseMatrix[], { output, input }: Channel): number[] =>
    values.map((value) => value.get(output, input));
  const strength = (channel: Channel): number =>
    curve(responses[0].values, channel).reduce((most, y) => Math.max(most, Math.abs(y)), 0);
  const panels = (channel: Channel): Panel[] => {
    const curves = responses.map(({ values }) => curve(values, channel));
    const marks = responses.map(({ name, isStaircase, times }, k) =>
      seriesMark(isStaircase ? 'steps' : 'line', name, times, curves[k]),
    );
    return [
      {
        x: { label: 'Time (s)', range: [0, duration] },
        y: { label: 'Output', range: rangeOfFirst(curves) },
        marks: [...shading, ...marks],
      },
    ];
  };
  const grid = channelGrid(size, options, strength, panels);
  const approximate = responses
    .filter(({ exact }) => exact === false)
    .map(({ name }) => `${name} is simulated through a smaller stand-in.`);
  const note = [grid.note, ...approximate].filter(Boolean).join(' ') || undefined;
  return { kind: 'figure', title, description: `Step response of ${listNames(entries)}.`, ...grid, note };
}

interface Samples extends SampledStep {
  readonly values: DenseMatrix[];
}

function checkedSamples(entry: SampledStep, name: string): Samples {
  const { times, values, exact } = entry ?? {};
  if (!(values?.length > 0) || times?.length !== values.length) {
    throw new MorError(
      'invalid-argument',
      `"${name}" must be a state-space model, or { times, values } with a value for each time.`,
    );
  }
  return {
    times,
    exact,
    values: Array.from(values, (value) => (typeof value === 'number' ? DenseMatrix.from([[value]]) : value)),
  };
}

/** The response, over a shorter time if an unstable model would overflow. */
function boundedResponse(system: StateSpace, duration: number): Samples {
  try {
    return stepResponse(system, { duration, samples: SAMPLES });
  } catch (error) {
    if (error instanceof MorError && error.code === 'overflow') return boundedResponse(system, duration / 8);
    throw error;
  }
}

/** The slowest pole bounds the time; often it hardly shows, and the response itself says when to stop. */
function chooseDuration(entries: (StateSpace | Samples)[]): number {
  const [first] = entries;
  const ends = entries.flatMap((entry) => (isStateSpace(entry) ? [] : [entry.times[entry.times.length - 1]]));
  if (!isStateSpace(first) || ends.length > 0) return Math.max(...ends) || 1;
  const smallest = entries.filter(isStateSpace).reduce((a, b) => (b.states < a.states ? b : a));
  const probed = first.states > MOST_PROBED_STATES ? smallest : first;
  let duration: number | undefined;
  for (let zoom = 0; zoom < 6; zoom++) {
    // An oscillation may alias to a slow one on one grid, but hardly on two.
    const probes = [601, 434].map((samples) => stepResponse(probed, { duration, samples }));
    const span = probes[0].times[probes[0].times.length - 1];
    duration = Math.min(
      ...probes.map(
        ({ times, values }) =>
          times[Math.min(times.length - 1, Math.max(10, Math.ceil(1.3 * lastTelling(values))))],
      ),
    );
    if (duration > span / 2) break;
  }
  return duration || 1;
}

/** The last sample worth showing. Of each output, the channel that swings most counts. */
function lastTelling(values: DenseMatrix[]): number {
  const { rows, columns } = values[0];
  const swing = (curve: number[]): number => Math.max(...curve) - Math.min(...curve);
  const widest = (curves: number[][]): number[] =>
    curves.reduce((a, b) => (swing(b) > swing(a) ? b : a), [0]);
  const curves = Array.from({ length: rows }, (_, i) =>
    widest(Array.from({ length: columns }, (_, j) => values.map((value) => value.get(i, j)))),
  );
  const dominant = widest(curves);
  if (swing(dominant) === 0) return values.length;
  let [settled, crowded] = [0, Infinity];
  for (const curve of curves.filter((other) => swing(other) > 1e-9 * swing(dominant))) {
    const tolerance = SETTLED * swing(curve);
    const isAway = (y: number): boolean => Math.abs(y - curve[curve.length - 1]) > tolerance;
    const mean = curve.reduce((sum, y) => sum + y, 0) / curve.length;
    const swings = [...curve.keys()].filter((k) => (curve[k - 1] - mean) * (curve[k] - mean) < 0);
    settled = Math.max(settled, curve.findLastIndex(isAway));
    crowded = Math.min(crowded, swings[MOST_SWINGS] ?? Infinity);
  }
  return Math.min(settled, crowded);
}

/** The range of the first curve, if another one, being unstable, would flatten it. */
function rangeOfFirst(curves: number[][]): [number, number] | undefined {
  const [first, ...others] = curves.map((curve) => curve.reduce((most, y) => Math.max(most, Math.abs(y)), 0));
  return first > 0 && others.some((size) => size > 20 * first) ? [-3 * first, 3 * first] : undefined;
}
