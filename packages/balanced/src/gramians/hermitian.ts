import {
  blockMatrix,
  type DenseMatrix,
  scale,
  subtract,
  symmetricEigenvalues,
  symmetrize,
} from '@mor/linalg';

/** The least eigenvalue of `(G + Gᴴ) / 2` for `G = re + j im`. */
export function leastHermitianEigenvalue({ re, im }: { re: DenseMatrix; im: DenseMatrix }): number {
  if (re.rows === 1) return re.get(0, 0);
  const [symmetric, skew] = [symmetrize(re), subtract(im, symmetrize(im))];
  return symmetricEigenvalues(
    blockMatrix([
      [symmetric, scale(skew, -1)],
      [skew, symmetric],
    ]),
  )[0];
}
