import { invertPermutation } from '../../matrix/construct.js';
import { type Graph, withoutNodes } from './graph.js';
import { minimumDegreeOrder } from './minimum-degree.js';
import { dissectionSeparators } from './nested-dissection.js';

/** Counting stops here: 8 GB for one real triangle. */
export const MAX_FACTOR_ENTRIES = 1e9;
/** Dissection is tried when a factorisation costs this many multiplications per node and edge. */
const WORTH_DISSECTING = 300;

/** An elimination order with the shape of its Cholesky factor. All arrays are indexed by step. */
export interface EliminationTree {
  /** The node eliminated at each step. */
  readonly order: Int32Array;
  /** The first later step that each one updates, or −1. */
  readonly parent: Int32Array;
  /** The entries below the diagonal in each column of the factor. */
  readonly counts: Int32Array;
  /** Multiplications for L D U; infinite if the factor has more than `MAX_FACTOR_ENTRIES`. */
  readonly work: number;
}

/** The cheaper of minimum degree and nested dissection with minimum degree on the leaves. */
export function fillReducingTree(graph: Graph): EliminationTree {
  // A dense row would make each step of either method cost O(n), and belongs at the end anyway.
  const dense: number[] = [];
  const limit = Math.max(16, 2 * Math.sqrt(graph.size), (10 * graph.neighbours.length) / graph.size);
  for (let i = 0; i < graph.size; i++) if (graph.starts[i + 1] - graph.starts[i] > limit) dense.push(i);
  const rest = dense.length > 0 ? withoutNodes(graph, dense) : graph;

  const local = eliminationTree(graph, minimumDegreeOrder(rest, dense));
  if (local.work < WORTH_DISSECTING * (graph.size + graph.neighbours.length)) return local;
  const dissected = eliminationTree(
    graph,
    minimumDegreeOrder(rest, dissectionSeparators(rest).concat(dense)),
  );
  return dissected.work < local.work ? dissected : local;
}

/** Row i of the factor is the part of the tree between the neighbours of step i and step i itself. */
function eliminationTree({ size, starts, neighbours }: Graph, order: Int32Array): EliminationTree {
  const stepOf = invertPermutation(order);
  const parent = new Int32Array(size).fill(-1);
  const counts = new Int32Array(size);
  const lastRow = new Int32Array(size);
  let entries = 0;
  for (let i = 0; i < size; i++) {
    lastRow[i] = i;
    for (let p = starts[order[i]]; p < starts[order[i] + 1]; p++) {
      for (let j = stepOf[neighbours[p]]; j < i && lastRow[j] !== i; j = parent[j], entries++) {
        if (parent[j] < 0) parent[j] = i;
        lastRow[j] = i;
        counts[j]++;
      }
    }
    if (entries > MAX_FACTOR_ENTRIES) return { order, parent, counts, work: Infinity };
  }
  return { order, parent, counts, work: counts.reduce((sum, count) => sum + count * count, 0) };
}
