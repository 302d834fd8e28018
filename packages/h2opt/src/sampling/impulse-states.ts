import { add, addIdentity, DenseMatrix, hstack, oneNorm, scale } from '@mor/linalg';

const taylorTerms = 11;

/**
 * e^{A t} B, or Aᵗ B, at many times t ≥ 0, side by side. A time is a sum of powers of two and a remainder short
 * enough for a Taylor series. The powers are kept as e^{A h} − I, which holds the slow modes to full precision.
 */
export function impulseStates(
  A: DenseMatrix,
  B: DenseMatrix,
  discrete: boolean,
): (times: readonly number[]) => DenseMatrix {
  const unit = discrete ? 1 : 2 ** Math.floor(Math.log2(0.125 / (oneNorm(A) || 1)));
  const short = scale(A, unit);
  const increments = [discrete ? addIdentity(A, -1) : exponentialIncrement(short)];
  const terms = [B];
  for (let k = 1; k < taylorTerms && !discrete; k++) terms.push(scale(short.mmul(terms[k - 1]), 1 / k));
  const size = B.data.length;
  const series = new DenseMatrix(size, terms.length, hstack(...terms).data);

  return (times) => {
    const counts = times.map((time) => Math.floor(time / unit));
    const powers = DenseMatrix.generate(
      terms.length,
      times.length,
      (k, i) => (times[i] / unit - counts[i]) ** k,
    );
    const states = series.mmul(powers);
    for (let level = 0; counts.some(Boolean); level++) {
      const previous = increments[level - 1];
      increments[level] ??= add(previous.mmul(previous), previous, 2);
      const odd = counts.flatMap((count, i) => (count % 2 ? [i] : []));
      const moved = increments[level].mmul(reshape(states.pick(null, odd), B.rows)).data;
      odd.forEach((i, k) => {
        for (let row = 0; row < size; row++) states.data[i * size + row] += moved[k * size + row];
      });
      counts.forEach((count, i) => (counts[i] = Math.floor(count / 2)));
    }
    return reshape(states, B.rows);
  };
}

/** The same entries, column by column, in a matrix of this height. It shares their storage. */
export function reshape({ data }: DenseMatrix, rows: number): DenseMatrix {
  return new DenseMatrix(rows, data.length / rows, data);
}

function exponentialIncrement(M: DenseMatrix): DenseMatrix {
  let increment = scale(M, 1 / taylorTerms);
  for (let k = taylorTerms - 1; k > 0; k--) increment = scale(M.mmul(addIdentity(increment, 1)), 1 / k);
  return increment;
}
