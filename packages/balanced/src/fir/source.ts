// Turns the input of a Fourier method, a model or a measured response, into taps.
import { convolve, type MatrixSequence, MorError } from '@mor/linalg';
import { sequenceLength } from '@mor/linalg/internal';
import { isStateSpace, reusable, type RunOptions, type StateSpace } from '@mor/lti';
import {
  describeTime,
  requirePositive,
  requireStable,
  requireStateSpace,
  requireWholeNumber,
} from '@mor/lti/internal';
import { bestTustinPeriod, markovSequence, tailShare } from './markov.js';
import { packTaps, type Taps } from './taps.js';

/** A discrete model known only by its samples g_0, g_1, …, of which g_0 is the feedthrough. */
export interface SampledResponse {
  readonly impulseResponse: Taps;
  readonly sampleTime: number;
}

/** How a model becomes an FIR model. */
export interface FirOptions extends RunOptions {
  /** The last sample kept. Default: all that are given, or for a model until its response has died away. */
  readonly length?: number;
  /** The period of Tustin's rule for a continuous model. Default: the one whose response dies away fastest. */
  readonly tustinPeriod?: number;
}

/** Enns' weights, each a stable model or the taps of an FIR filter. Scalar taps act on every channel. */
export interface FirWeights {
  readonly inputWeight?: StateSpace | Taps;
  readonly outputWeight?: StateSpace | Taps;
  /**
   * For one input and one output: put the product of both weights on the input. The result is then always
   * stable, but is not the two-sided model. Default: false.
   */
  readonly mergeWeights?: boolean;
}

/** An FIR model and its origin. */
export interface FirSource {
  readonly taps: MatrixSequence;
  /** Of the taps. */
  readonly sampleTime: number;
  /** Whether the taps are the Tustin image of a continuous model. */
  readonly continuous: boolean;
  /** Whether the taps are the whole of the given response. */
  readonly whole: boolean;
  readonly warnings: readonly string[];
}

/** The taps of a stable model or of a measured response. */
export function firSource(source: StateSpace | SampledResponse, options: FirOptions): FirSource {
  const { length, tustinPeriod } = options;
  if (length !== undefined) requireWholeNumber(length, 'The length');
  if (tustinPeriod !== undefined) {
    requirePositive(tustinPeriod, 'The Tustin period');
    if (source?.sampleTime > 0)
      throw new MorError(
        'invalid-argument',
        'tustinPeriod is for continuous models, but this one is discrete. Leave it out.',
      );
  }
  if (typeof source === 'object' && source && 'impulseResponse' in source) {
    requirePositive(source.sampleTime, 'The sample time of an impulse response');
    const given = packTaps(source.impulseResponse, 'The impulse response');
    const data = new Float64Array(
      ((length ?? Math.max(sequenceLength(given) - 1, 1)) + 1) * given.rows * given.columns,
    );
    data.set(given.data.subarray(0, data.length));
    return {
      taps: { ...given, data },
      sampleTime: source.sampleTime,
      continuous: false,
      whole: data.length >= given.data.length,
      warnings: [],
    };
  }

  requireStateSpace(source);
  const system = reusable(source);
  // An FIR model is stable whatever it came from, so it would hide an unstable pole.
  requireStable(system, 'The model of a Fourier method', 'balancedTruncation (bt) keeps unstable poles.');
  const period = system.sampleTime > 0 ? undefined : (tustinPeriod ?? bestTustinPeriod(system));
  const taps = markovSequence(system, { ...options, tustinPeriod: period });
  const share = tailShare(taps);
  const early = `The length ${length} cuts the impulse response off early: its second half still holds ${share.toPrecision(2)} of it. Leave the length out, or raise it.`;
  return {
    taps,
    sampleTime: period ?? system.sampleTime,
    continuous: period !== undefined,
    whole: false,
    warnings: share > 0.01 ? [early] : [],
  };
}

/** The weights as taps at the sample time of the source. */
export function weightTaps(
  { taps, sampleTime, continuous }: FirSource,
  options: FirWeights & FirOptions,
): { inputWeight?: MatrixSequence; outputWeight?: MatrixSequence } {
  const resolve = (side: 'input' | 'output', channels: number): MatrixSequence | undefined => {
    const weight = options[`${side}Weight`];
    if (weight === undefined) return undefined;
    const name = `The ${side} weight`;
    let result: MatrixSequence;
    if (isStateSpace(weight)) {
      if (
        weight.states > 0 &&
        Math.abs(weight.sampleTime - (continuous ? 0 : sampleTime)) > 1e-12 * sampleTime
      ) {
        throw new MorError(
          'sample-time-mismatch',
          `${name} is ${describeTime(weight.sampleTime)}, but the model is ${describeTime(continuous ? 0 : sampleTime)}. Give both the same sample time.`,
        );
      }
      requireStable(weight, name);
      result = markovSequence(weight, {
        signal: options.signal,
        tustinPeriod: continuous && weight.states > 0 ? sampleTime : undefined,
      });
    } else if (continuous && options.tustinPeriod === undefined) {
      throw new MorError(
        'invalid-argument',
        `${name} is a list of taps, which needs a sample time. Give tustinPeriod, or a continuous weight.`,
      );
    } else result = packTaps(weight, name, channels);

    const facing = side === 'input' ? result.rows : result.columns;
    if (facing !== channels)
      throw new MorError(
        'dimension-mismatch',
        `${name} is ${result.rows} x ${result.columns}, but the model has ${channels} ${side}s.`,
      );
    if (result.data.every((entry) => entry === 0))
      throw new MorError('invalid-argument', `${name} is zero, so no error would count.`);
    return result;
  };
  const [inputWeight, outputWeight] = [resolve('input', taps.columns), resolve('output', taps.rows)];
  if (!options.mergeWeights || !inputWeight || !outputWeight) return { inputWeight, outputWeight };
  if ([inputWeight, outputWeight].some(({ rows, columns }) => rows * columns > 1)) {
    throw new MorError(
      'unsupported',
      'mergeWeights needs a model and weights with one input and one output: matrices do not commute.',
    );
  }
  return { inputWeight: { ...inputWeight, data: convolve(inputWeight.data, outputWeight.data) } };
}
