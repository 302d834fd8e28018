import { add, addIdentity, DenseMatrix, hstack, oneNorm, scale, transposeTimes } from '@mor/linalg';
import { reshape } from './sampling.js';

const taylorTerms = 11;

/** e^{A t} K for each of the times t ≥ 0, side by side; with `transposed`, for Aᵀ. */
export type Flow = (K: DenseMatrix, times: readonly number[], transposed?: boolean) => DenseMatrix;

/**
 * The flow of A, or its powers in discrete time. A time is a sum of powers of two and a remainder short enough for a
 * Taylor series. The powers are kept as e^{A h} − I, which holds the slow modes to full precision.
 */
export function flowOf(A: DenseMatrix, discrete: boolean): Flow {
  const size = Math.max(oneNorm(A), oneNorm(A.transpose())) || 1;
  const unit = discrete ? 1 : 2 ** Math.floor(Math.log2(0.125 / size));
  const short = scale(A, unit);
  const increments = [discrete ? addIdentity(A, -1) : exponentialIncrement(short)];

  return (K, times, transposed = false) => {
    const apply = (M: DenseMatrix, X: DenseMatrix): DenseMatrix =>
      transposed ? transposeTimes(M, X) : M.mmul(X);
    const terms = [K];
    for (let k = 1; k < taylorTerms && !discrete; k++) terms.push(scale(apply(short, terms[k - 1]), 1 / k));
    const counts = times.map((time) => Math.floor(time / unit));
    const powers = DenseMatrix.generate(
      terms.length,
      times.length,
      (k, i) => (times[i] / unit - counts[i]) ** k,
    );
    const states = reshape(hstack(...terms), K.data.length).mmul(powers);
    for (let level = 0; counts.some(Boolean); level++) {
      const previous = increments[level - 1];
      increments[level] ??= add(previous.mmul(previous), previous, 2);
      const odd = counts.flatMap((count, i) => (count % 2 ? [i] : []));
      const moved = apply(increments[level], reshape(states.pick(null, odd), K.rows)).data;
      odd.forEach((i, k) => {
        for (let row = 0; row < states.rows; row++)
          states.data[i * states.rows + row] += moved[k * states.rows + row];
      });
      counts.forEach((count, i) => (counts[i] = Math.floor(count / 2)));
    }
    return reshape(states, K.rows);
  };
}

function exponentialIncrement(M: DenseMatrix): DenseMatrix {
  let increment = scale(M, 1 / taylorTerms);
  for (let k = taylorTerms - 1; k > 0; k--) increment = scale(M.mmul(addIdentity(increment, 1)), 1 / k);
  return increment;
}
