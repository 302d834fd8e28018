import { scaleRows } from '../matrix/arithmetic.js';
import { requireFinite, requireShape } from '../matrix/checks.js';
import type { DenseMatrix } from '../matrix/dense-matrix.js';
import { sparseScale, sparseTransposeTimes } from '../sparse/arithmetic.js';
import { Pencil } from '../sparse/pencil.js';
import type { SparseMatrix } from '../sparse/sparse-matrix.js';
import { requireStateRows } from './options.js';

const MAX_SWEEPS = 200;
/** Scales that span less than this are not worth a second pencil. */
const HARMLESS_SPREAD = 100;

/** A model in scaled states, with the way back to its standard form (E⁻¹A, E⁻¹B, C). */
export interface ScaledModel {
  readonly pencil: Pencil;
  readonly B: DenseMatrix;
  /** Cᵀ, the input matrix of the transposed pencil. */
  readonly dualB: DenseMatrix;
  /** Takes states of the scaled pencil to those of the model. */
  toStates(X: DenseMatrix): DenseMatrix;
  /** Takes states of the transposed scaled pencil to those of the dual of the standard form. */
  toDualStates(X: DenseMatrix): DenseMatrix;
}

/**
 * Checks B and C, and scales the states and equations so that norms of residuals and Ritz values mean the
 * same in any units: E gets a unit diagonal, and the rows and columns of A equal sums (Osborne, 1960).
 * A well scaled model keeps its pencil.
 */
export function scaleModel(pencil: Pencil, B: DenseMatrix, C: DenseMatrix): ScaledModel {
  const { A, E, size } = pencil;
  requireStateRows(pencil, B, 'B');
  requireShape(C, C.rows, size, 'C');
  requireFinite(C, 'C');
  const dualB = C.transpose();
  const rows = new Float64Array(size).map((_, i) => 1 / Math.sqrt((E && Math.abs(E.get(i, i))) || 1));
  const columns = rows.slice();
  if (!pencil.symmetric) equalizeSums(pencil, rows, columns, [B, dualB]);
  const timesE = (X: DenseMatrix): DenseMatrix => (E ? sparseTransposeTimes(E, X) : X);
  if (Math.max(spread(rows), spread(columns)) < HARMLESS_SPREAD)
    return { pencil, B, dualB, toStates: (X) => X, toDualStates: timesE };
  return {
    pencil: new Pencil(sparseScale(A, rows, columns), E && sparseScale(E, rows, columns)),
    B: scaleRows(B, rows),
    dualB: scaleRows(dualB, columns),
    toStates: (X) => scaleRows(X, columns),
    toDualStates: (X) => timesE(scaleRows(X, rows)),
  };
}

function spread(scales: Float64Array): number {
  return scales.reduce((a, b) => Math.max(a, b), 0) / scales.reduce((a, b) => Math.min(a, b), Infinity);
}

function equalizeSums(pencil: Pencil, rows: Float64Array, columns: Float64Array, ports: DenseMatrix[]): void {
  const { A, transposed } = pencil;
  const rowSum = (port: DenseMatrix, i: number): number =>
    port.getRow(i).reduce((sum, entry) => sum + Math.abs(entry), 0);
  const offDiagonal = (
    { columnStarts, rowIndices, data }: SparseMatrix,
    j: number,
    scales: Float64Array,
  ): number => {
    let sum = 0;
    for (let p = columnStarts[j]; p < columnStarts[j + 1]; p++)
      if (rowIndices[p] !== j) sum += Math.abs(data[p]) * scales[rowIndices[p]];
    return sum;
  };
  for (let sweep = 0, settled = false; sweep < MAX_SWEEPS && !settled; sweep++) {
    settled = true;
    for (let i = 0; i < rows.length; i++) {
      // B and C speak only for a state that no other feeds or reads, since their own units are arbitrary.
      const incoming = rows[i] * (offDiagonal(transposed.A, i, columns) || rowSum(ports[0], i));
      const outgoing = columns[i] * (offDiagonal(A, i, rows) || rowSum(ports[1], i));
      const factor = Math.sqrt(incoming / outgoing);
      if (!(factor > 0 && factor < Infinity)) continue;
      if (factor > 1.1 || factor < 0.9) settled = false;
      columns[i] *= factor;
      rows[i] /= factor;
    }
  }
}
