import type { Analysis } from './analysis.js';

const MAX_SWEEPS = 40;

/** Factors for the rows and columns, by step. */
export interface Scaling {
  readonly rowScales: Float64Array;
  readonly columnScales: Float64Array;
}

/**
 * Scales a matrix until each row and column sums to about 1 in magnitude (Ruiz, 2001), so that pivots
 * compare fairly whatever the units of the states. A symmetric matrix stays symmetric.
 */
export function equilibrate(analysis: Analysis, [re, im]: readonly Float64Array[]): Scaling {
  const { size, symmetric, entryRows, entryColumns } = analysis;
  const rowScales = new Float64Array(size).fill(1);
  const rowSums = new Float64Array(size);
  const columnScales = symmetric ? rowScales : rowScales.slice();
  const columnSums = symmetric ? rowSums : rowSums.slice();
  for (let sweep = 0, settled = false; sweep < MAX_SWEEPS && !settled; sweep++) {
    for (let p = 0; p < entryRows.length; p++) {
      const i = entryRows[p];
      const j = entryColumns[p];
      const entry = Math.abs(re[p]) + (im ? Math.abs(im[p]) : 0);
      const scaled = entry * rowScales[i] * columnScales[j];
      rowSums[i] += scaled;
      if (!symmetric || i !== j) columnSums[j] += scaled;
    }
    settled = rescale(rowScales, rowSums);
    if (!symmetric) settled = rescale(columnScales, columnSums) && settled;
  }
  return { rowScales, columnScales };
}

/** Applies and clears the sums. Tells whether all were near 1 already. */
function rescale(scales: Float64Array, sums: Float64Array): boolean {
  let settled = true;
  for (let i = 0; i < sums.length; sums[i++] = 0) {
    if (sums[i] === 0) continue;
    scales[i] /= Math.sqrt(sums[i]);
    if (sums[i] < 0.7 || sums[i] > 1.4) settled = false;
  }
  return settled;
}
