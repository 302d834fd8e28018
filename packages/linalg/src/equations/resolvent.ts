import { Complex } from '../complex.js';
import { MorError } from '../errors.js';
import { scratch } from '../kernel/arena.js';
import { Block } from '../kernel/block.js';
import { product } from '../kernel/product.js';
import { indexOfNonFinite, requireShape } from '../matrix/checks.js';
import { ComplexMatrix } from '../matrix/complex-matrix.js';
import {
  finiteMatrix,
  type MatrixLike,
  rightHandSide,
  squareMatrix,
  toMatrix,
} from '../matrix/dense-matrix.js';
import { columnProfile, solveColumns } from '../schur/back-substitution.js';
import { TriangularForm } from './triangular-form.js';

/** Overwrites X, its real part left of its imaginary part, with (T − sI)⁻¹ X. */
function solveShifted(T: Block, profile: number, s: Complex, X: Block): void {
  if (!Number.isFinite(s.re + s.im))
    throw new MorError('not-finite', `The point ${Complex.format(s)} is not finite.`);
  const count = X.columns / 2;
  const M = Block.allocate(2, 2);
  M.set(0, 0, -s.re);
  M.set(1, 0, s.im);
  M.set(0, 1, -s.im);
  M.set(1, 1, -s.re);
  for (let j = 0; j < count; j++)
    solveColumns(T, M, new Block(X.at(0, j), X.rows, 2, 1, count * X.columnStep), { profile });
}

function toComplexMatrix(re: Block, im: Block, s: Complex): ComplexMatrix {
  const result = new ComplexMatrix(toMatrix(re), toMatrix(im));
  if (indexOfNonFinite(result.re.data) < 0 && indexOfNonFinite(result.im.data) < 0) return result;
  throw new MorError('singular', `sI − A is singular at s = ${Complex.format(s)}, an eigenvalue of A.`);
}

/** C (sI − A)⁻¹ B at each point s: one Schur form, then O(n²) per point, or O(n) for a decoupled A. */
export function resolventProducts(
  matrix: MatrixLike,
  input: MatrixLike,
  output: MatrixLike,
  points: readonly Complex[],
): ComplexMatrix[] {
  const A = squareMatrix(matrix, 'A');
  const B = rightHandSide(input, A.rows);
  const C = finiteMatrix(output, 'C');
  requireShape(C, C.rows, A.rows, 'C');
  // The cost grows with the number of right-hand sides, so the narrower side is solved for.
  const dual = C.rows < B.columns;
  return scratch(() => {
    const form = dual ? TriangularForm.of(A).transposed() : TriangularForm.of(A);
    const right = form.rowsIn(dual ? Block.load(C).transposed : Block.load(B)).scale(-1);
    const left = form.columnsIn(dual ? Block.load(B).transposed : Block.load(C));
    const profile = columnProfile(form.T);
    const count = right.columns;
    return points.map((s) =>
      scratch(() => {
        const X = Block.zeros(A.rows, 2 * count);
        X.part(0, 0, A.rows, count).assign(right);
        solveShifted(form.T, profile, s, X);
        const G = product(left, X);
        const [re, im] = [G.part(0, 0, G.rows, count), G.part(0, count)];
        return dual ? toComplexMatrix(re.transposed, im.transposed, s) : toComplexMatrix(re, im, s);
      }),
    );
  });
}

/** (sI − A)⁻¹ B. It costs O(n²) for a quasi-triangular A, and a Schur decomposition otherwise. */
export function shiftedSolve(matrix: MatrixLike, s: Complex, B: ComplexMatrix | MatrixLike): ComplexMatrix {
  const A = squareMatrix(matrix, 'A');
  const { re, im, columns } = ComplexMatrix.from(B);
  return scratch(() => {
    const form = TriangularForm.of(A);
    const parts = Block.allocate(A.rows, 2 * columns);
    parts.part(0, 0, A.rows, columns).write(rightHandSide(re, A.rows));
    parts.part(0, columns).write(rightHandSide(im, A.rows));
    const X = form.rowsIn(parts).scale(-1);
    solveShifted(form.T, columnProfile(form.T), s, X);
    const solution = form.rowsOut(X);
    return toComplexMatrix(solution.part(0, 0, A.rows, columns), solution.part(0, columns), s);
  });
}
