import type { Complex } from '../../complex.js';
import { MorError } from '../../errors.js';
import { invertPermutation } from '../../matrix/construct.js';
import { sparseCombination } from '../arithmetic.js';
import { fillReducingTree, MAX_FACTOR_ENTRIES } from '../ordering/elimination-tree.js';
import { accumulate, adjacencyGraph } from '../ordering/graph.js';
import { maximumTransversal } from '../ordering/transversal.js';
import type { SparseMatrix } from '../sparse-matrix.js';
import { type AssemblyTree, assemblyTree } from './assembly-tree.js';

/** All that the factorisations of a sum `Σ cₖ Mₖ` share, whatever its coefficients are. */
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
  /** Their values in each term. */
  readonly terms: readonly Float64Array[];
  /** The entries of one triangular factor and the multiplications for L D U, if no pivot is delayed. */
  readonly factorEntries: number;
  readonly work: number;
}

/** Orders the joint pattern of the matrices. `symmetric` says that all are; `name` appears in errors. */
export function analyse(matrices: readonly SparseMatrix[], symmetric: boolean, name: string): Analysis {
  const pattern = matrices.reduce((sum, matrix) => sparseCombination(1, sum, 0, matrix));
  const size = pattern.rows;
  const terms = matrices.map(
    (matrix, k) => (k === 0 ? pattern : sparseCombination(0, pattern, 1, matrix)).data,
  );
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
    ...groupEntries(pattern, terms, steps, lowerOnly),
    factorEntries: elimination.counts.reduce((sum, count) => sum + count, size),
    work: elimination.work,
  };
}

/** The entries of the sum, in the order of the analysis: their real parts and, unless it is real, their imaginary ones. */
export function entriesOf({ terms }: Analysis, coefficients: readonly Complex[]): Float64Array[] {
  const parts = coefficients.every(({ im }) => im === 0) ? (['re'] as const) : (['re', 'im'] as const);
  return parts.map((part) => {
    const sum = new Float64Array(terms[0].length);
    terms.forEach((term, k) => {
      const coefficient = coefficients[k][part];
      if (coefficient !== 0) for (let p = 0; p < sum.length; p++) sum[p] += coefficient * term[p];
    });
    return sum;
  });
}

function groupEntries(
  { columns, columnStarts, rowIndices }: SparseMatrix,
  data: readonly Float64Array[],
  { rowSteps, columnSteps }: Pick<Analysis, 'rowSteps' | 'columnSteps'>,
  lowerOnly: boolean,
): Pick<Analysis, 'entryStarts' | 'entryRows' | 'entryColumns' | 'terms'> {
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
  const terms = data.map(() => new Float64Array(entryRows.length));
  forEachEntry((row, column, index) => {
    const to = next[Math.min(row, column)]++;
    entryRows[to] = row;
    entryColumns[to] = column;
    for (let k = 0; k < terms.length; k++) terms[k][to] = data[k][index];
  });
  return { entryStarts, entryRows, entryColumns, terms };
}
