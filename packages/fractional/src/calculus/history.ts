import { convolutionOperator, type MatrixOperator } from '@mor/linalg';

/** Lags below this are summed term by term. */
const DIRECT_LAGS = 64;

/**
 * The running sum Σ_{j ≥ 1} cⱼ x[k − j] for a signal that is itself computed from it, in O(N log² N) for
 * N samples. The lags from b to 4b act on blocks of b samples through the FFT. A block reaches only later
 * samples, so a growing signal keeps its relative accuracy.
 */
export class History {
  private readonly levels: MatrixOperator[] = [];

  constructor(private readonly coefficients: Float64Array) {
    for (let block = DIRECT_LAGS; block < coefficients.length; block *= 4) {
      const data = coefficients.subarray(block, 4 * block);
      this.levels.push(convolutionOperator({ rows: 1, columns: 1, data }, block));
    }
  }

  /**
   * The sum for sample k. Call it for k = 1, 2, … in turn, on a signal that is final before k and started
   * as zeros from there on: the entries ahead collect the contributions of finished blocks.
   */
  sumBefore(signal: Float64Array, k: number): number {
    if (k % DIRECT_LAGS === 0) this.spreadBlocks(signal, k);
    const { coefficients } = this;
    let lag = Math.min(k, coefficients.length - 1, DIRECT_LAGS - 1);
    let sum = signal[k];
    let other = 0;
    for (; lag > 1; lag -= 2) {
      sum += coefficients[lag] * signal[k - lag];
      other += coefficients[lag - 1] * signal[k - lag + 1];
    }
    return sum + other + (lag === 1 ? coefficients[1] * signal[k - 1] : 0);
  }

  private spreadBlocks(signal: Float64Array, k: number): void {
    for (const level of this.levels) {
      if (k % level.columns !== 0) return;
      const spread = level.apply(signal.subarray(k - level.columns, k));
      const count = Math.min(spread.length, signal.length - k);
      for (let i = 0; i < count; i++) signal[k + i] += spread[i];
    }
  }
}
