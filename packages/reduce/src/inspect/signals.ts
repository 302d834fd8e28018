import { DenseMatrix, type MatrixLike, MorError } from '@mor/linalg';
import type { RunOptions, SolverOptions } from '@mor/lti';
import { requireChoice, requirePositive, requireWholeNumber } from '@mor/lti/internal';

/** What to drive a model with. */
export interface SimulationOptions extends SolverOptions, RunOptions {
  /**
   * `step` (the default) or `impulse` on each input in turn; or samples, with a row for each time and a column for
   * each input. For a 2-D model the samples are an image.
   */
  readonly input?: 'step' | 'impulse' | MatrixLike;
  /** The times of the samples, in seconds. A continuous model needs them, or a `duration`. */
  readonly times?: ArrayLike<number>;
  /** The last time of an even grid from 0. */
  readonly duration?: number;
  /** The size of that grid; for a 2-D model, the side of the square. */
  readonly samples?: number;
  readonly initialState?: ArrayLike<number>;
  /** How the input of a continuous model runs between its samples. Default: `zoh`, constant. */
  readonly hold?: 'zoh' | 'linear';
}

/** A response over time, or an image. */
export interface Simulation {
  /** In seconds; absent for a 2-D model. */
  readonly times?: Float64Array;
  /** A row for each time and a column for each name. A 2-D model gives its images side by side. */
  readonly outputs: DenseMatrix;
  /** `y1`, `y2`, ...; for a step or an impulse on several inputs, `y1_u1`, `y2_u1`, ..., `y1_u2`, .... */
  readonly names: readonly string[];
  /** False if a large sparse model was simulated through an accurate small one. */
  readonly exact: boolean;
}

interface Channels {
  readonly inputs: number;
  readonly outputs: number;
}

const MOST_SAMPLES = 10_000_000;

/** The names of the outputs, for `runs` runs side by side. */
export function outputNames(outputs: number, runs: number = 1): string[] {
  return Array.from(
    { length: outputs * runs },
    (_, k) => `y${(k % outputs) + 1}${runs > 1 ? `_u${Math.floor(k / outputs) + 1}` : ''}`,
  );
}

/** The test signal that the options name, or `undefined` if they give samples. */
export function testSignal({
  input = 'step',
  initialState,
}: SimulationOptions): 'step' | 'impulse' | undefined {
  if (typeof input !== 'string') return undefined;
  requireChoice(input, ['step', 'impulse'], 'The input');
  if (initialState)
    throw new MorError(
      'invalid-argument',
      `The ${input} response starts from rest. For an initial state, give the input as samples.`,
    );
  return input;
}

/** The number of samples of a test signal at this sample time. */
export function sampleCount(
  { duration, samples }: SimulationOptions,
  sampleTime: number,
  byDefault: number,
): number {
  if (duration !== undefined) requirePositive(duration, 'The duration');
  const count =
    duration !== undefined && sampleTime > 0
      ? Math.floor(duration / sampleTime + 1e-9) + 1
      : (samples ?? byDefault);
  requireWholeNumber(count, 'The number of samples');
  if (count <= MOST_SAMPLES) return count;
  throw new MorError(
    'too-large',
    `That is ${count} samples; the limit is ${MOST_SAMPLES}. Shorten the simulation.`,
  );
}

/** The times of `count` samples: as given, or spread evenly over the duration. */
export function sampleTimes(
  { times, duration }: SimulationOptions,
  count: number,
): ArrayLike<number> | undefined {
  if (times || duration === undefined) return times;
  requirePositive(duration, 'The duration');
  return Float64Array.from({ length: count }, (_, k) => (duration * k) / Math.max(1, count - 1));
}

/** Simulates a model that only knows sampled inputs: once for samples, or once for each input for a test signal. */
export function driveWith(
  { inputs, outputs }: Channels,
  options: SimulationOptions,
  count: () => number,
  run: (input: DenseMatrix) => Omit<Simulation, 'names'>,
): Simulation {
  const signal = testSignal(options);
  if (!signal)
    return {
      ...run(DenseMatrix.from(options.input as MatrixLike, 'The input')),
      names: outputNames(outputs),
    };
  const runs = Array.from({ length: inputs }, (_, channel) =>
    run(
      DenseMatrix.generate(count(), inputs, (k, j) =>
        Number(j === channel && (signal === 'step' || k === 0)),
      ),
    ),
  );
  const all = DenseMatrix.generate(count(), outputs * inputs, (k, j) =>
    runs[Math.floor(j / outputs)].outputs.get(k, j % outputs),
  );
  return { ...runs[0], outputs: all, names: outputNames(outputs, inputs) };
}
