import { Complex, type ComplexMatrix, MorError, spectralNorm } from '@mor/linalg';
import type { Band, StateSpace } from '@mor/lti';
import type { Axis, Figure, FigureOptions, Panel } from '../figure.js';
import { type Channel, channelGrid, type ChannelOptions } from './channels.js';
import {
  type FrequencyOptions,
  type SampledResponse,
  sampleResponses,
  type MatrixSamples,
} from './frequency-samples.js';
import { listNames, rule, seriesMark, shade, singlePanel } from './marks.js';

/** How to draw a Bode plot. */
export interface BodeOptions extends FigureOptions, FrequencyOptions, ChannelOptions {
  /** Whether to draw the phase. Default: for up to four channels. */
  readonly phase?: boolean;
}

/** How to draw an error curve. */
export interface ErrorFigureOptions extends FigureOptions, FrequencyOptions {
  /** An absolute error bound, drawn as a line. */
  readonly errorBound?: number | null;
}

const FREQUENCY: Axis = { label: 'Frequency (rad/s)', scale: 'log' };
/** Curves are cut off this far below their top, where they are rounding noise. */
const DEPTH_DECIBELS = 300;
/** A channel is cut off sooner: the stand-in of a large model is noise below this. */
const CHANNEL_DECIBELS = 200;

/** Magnitude and phase of each channel of the models, which may be sampled responses. */
export function bodeFigure(
  named: Readonly<Record<string, StateSpace | SampledResponse>>,
  options: BodeOptions = {},
): Figure {
  const { band, title } = options;
  const entries = Object.entries(sampleResponses(named, options));
  const [[, first]] = entries;
  const entriesOf = ({ values }: MatrixSamples, { output, input }: Channel): Complex[] =>
    values.map((value) => value.get(output, input));
  const strength = (channel: Channel): number =>
    entriesOf(first, channel).reduce((most, value) => Math.max(most, Complex.abs(value)), 0);
  const panels = (channel: Channel, count: number): Panel[] => {
    const curves = entries.map(([name, samples]) => ({
      name,
      x: samples.frequencies,
      values: entriesOf(samples, channel),
    }));
    const panel = (y: Axis, lines: number[][]): Panel => ({
      x: FREQUENCY,
      y,
      marks: [
        ...shade('band', band),
        ...curves.map(({ name, x }, k) => seriesMark('line', name, x, lines[k])),
      ],
    });
    const magnitude = panel(
      { label: 'Magnitude (dB)' },
      decibels(
        curves.map(({ values }) => values.map(Complex.abs)),
        CHANNEL_DECIBELS,
      ),
    );
    return (options.phase ?? count <= 4)
      ? [magnitude, panel({ label: 'Phase (°)', tickUnit: 45 }, alignedPhases(curves, band))]
      : [magnitude];
  };
  return {
    kind: 'figure',
    title,
    description: `Bode plot of ${listNames(entries)}.`,
    ...channelGrid(first.values[0], options, strength, panels),
  };
}

/** The gain of the first model, and of its difference from each of the others: the largest singular values. */
export function errorFigure(
  named: Readonly<Record<string, StateSpace | SampledResponse>>,
  options: ErrorFigureOptions = {},
): Figure {
  const [[fullName, full], ...others] = Object.entries(sampleResponses(named, options));
  const x = Array.from(full.frequencies);
  if (
    others.length === 0 ||
    others.some(
      ([, { frequencies }]) =>
        frequencies.length !== x.length || x.some((value, k) => value !== frequencies[k]),
    )
  ) {
    throw new MorError(
      'invalid-argument',
      'An error needs two or more responses at the same frequencies, such as { full: system, reduced: model }.',
    );
  }
  const gain = (value: ComplexMatrix): number =>
    value.magnitude().data.every(Number.isFinite) ? spectralNorm(value) : NaN;
  const names = [fullName, ...others.map(([name]) => `error of ${name}`)];
  const lines = decibels([
    full.values.map(gain),
    ...others.map(([, { values }]) => values.map((value, k) => gain(value.minus(full.values[k])))),
  ]);
  const isScalar = full.values[0].re.size === 1;
  const marks = [
    ...shade('band', options.band),
    ...rule('error bound', 'y', 20 * Math.log10(options.errorBound ?? NaN)),
    ...names.map((name, k) => seriesMark('line', name, x, lines[k])),
  ];
  return singlePanel(
    { x: FREQUENCY, y: { label: isScalar ? 'Magnitude (dB)' : 'Largest singular value (dB)' }, marks },
    {
      title: options.title,
      description: `Gain of ${fullName} and error of ${listNames(others)} against frequency.`,
    },
  );
}

function decibels(gains: number[][], depth: number = DEPTH_DECIBELS): number[][] {
  const levels = gains.map((curve) => curve.map((gain) => 20 * Math.log10(gain)));
  const top = levels
    .flat()
    .filter(Number.isFinite)
    .reduce((a, b) => Math.max(a, b), -Infinity);
  return levels.map((curve) => curve.map((level) => (level < top - depth ? NaN : level)));
}

/** Unwrapped phases in degrees, each moved by whole turns to meet the first where that peaks within the band. */
function alignedPhases(
  curves: { x: ArrayLike<number>; values: Complex[] }[],
  [low, high]: Band = [0, Infinity],
): number[][] {
  const phases = curves.map(({ values }) => unwrappedPhase(values));
  const { x, values } = curves[0];
  const gains = values.map((value, k) => (x[k] >= low && x[k] <= high ? Complex.abs(value) || 0 : 0));
  const peak = gains.reduce((best, gain, k) => (gain > gains[best] ? k : best), 0);
  return phases.map((phase, i) => {
    const nearest = Array.from(curves[i].x).findIndex((frequency) => frequency >= x[peak]);
    const turns = Math.round((phases[0][peak] - phase[nearest]) / 360) || 0;
    return phase.map((degrees) => degrees + 360 * turns);
  });
}

function unwrappedPhase(values: Complex[]): number[] {
  // Starting below zero gives a double integrator −180°, not 180°.
  let previous = -10;
  return values.map(({ re, im }) => {
    const degrees = (Math.atan2(im, re) * 180) / Math.PI;
    if (Number.isNaN(degrees) || (re === 0 && im === 0)) return NaN;
    return (previous = degrees + 360 * Math.round((previous - degrees) / 360));
  });
}
