import {
  type DenseMatrix,
  hstack,
  sparseBlockMatrix,
  sparseIdentity,
  SparseMatrix,
  vstack,
  zeros,
} from '@mor/linalg';
import { isSparseSymmetric, requireFinite, requireFiniteSparse, requireShape } from '@mor/linalg/internal';
import { type StateSpace, stateSpace, type SystemMatrix } from '@mor/lti';
import { collocatedOutput, feedthrough, inputMatrix, outputMatrix, squareMatrix } from './first-order.js';
import type { Lookup } from './lookup.js';
import { hasSize, isEmpty, realMatrix } from './matrices.js';
import type { Found } from './scope.js';

/**
 * `M q'' + D q' + K q = B u`, `y = Cp q + Cv q'` with the state (q, q'): `E = diag(I, M)`, `A = [0 I; −K −D]`.
 * Sparse matrices stay sparse.
 */
export function secondOrderModel(lookup: Lookup, sampleTime: number): StateSpace {
  const n = squareMatrix(lookup.require('M')).rows;
  const damping = findDamping(lookup, n);
  const [M, K] = ['M', 'K'].map((role) => coefficient(lookup.require(role), n));
  const B = inputMatrix(lookup, lookup.require('B', 'F'), n);
  requireShape(B, n, B.columns, 'B');
  const C = outputs(lookup, n, B, damping);
  const alpha = lookup.find('alpha');
  if (alpha) lookup.ignore(alpha, 'has no meaning beside M and K');
  return stateSpace({
    ...pencil(M, damping && coefficient(damping, n), K),
    B: vstack(zeros(n, B.columns), B),
    C,
    D: damping?.name.toUpperCase() === 'D' ? undefined : feedthrough(lookup, C.rows, B.columns),
    sampleTime,
  });
}

function coefficient(found: Found, n: number): SystemMatrix {
  const matrix = realMatrix(found);
  requireShape(matrix, n, n, found.name);
  if (matrix instanceof SparseMatrix) requireFiniteSparse(matrix, found.name);
  else requireFinite(matrix, found.name);
  return matrix;
}

/** The damping matrix is D; in benchmark collections E; in structural dynamics C. */
function findDamping(lookup: Lookup, n: number): Found | undefined {
  const [named, E, D, C] = ['damping', 'E', 'D', 'C'].map((role) => lookup.find(role));
  const isSquare = (found: Found): boolean => hasSize(found.value, n, n);
  if (named) return named;
  if (D && E && isSquare(D) && isSquare(E)) lookup.ignore(E, `stands beside the damping matrix ${D.name}`);
  if (D && isSquare(D)) return D;
  const guess =
    E && isSquare(E)
      ? E
      : C && isSquare(C) && n > 1 && isSparseSymmetric(SparseMatrix.from(realMatrix(C)))
        ? C
        : undefined;
  if (guess) lookup.warn(`${guess.name} beside M and K is taken as the damping matrix.`);
  else if (D && !isEmpty(D.value)) return D;
  else lookup.warn('There is no damping matrix D beside M and K; the structure is taken as undamped.');
  return guess;
}

/** `[Cp Cv]`, or a C that already spans both positions and velocities. */
function outputs(lookup: Lookup, n: number, B: DenseMatrix, damping?: Found): DenseMatrix {
  const [position, velocity] = [damping?.name.toUpperCase() === 'C' ? ['Cp'] : ['Cp', 'C'], ['Cv']].map(
    (roles) => {
      const found = lookup.find(...roles);
      return found && !isEmpty(found.value) ? outputMatrix(lookup, found, n) : undefined;
    },
  );
  if (position?.columns === 2 * n && !velocity) return position;
  const Cp = position ?? (velocity ? zeros(velocity.rows, n) : collocatedOutput(lookup, B));
  const Cv = velocity ?? zeros(Cp.rows, n);
  requireShape(Cp, Cp.rows, n, 'C');
  requireShape(Cv, Cp.rows, n, 'Cv');
  return hstack(Cp, Cv);
}

function pencil(
  M: SystemMatrix,
  D: SystemMatrix | undefined,
  K: SystemMatrix,
): { A: SystemMatrix; E: SystemMatrix } {
  const I = sparseIdentity(M.rows);
  const negated = (matrix: SystemMatrix): SparseMatrix => {
    const { rows, columns, columnStarts, rowIndices, data } = SparseMatrix.from(matrix);
    return new SparseMatrix(
      rows,
      columns,
      columnStarts,
      rowIndices,
      data.map((entry) => -entry),
    );
  };
  const A = sparseBlockMatrix([
    [null, I],
    [negated(K), D ? negated(D) : null],
  ]);
  const E = sparseBlockMatrix([
    [I, null],
    [null, M],
  ]);
  return M instanceof SparseMatrix || K instanceof SparseMatrix
    ? { A, E }
    : { A: A.toDense(), E: E.toDense() };
}
