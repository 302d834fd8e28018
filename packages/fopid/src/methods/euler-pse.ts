import { grunwaldCoefficients } from '@mor/fractional';
import {
  DenseMatrix,
  hankelOperator,
  leadingEigenpairs,
  MorError,
  scaleColumns,
  seriesReciprocal,
  transposeTimes,
} from '@mor/linalg';
import type { FopidDesign } from '../design/assemble.js';
import { powerSeries } from '../design/exact.js';
import { type FopidOptions, fractionalParts, type Problem, resolveProblem } from '../design/parameters.js';
import { assembleByTarget, DEFAULT_STATES, SEARCHED_STATES } from '../design/search.js';
import { decouple } from '../modal/decouple.js';

const MAX_LENGTH = 100_000;
/** After this many lengths, only the slowest pole is left of the impulse response. */
const SETTLING_LENGTHS = 6;

/**
 * For comparison: the balanced truncation to `order` states (default 11) of `kp + ki / Q_λ + kd Q_μ`, where Q_a
 * is the power series of `q^a` cut off at `length`. It needs λ below 1, and has no integrator.
 */
export function eulerPse(options: FopidOptions): FopidDesign {
  const problem = resolveProblem(options);
  fractionalParts('euler-pse', { ...problem.parameters, kd: 0 });
  if (problem.length > MAX_LENGTH) {
    throw new MorError(
      'too-large',
      `euler-pse takes a length up to ${MAX_LENGTH}, not ${problem.length}. Shorten it, or use firbt.`,
    );
  }
  const { taps, amplitude, pole } = impulseResponse(problem);

  // The Hankel operator is that of the taps plus amplitude · pole · v vᵀ for v = (1, pole, pole², …). Its range
  // decays geometrically past the taps, so one more coordinate holds the whole infinite tail.
  const size = taps.length - 1;
  const rest = Math.sqrt((1 - pole) * (1 + pole));
  const v = Float64Array.from({ length: size + 1 }, (_, k) => pole ** k / (k < size ? 1 : rest));
  const finite = hankelOperator({ rows: 1, columns: 1, data: taps.subarray(1) }, size + 1);
  const apply = (x: Float64Array): Float64Array => {
    const along = amplitude * pole * v.reduce((sum, entry, k) => sum + entry * x[k], 0);
    return finite.apply(x).map((entry, k) => entry + along * v[k]);
  };
  const { order, tolerance, signal } = options;
  const count = order ?? (tolerance === undefined ? DEFAULT_STATES : SEARCHED_STATES);
  const { values, vectors: V } = leadingEigenpairs({ ...finite, apply, applyTransposed: apply }, count, {
    distinct: true,
    signal,
  });
  const shifted = DenseMatrix.generate(size + 1, count, (k, j) =>
    k === size ? rest * V.get(k - 1, j) + pole * V.get(k, j) : k && V.get(k - 1, j),
  );
  const [A, first] = [transposeTimes(V, shifted), V.slice(0, 1)];
  const [B, C, D] = [
    first.transpose(),
    scaleColumns(first, values),
    DenseMatrix.from([[taps[0] + amplitude]]),
  ];
  const rank = values.filter((value) => Math.abs(value) > 1e-14 * Math.abs(values[0])).length;

  return assembleByTarget('euler-pse', problem, 1, (states) => {
    const r = Math.min(states, rank);
    return [
      { gain: null, ...decouple({ A: A.slice(0, r, 0, r), B: B.slice(0, r), C: C.sliceColumns(0, r), D }) },
    ];
  });
}

/** The impulse response without kp, as `taps[k] + amplitude · pole^k`. */
function impulseResponse({ parameters, length }: Problem): {
  taps: Float64Array;
  amplitude: number;
  pole: number;
} {
  const { ki, kd, lambda, mu, sampleTime } = parameters;
  const taps = new Float64Array(Math.max(SETTLING_LENGTHS * length, 256));
  taps.set(powerSeries([[kd, mu]], sampleTime, length));
  if (ki === 0) return { taps, amplitude: 0, pole: 0 };

  // All coefficients but the first are negative, so the root nearest to 0 is the only positive one.
  const series = grunwaldCoefficients(lambda, length);
  const valueAt = (x: number): number => series.reduceRight((sum, entry) => sum * x + entry);
  let [pole, below] = [1, 0];
  for (let middle = 0.5; middle < pole && middle > below; middle = (pole + below) / 2) {
    if (valueAt(1 / middle) > 0) pole = middle;
    else below = middle;
  }
  const gain = ki * sampleTime ** lambda;
  const amplitude = -gain / series.reduce((sum, entry, j) => sum + j * entry * pole ** -j, 0);
  seriesReciprocal(series, taps.length).forEach(
    (entry, k) => (taps[k] += gain * entry - amplitude * pole ** k),
  );
  return { taps, amplitude, pole };
}
