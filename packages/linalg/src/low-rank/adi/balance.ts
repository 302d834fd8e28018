import { frobeniusNorm } from '../../matrix/norms.js';
import type { DenseMatrix } from '../../matrix/dense-matrix.js';
import { sparseScale } from '../../sparse/arithmetic.js';
import { Pencil } from '../../sparse/pencil.js';
import type { SparseMatrix } from '../../sparse/sparse-matrix.js';

const MAX_SWEEPS = 200;
/** Scales that span less than this are not worth a second pencil. */
const HARMLESS_SPREAD = 100;

/** The pencil diag(rows) (A, E) diag(columns). */
export interface BalancedPencil {
  readonly pencil: Pencil;
  readonly rows: Float64Array;
  readonly columns: Float64Array;
}

/**
 * Scales the states and equations so that norms of residuals and Ritz values mean the same in any units:
 * E gets a unit diagonal, and the rows and columns of [A B; C 0] get equal sums (Osborne, 1960).
 * Gives `null` if the pencil is well scaled as it is.
 */
export function balancePencil(pencil: Pencil, B: DenseMatrix, dualB: DenseMatrix): BalancedPencil | null {
  const { A, E, size } = pencil;
  const rows = new Float64Array(size).map((_, i) => 1 / Math.sqrt((E && Math.abs(E.get(i, i))) || 1));
  const columns = rows.slice();
  if (!pencil.symmetric) equalizeSums(pencil, rows, columns, [B, dualB]);
  const spread = (scales: Float64Array): number =>
    scales.reduce((a, b) => Math.max(a, b), 0) / scales.reduce((a, b) => Math.min(a, b), Infinity);
  if (Math.max(spread(rows), spread(columns)) < HARMLESS_SPREAD) return null;
  return {
    pencil: new Pencil(sparseScale(A, rows, columns), E && sparseScale(E, rows, columns)),
    rows,
    columns,
  };
}

function equalizeSums(pencil: Pencil, rows: Float64Array, columns: Float64Array, ports: DenseMatrix[]): void {
  const { A, transposed } = pencil;
  const [inputs, outputs] = ports.map((port) =>
    rows.map((_, i) => (port.columns === 0 ? 0 : frobeniusNorm(port.slice(i, i + 1)))),
  );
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
      const incoming = rows[i] * (offDiagonal(transposed.A, i, columns) || inputs[i]);
      const outgoing = columns[i] * (offDiagonal(A, i, rows) || outputs[i]);
      const factor = Math.sqrt(incoming / outgoing);
      if (!(factor > 0 && factor < Infinity)) continue;
      if (factor > 1.1 || factor < 0.9) settled = false;
      columns[i] *= factor;
      rows[i] /= factor;
    }
  }
}
