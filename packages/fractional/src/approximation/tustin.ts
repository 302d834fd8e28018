// A continuous model at s = (2/h) (z − 1)/(z + 1). The map is exact and keeps stability at any h, so the only error
// is that of cutting the impulse response off: L taps resolve s from about 1/L to L times 2/h.
import {
  diagonal,
  type MatrixSequence,
  scale,
  solve,
  spectralNorm,
  subtract,
  timesTranspose,
  zeros,
} from '@mor/linalg';
import type { Band, RunOptions } from '@mor/lti';
import { checkpoint, normalizedBand } from '@mor/lti/internal';
import { History } from '../calculus/history.js';
import { type FractionalStateSpace, stateOrders } from '../model/fractional-state-space.js';
import { responseAt } from '../model/response.js';
import { requireHistoryFits } from '../model/simulate.js';

/** The search for the centre frequency reaches this many decades to either side of 1 rad/s. */
const DECADES = 16;

/** The h at which `length` taps miss as much of the response toward 0 as toward infinity, with 2/h within the band. */
export function tustinPeriod(
  system: FractionalStateSpace,
  length: number,
  band: Band = [0, Infinity],
): number {
  const [lowest, highest] = normalizedBand(band, 0);
  const [dcGain] = responseAt(system, [0]);
  let [low, high] = [-DECADES, DECADES];
  while (high - low > 0.05) {
    const middle = (low + high) / 2;
    const [slow, fast] = responseAt(system, [10 ** middle / length, 10 ** middle * length]);
    if (spectralNorm(slow.minus(dcGain)) > spectralNorm(fast.minus(system.D))) high = middle;
    else low = middle;
  }
  return 2 / Math.min(Math.max(10 ** low, lowest), highest);
}

/** The taps g₀ … g_length of a stable continuous model under the map. */
export function tustinTaps(
  system: FractionalStateSpace,
  sampleTime: number,
  options: { readonly length: number } & RunOptions,
): MatrixSequence {
  const { A, B, C, D, inputs, outputs, states } = system;
  const samples = options.length + 1;
  requireHistoryFits(system, samples);
  const orders = stateOrders(system);
  const shared = new Map(
    [...new Set(orders)].map((alpha) => [alpha, new History(tustinSeries(alpha, samples))]),
  );
  const histories = orders.flatMap((alpha) => shared.get(alpha) ?? []);
  // With S = diag((2/h)^αᵢ), each step solves (S − A) x[k] = B u[k] − S Σ_{j ≥ 1} cⱼ x[k − j].
  const S = diagonal(orders.map((alpha) => (2 / sampleTime) ** alpha));
  const [first, fromPast] = [B, scale(S, -1)].map((right) => solve(subtract(S, A), right, 'The Tustin step'));

  const data = new Float64Array(outputs * inputs * samples);
  for (let j = 0; j < inputs; j++) {
    const x = zeros(samples, states);
    const signals = orders.map((_, i) => x.columnData(i).fill(first.get(i, j), 0, 1));
    const past = zeros(states, 1);
    for (let k = 1; k < samples; k++) {
      if (k % 4096 === 1) checkpoint(options, { stage: 'fractional simulation', iteration: k - 1 });
      for (let i = 0; i < states; i++) past.data[i] = histories[i].sumBefore(signals[i], k);
      const next = fromPast.mmul(past).data;
      for (let i = 0; i < states; i++) signals[i][k] = next[i];
    }
    const response = timesTranspose(C, x);
    for (let k = 0; k < samples; k++) data.set(response.columnData(k), outputs * (j + inputs * k));
  }
  D.data.forEach((entry, at) => (data[at] += entry));
  return { rows: outputs, columns: inputs, data };
}

/** The first coefficients of f = ((1 − x)/(1 + x))^α, from (1 − x²) f′ = −2α f. */
function tustinSeries(alpha: number, count: number): Float64Array {
  const series = new Float64Array(count + 1);
  series.set([1, -2 * alpha]);
  for (let j = 1; j < count; j++) series[j + 1] = ((j - 1) * series[j - 1] - 2 * alpha * series[j]) / (j + 1);
  return series;
}
