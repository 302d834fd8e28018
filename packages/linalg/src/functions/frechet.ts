import { scale } from '../matrix/arithmetic.js';
import { requireShape } from '../matrix/checks.js';
import { blockMatrix } from '../matrix/construct.js';
import { type DenseMatrix, finiteMatrix, type MatrixLike, squareMatrix } from '../matrix/dense-matrix.js';
import { nearestPowerOfTwo, oneNorm } from '../matrix/norms.js';
import { expm } from './exponential.js';
import { logm } from './logarithm.js';

/** The upper right block of f([[A, E], [0, A]]). */
function frechet(f: (A: DenseMatrix) => DenseMatrix, matrix: MatrixLike, direction: MatrixLike): DenseMatrix {
  const A = squareMatrix(matrix, 'A');
  const E = finiteMatrix(direction, 'The direction');
  const n = A.rows;
  requireShape(E, n, n, 'The direction');
  // The derivative is linear in E, and a small E adds nothing to the scaling that f needs.
  const factor = nearestPowerOfTwo(oneNorm(A)) / nearestPowerOfTwo(oneNorm(E)) / 1024;
  return scale(
    f(
      blockMatrix([
        [A, scale(E, factor)],
        [null, A],
      ]),
    ).slice(0, n, n, 2 * n),
    1 / factor,
  );
}

/** The derivative of e^(A + t E) at t = 0. */
export function expmFrechet(A: MatrixLike, E: MatrixLike): DenseMatrix {
  return frechet(expm, A, E);
}

/** The derivative of log(A + t E) at t = 0. */
export function logmFrechet(A: MatrixLike, E: MatrixLike): DenseMatrix {
  return frechet(logm, A, E);
}
