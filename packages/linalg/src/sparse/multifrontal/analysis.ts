import { MorError } from '../../errors.js';
import { invertPermutation } from '../../matrix/construct.js';
import { sparseCombination } from '../arithmetic.js';
import { fillReducingTree, MAX_FACTOR_ENTRIES } from '../ordering/elimination-tree.js';
import { accumulate, adjacencyGraph } from '../ordering/graph.js';
import { maximumTransversal } from '../ordering/transversal.js';
import type { SparseMatrix } from '../sparse-matrix.js';
import { type AssemblyTree, assemblyTree } from './assembly-tree.js';

/** All that the factorisations of A − s E share, whatever s is. */
export interface Analysis {
  readonly size: number;
  readonly tree: AssemblyTree;
  /** The step of each row and of each column of the original matrix. */
  readonly rowSteps: Int32Array;
  readonly columnSteps: Int32Array;
  /** If so, only the lower triangle is listed. */
  readonly symmetric: boolean;
  /** The entries, renumbered by step and grouped by the smaller of their two steps. */
  readonly entryStarts: Int32Array;
  readonly entryRows: Int32Array;
  readonly entryColumns: Int32Array;
  readonly entriesOfA: Float64Array;
  readonly entriesOfE: Float64Array;
  /** The entries of one triangular factor and the multiplications for L D U, if no pivot is delayed. */
  readonly factorEntries: number;
  readonly work: number;
}

/** Orders the joint pattern of A and E. `symmetric` says that both are; `name` appears in errors. */
export function analyse(A: SparseMatrix, E: SparseMatrix, symmetric: boolean, name: string): Analysis {
  const size = A.rows;
  const pattern = sparseCombination(1, A, 0, E);
  const rowPlace = maximumTransversal(pattern);
  const spare = rowPlace.indexOf(-1);
  if (spare >= 0) {
    const rank = rowPlace.filter((place) => place >= 0).length;
    throw new MorError(
      'singular',
      `${name} is singular by its pattern of zeros alone: its rank is at most ${rank} of ${size}. ` +
        `Look for empty or redundant equations, starting at row ${spare + 1}.`,
    );
  }
  const graph = adjacencyGraph(pattern, rowPlace);
  const elimination = fillReducingTree(graph);
  if (elimination.work === Infinity) {
    throw new MorError(
      'too-large',
      `The sparse factors of ${name} (${size} rows, ${pattern.nonzeros} entries) would hold more than ` +
        `${MAX_FACTOR_ENTRIES.toExponential()} numbers. Use a coarser model.`,
    );
  }
  const tree = assemblyTree(graph, elimination);
  const columnSteps = invertPermutation(tree.order);
  const steps = { columnSteps, rowSteps: rowPlace.map((place) => columnSteps[place]) };
  const lowerOnly = symmetric && rowPlace.every((place, row) => place === row);
  return {
    size,
    tree,
    ...steps,
    symmetric: lowerOnly,
    ...groupEntries(pattern, sparseCombination(0, A, 1, E).data, steps, lowerOnly),
    factorEntries: elimination.counts.reduce((sum, count) => sum + count, size),
    work: elimination.work,
  };
}

function groupEntries(
  { columns, columnStarts, rowIndices, data }: SparseMatrix,
  dataOfE: Float64Array,
  { rowSteps, columnSteps }: Pick<Analysis, 'rowSteps' | 'columnSteps'>,
  lowerOnly: boolean,
): Pick<Analysis, 'entryStarts' | 'entryRows' | 'entryColumns' | 'entriesOfA' | 'entriesOfE'> {
  const forEachEntry = (visit: (row: number, column: number, index: number) => void): void => {
    for (let j = 0; j < columns; j++) {
      for (let p = columnStarts[j]; p < columnStarts[j + 1]; p++) {
        const row = rowSteps[rowIndices[p]];
        if (!lowerOnly || row >= columnSteps[j]) visit(row, columnSteps[j], p);
      }
    }
  };
  const entryStarts = new Int32Array(columns + 1);
  forEachEntry((row, column) => entryStarts[Math.min(row, column) + 1]++);
  const next = accumulate(entryStarts).slice();
  const entryRows = new Int32Array(entryStarts[columns]);
  const entryColumns = new Int32Array(entryRows.length);
  const entriesOfA = new Float64Array(entryRows.length);
  const entriesOfE = new Float64Array(entryRows.length);
  forEachEntry((row, column, index) => {
    const to = next[Math.min(row, column)]++;
    entryRows[to] = row;
    entryColumns[to] = column;
    entriesOfA[to] = data[index];
    entriesOfE[to] = dataOfE[index];
  });
  return { entryStarts, entryRows, entryColumns, entriesOfA, entriesOfE };
}
