import { invertPermutation } from '../../matrix/construct.js';
import type { EliminationTree } from '../ordering/elimination-tree.js';
import { accumulate, type Graph } from '../ordering/graph.js';

/** A front may store this many zeros, plus this share of its entries, to take in a child. */
const FREE_ZEROS = 48;
const ZERO_SHARE = 0.06;

/** The dense fronts of a factorisation, children before parents. Variables are numbered by their step. */
export interface AssemblyTree {
  /** The node eliminated at each step. */
  readonly order: Int32Array;
  /** Front f eliminates the steps from `pivotStarts[f]` up to `pivotStarts[f + 1]`. */
  readonly pivotStarts: Int32Array;
  readonly childCounts: Int32Array;
  /** The later steps that front f updates, ascending: `borders[borderStarts[f]]` and on. */
  readonly borderStarts: Int32Array;
  readonly borders: Int32Array;
}

/** Groups the columns of the factor into fronts, and finds the rows of each. */
export function assemblyTree(graph: Graph, tree: EliminationTree): AssemblyTree {
  const { parent, counts } = tree;
  const { frontOf, pivots } = amalgamate(tree);
  const parentFront = (top: number): number => (parent[top] < 0 ? -1 : frontOf[parent[top]]);
  const tops = postorder(frontOf, parentFront);

  const pivotStarts = new Int32Array(tops.length + 1);
  const borderStarts = new Int32Array(tops.length + 1);
  const children = new Int32Array(graph.size);
  const nextStep = new Int32Array(graph.size);
  tops.forEach((top, f) => {
    nextStep[top] = pivotStarts[f];
    pivotStarts[f + 1] = pivotStarts[f] + pivots[top];
    borderStarts[f + 1] = counts[top];
    if (parent[top] >= 0) children[parentFront(top)]++;
  });
  const order = new Int32Array(graph.size);
  for (let j = 0; j < graph.size; j++) order[nextStep[frontOf[j]]++] = tree.order[j];
  const borders = new Int32Array(accumulate(borderStarts)[tops.length]);
  const result = { order, pivotStarts, childCounts: tops.map((top) => children[top]), borderStarts, borders };
  fillBorders(graph, result);
  return result;
}

/** Merges columns into their parents while few zeros result. A front is named by its last column. */
function amalgamate({ parent, counts }: EliminationTree): { frontOf: Int32Array; pivots: Int32Array } {
  const size = parent.length;
  const pivots = new Int32Array(size).fill(1);
  const zeros = new Float64Array(size);
  const frontOf = new Int32Array(size);
  for (let j = 0; j < size; j++) {
    frontOf[j] = j;
    const up = parent[j];
    if (up < 0) continue;
    const width = pivots[j] + pivots[up];
    const padding = zeros[j] + zeros[up] + pivots[j] * (pivots[up] + counts[up] - counts[j]);
    if (padding > FREE_ZEROS + ZERO_SHARE * width * (width / 2 + counts[up])) continue;
    frontOf[j] = up;
    pivots[up] = width;
    zeros[up] = padding;
  }
  for (let j = size - 1; j >= 0; j--) frontOf[j] = frontOf[frontOf[j]];
  return { frontOf, pivots };
}

/** The fronts in an order that keeps each subtree together, so that contributions form a stack. */
function postorder(frontOf: Int32Array, parentFront: (top: number) => number): Int32Array {
  const tops = frontOf.filter((top, j) => top === j);
  const subtreeSize = new Int32Array(frontOf.length).fill(1);
  for (const top of tops) if (parentFront(top) >= 0) subtreeSize[parentFront(top)] += subtreeSize[top];
  const result = new Int32Array(tops.length);
  // Each front takes the end of the range left by its parent, and offers the rest to its own children.
  const freeEnd = new Int32Array(frontOf.length + 1);
  freeEnd[0] = tops.length;
  for (const top of tops.reverse()) {
    const above = parentFront(top) + 1;
    freeEnd[top + 1] = freeEnd[above] - 1;
    result[freeEnd[top + 1]] = top;
    freeEnd[above] -= subtreeSize[top];
  }
  return result;
}

/** A border is the later neighbours of the pivots together with what is left of the children's borders. */
function fillBorders({ size, starts, neighbours }: Graph, tree: AssemblyTree): void {
  const { order, pivotStarts, childCounts, borderStarts, borders } = tree;
  const stepOf = invertPermutation(order);
  const seenBy = new Int32Array(size).fill(-1);
  const waiting: number[] = [];
  for (let f = 0, to = 0; f < childCounts.length; waiting.push(f++)) {
    const include = (step: number): void => {
      if (step < pivotStarts[f + 1] || seenBy[step] === f) return;
      seenBy[step] = f;
      borders[to++] = step;
    };
    for (let step = pivotStarts[f]; step < pivotStarts[f + 1]; step++)
      for (let p = starts[order[step]]; p < starts[order[step] + 1]; p++) include(stepOf[neighbours[p]]);
    for (const child of waiting.splice(waiting.length - childCounts[f]))
      for (let p = borderStarts[child]; p < borderStarts[child + 1]; p++) include(borders[p]);
    borders.subarray(borderStarts[f], to).sort();
  }
}
