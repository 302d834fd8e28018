import {
  blockMatrix,
  Complex,
  DenseMatrix,
  hstack,
  identity,
  inverse,
  kronecker,
  MorError,
  multiply,
  scale,
  subtract,
  vstack,
  zeros,
} from '@mor/linalg';
import { requireDenseSize } from '../model/standard-form.js';
import { type DenseStateSpace, requireSampleTime, stateSpace } from '../model/state-space.js';
import { transferFunction, zeroPoleGain } from '../model/transfer-function.js';
import { requireChoice, requirePositive, requireWholeNumber } from '../reduction/target.js';
import { bilinearToDiscrete } from './discretize.js';

/** Options of {@link butterworth}. */
export interface ButterworthOptions {
  /** The order of the low-pass prototype. A band-pass or band-stop filter has twice as many states. */
  readonly order: number;
  /** Default: `lowpass` for one cutoff, `bandpass` for two. */
  readonly type?: 'lowpass' | 'highpass' | 'bandpass' | 'bandstop';
  /** Where the gain is 1/√2, in rad/s. */
  readonly cutoff: number | readonly [number, number];
  /** Default: 0, continuous time. */
  readonly sampleTime?: number;
  /** The number of identical, uncoupled channels. Default: 1. */
  readonly channels?: number;
}

/** A Butterworth filter, for use as a weight. A discrete one is the Tustin image with prewarped cutoffs. */
export function butterworth(options: ButterworthOptions): DenseStateSpace {
  const { order, cutoff, sampleTime = 0, channels = 1 } = options;
  const edges = [cutoff].flat();
  const { type = edges.length === 2 ? 'bandpass' : 'lowpass' } = options;
  requireWholeNumber(order, 'The order of a filter');
  requireDenseSize({ states: order * edges.length }, 'A filter');
  requireChoice(type, ['lowpass', 'highpass', 'bandpass', 'bandstop'], 'The type of a filter');
  requireSampleTime(sampleTime);
  requireEdges(edges, type, sampleTime);

  const [low, high] = edges.map((edge) => (sampleTime > 0 ? Math.tan((edge * sampleTime) / 2) : edge));
  const poles = Array.from({ length: order }, (_, k) => {
    const angle = (Math.PI * (2 * k + 1 - order)) / (2 * order);
    return Complex.of(-Math.cos(angle), Math.sin(angle));
  });
  const lowPass = zeroPoleGain({ poles });
  const { A, B, C, D } = type === 'highpass' || type === 'bandstop' ? reciprocal(lowPass) : lowPass;
  let filter = stateSpace({ A: scale(A, low), B: scale(B, low), C, D });
  if (edges.length === 2) {
    // s becomes (s² + low · high) / (s · (high − low)).
    const centre = scale(identity(order), Math.sqrt(low * high));
    filter = stateSpace({
      A: blockMatrix([
        [scale(A, high - low), centre],
        [scale(centre, -1), null],
      ]),
      B: vstack(scale(B, high - low), zeros(order, 1)),
      C: hstack(C, zeros(1, order)),
      D,
    });
  }
  return repeated(sampleTime > 0 ? bilinearToDiscrete(filter, 1, sampleTime) : filter, channels);
}

/** The filter `y[k] = Σ taps[i] u[k − i]`, whose states are the past inputs. The sample time defaults to 1. */
export function firFilter(
  taps: ArrayLike<number>,
  { sampleTime = 1, channels = 1 }: { readonly sampleTime?: number; readonly channels?: number } = {},
): DenseStateSpace {
  requirePositive(sampleTime, 'The sample time of an FIR filter');
  const length = taps?.length || 1;
  requireDenseSize({ states: length - 1 }, 'A filter');
  const denominator = Array.from({ length }, (_, k) => Number(k === 0));
  const { B, C, D } = transferFunction({ numerator: taps, denominator, sampleTime });
  // A minimal model drops the states of trailing zero taps, which a delay line keeps.
  const line = stateSpace({
    A: DenseMatrix.generate(length - 1, length - 1, (i, j) => Number(i === j + 1)),
    B: identity(length - 1, 1),
    C: hstack(C, zeros(1, length - 1 - B.rows)),
    D,
    sampleTime,
  });
  return repeated(line, channels);
}

/** G(1/s) of a low-pass prototype, whose DC gain is 1. */
function reciprocal({ A, B, C, D }: DenseStateSpace): DenseStateSpace {
  const N = inverse(A);
  return stateSpace({ A: N, B: scale(N.mmul(B), -1), C: C.mmul(N), D: subtract(D, multiply(C, N, B)) });
}

function repeated(filter: DenseStateSpace, channels: number): DenseStateSpace {
  requireWholeNumber(channels, 'The number of channels');
  requireDenseSize({ states: Math.max(filter.states, 1) * channels }, 'A filter');
  const [A, B, C, D] = [filter.A, filter.B, filter.C, filter.D].map((M) => kronecker(identity(channels), M));
  return stateSpace({ A, B, C, D, sampleTime: filter.sampleTime });
}

function requireEdges(edges: number[], type: string, sampleTime: number): void {
  const paired = type.startsWith('band');
  if (edges.length !== (paired ? 2 : 1))
    throw new MorError(
      'invalid-argument',
      `A ${type} filter needs ${paired ? 'two cutoffs, [low, high]' : 'one cutoff'}.`,
    );
  for (const edge of edges) {
    requirePositive(edge, 'The cutoff');
    if (edge * sampleTime < Math.PI) continue;
    throw new MorError(
      'invalid-argument',
      `The cutoff ${edge} rad/s must lie below the Nyquist frequency, ${Math.PI / sampleTime} rad/s.`,
    );
  }
  if (edges[0] >= edges[1])
    throw new MorError('invalid-argument', `The band [${edges.join(', ')}] rad/s of the filter is empty.`);
}
