import { Matrix } from './matrix.js';

/** `A⁻¹ B`. */
export function solve(A: Matrix, B: Matrix): Matrix {
  const [diagonal, right] = [A.scaled(1), B.scaled(1)];
  const solution = new Matrix(B.rows, B.columns);
  eliminate(diagonal, right);
  for (let i = 0; i < A.rows; i++) {
    const [re, im] = diagonal.at(i, i);
    solution.addRow(i, re / (re ** 2 + im ** 2), -im / (re ** 2 + im ** 2), right, i);
  }
  return solution;
}

/** The argument of the determinant, up to whole turns. */
export function determinantAngle(A: Matrix): number {
  const diagonal = A.scaled(1);
  let angle = Math.PI * eliminate(diagonal, new Matrix(A.rows, 0));
  for (let i = 0; i < A.rows; i++) angle += Math.atan2(diagonal.at(i, i)[1], diagonal.at(i, i)[0]);
  return angle;
}

/** Makes A diagonal by Gauss-Jordan steps with partial pivoting, which B follows. Returns the number of exchanges. */
function eliminate(A: Matrix, B: Matrix): number {
  const { rows: n, re, im } = A;
  const size = (k: number): number => re[k] ** 2 + im[k] ** 2;
  let exchanges = 0;
  for (let column = 0; column < n; column++) {
    let best = column;
    for (let i = column + 1; i < n; i++) if (size(i * n + column) > size(best * n + column)) best = i;
    if (best !== column) {
      exchangeRows(A, column, best);
      exchangeRows(B, column, best);
      exchanges++;
    }
    const pivot = column * n + column;
    for (let i = 0, k = column; i < n; i++, k += n) {
      if (i === column || size(k) === 0) continue;
      const factorRe = -(re[k] * re[pivot] + im[k] * im[pivot]) / size(pivot);
      const factorIm = -(im[k] * re[pivot] - re[k] * im[pivot]) / size(pivot);
      A.addRow(i, factorRe, factorIm, A, column);
      B.addRow(i, factorRe, factorIm, B, column);
      re[k] = im[k] = 0;
    }
  }
  return exchanges;
}

function exchangeRows({ columns, re, im }: Matrix, first: number, second: number): void {
  for (let a = first * columns, b = second * columns; a < (first + 1) * columns; a++, b++) {
    [re[a], re[b]] = [re[b], re[a]];
    [im[a], im[b]] = [im[b], im[a]];
  }
}
