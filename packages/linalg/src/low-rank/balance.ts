import { unlessSingular } from '../attempt.js';
import { add, scaleRows, subtract } from '../matrix/arithmetic.js';
import { requireFinite, requireShape } from '../matrix/checks.js';
import { indices, zeros } from '../matrix/construct.js';
import { DenseMatrix } from '../matrix/dense-matrix.js';
import { rowSquares } from '../matrix/norms.js';
import {
  sparseCombination,
  sparseDiagonal,
  sparseScale,
  sparseTransposeTimes,
} from '../sparse/arithmetic.js';
import { sparseLu } from '../sparse/factorization.js';
import { Pencil } from '../sparse/pencil.js';
import type { SparseMatrix } from '../sparse/sparse-matrix.js';
import { requireStateRows } from './options.js';

const MAX_SWEEPS = 200;
const NEWTON_STEPS = 15;
const MAX_SPREAD = 1e60;
/** Scales that span less than this are not worth a second pencil. */
const HARMLESS_SPREAD = 100;

/** A model in scaled states, with the way back to its standard form (E⁻¹A, E⁻¹B, C). */
export interface BalancedPencil {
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
 * same in any units: E gets a unit diagonal, the rows and columns of A equal sums (Osborne, 1960),
 * and each group of states that is coupled to no other equal norms in B and C. A well scaled model keeps its pencil.
 *
 * `thorough` also removes units that drift along a chain of states. That takes factorisations, and would mistake
 * convection for such a drift, so it is for models that have shown a huge transient growth.
 */
export function balancePencil(
  pencil: Pencil,
  B: DenseMatrix,
  C: DenseMatrix,
  { thorough = false }: { readonly thorough?: boolean } = {},
): BalancedPencil {
  const { A, E, size } = pencil;
  requireStateRows(pencil, B, 'B');
  requireShape(C, C.rows, size, 'C');
  requireFinite(C, 'C');
  const dualB = C.transpose();
  const rows = new Float64Array(size).map((_, i) => 1 / Math.sqrt((E && Math.abs(E.get(i, i))) || 1));
  const columns = rows.slice();
  if (!pencil.symmetric) equalizeSums(pencil, rows, columns, [B, dualB]);
  if (thorough && !pencil.symmetric) removeDrift(pencil.A, rows, columns);
  equalizePorts(pencil, rows, columns, [B, dualB]);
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

/** {@link balancePencil} for a pencil with no inputs or outputs. */
export function scaledPencil(pencil: Pencil, thorough: boolean = false): Pencil {
  return balancePencil(pencil, zeros(pencil.size, 0), zeros(0, pencil.size), { thorough }).pencil;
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

/** Newton's method on the sum of all entries, which the sweeps minimise only locally. Its Hessian is a graph Laplacian. */
function removeDrift(A: SparseMatrix, rows: Float64Array, columns: Float64Array): void {
  const ones = DenseMatrix.generate(A.rows, 1, () => 1);
  const couplings = sparseCombination(1, A, -1, sparseDiagonal(A.diag()));
  couplings.data.set(couplings.data.map(Math.abs));
  for (let step = 0, change = Infinity; step < NEWTON_STEPS && change > 1.1; step++) {
    const M = sparseScale(couplings, rows, columns);
    const [incoming, outgoing] = [M.mmul(ones), sparseTransposeTimes(M, ones)];
    const degrees = add(incoming, outgoing).data.map((sum) => (1 + 1e-12) * sum || 1);
    const hessian = sparseCombination(
      1,
      sparseDiagonal(degrees),
      -1,
      sparseCombination(1, M, 1, M.transposed()),
    );
    const factors = unlessSingular(() => sparseLu(hessian))
      ?.solve(subtract(incoming, outgoing))
      .data.map(Math.exp);
    // One-way couplings have no minimum, and would be scaled without end.
    if (!factors || !(spread(factors.map((factor, i) => factor * columns[i])) < MAX_SPREAD)) return;
    factors.forEach((factor, i) => {
      columns[i] *= factor;
      rows[i] /= factor;
    });
    change = spread(factors);
  }
}

/** A and E say nothing about the common factor of a decoupled group. */
function equalizePorts(
  pencil: Pencil,
  rows: Float64Array,
  columns: Float64Array,
  [B, dualB]: DenseMatrix[],
): void {
  const { groupOf, count } = coupledGroups(pencil);
  if (count === 1) return;
  const [inputs, outputs] = [scaleRows(B, rows), scaleRows(dualB, columns)].map((port) => {
    const squares = new Float64Array(count);
    rowSquares(port).forEach((square, i) => (squares[groupOf[i]] += square));
    return squares.map(Math.sqrt);
  });
  const top = inputs.reduce(
    (best, input, g) => (input * outputs[g] > inputs[best] * outputs[best] ? g : best),
    0,
  );
  if (!(inputs[top] * outputs[top] > 0)) return;
  // The strongest group stays as it is. The others need only not outweigh it, in B or in C.
  groupOf.forEach((g, i) => {
    const factor = Math.min(Math.max(1, inputs[g] / inputs[top]), outputs[top] / outputs[g]);
    columns[i] *= factor;
    rows[i] /= factor;
  });
}

/** The connected components of the joint pattern of A and E, by union-find. */
function coupledGroups({ A, E, size }: Pencil): { groupOf: Int32Array; count: number } {
  const link = indices(size);
  const root = (i: number): number => {
    while (link[i] !== i) i = link[i] = link[link[i]];
    return i;
  };
  for (const { columnStarts, rowIndices } of E ? [A, E] : [A]) {
    for (let j = 0; j < size; j++) {
      for (let p = columnStarts[j]; p < columnStarts[j + 1]; p++) {
        const a = root(j);
        const b = root(rowIndices[p]);
        link[Math.max(a, b)] = Math.min(a, b);
      }
    }
  }
  // Every link points to an earlier state, whose group is known by then.
  let count = 0;
  for (let i = 0; i < size; i++) link[i] = link[i] === i ? count++ : link[link[i]];
  return { groupOf: link, count };
}
