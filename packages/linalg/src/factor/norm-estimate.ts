import { DenseMatrix } from '../matrix/dense-matrix.js';
import { oneNorm } from '../matrix/norms.js';

type Product = (x: DenseMatrix) => DenseMatrix;

/** A lower bound on the 1-norm of an n × n operator, nearly always within a factor 3 (Hager, 1984). */
export function estimateOneNorm(n: number, apply: Product, applyTransposed: Product): number {
  // An uneven, alternating start is unlikely to be orthogonal to anything that a model's structure favours.
  let x = DenseMatrix.generate(n, 1, (i) => (i % 2 ? -1 : 1) * (1 + i / n));
  let estimate = 0;
  for (let step = 0; step < 3; step++) {
    const y = apply(x);
    const ratio = oneNorm(y) / oneNorm(x);
    if (ratio <= estimate) break;
    estimate = ratio;
    const slopes = applyTransposed(DenseMatrix.generate(n, 1, (i) => (y.data[i] < 0 ? -1 : 1))).data;
    const steepest = slopes.reduce(
      (best, value, i) => (Math.abs(value) > Math.abs(slopes[best]) ? i : best),
      0,
    );
    x = new DenseMatrix(n, 1).set(steepest, 0, 1);
  }
  return estimate;
}
