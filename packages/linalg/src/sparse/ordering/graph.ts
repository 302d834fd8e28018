import type { SparseMatrix } from '../sparse-matrix.js';

/** An undirected graph: the neighbours of node i are `neighbours[starts[i]]` up to `starts[i + 1]`. */
export interface Graph {
  readonly size: number;
  readonly starts: Int32Array;
  readonly neighbours: Int32Array;
}

/** Turns counts, stored one place to the right, into the starts of consecutive lists. */
export function accumulate(counts: Int32Array): Int32Array {
  for (let i = 1; i < counts.length; i++) counts[i] += counts[i - 1];
  return counts;
}

/** The graph of M + Mᵀ, where row i of the pattern is row `rowPlace[i]` of M. */
export function adjacencyGraph(pattern: SparseMatrix, rowPlace: Int32Array): Graph {
  const { columns: size, columnStarts, rowIndices } = pattern;
  const starts = new Int32Array(size + 1);
  for (let j = 0; j < size; j++) {
    starts[j + 1] += columnStarts[j + 1] - columnStarts[j];
    for (let p = columnStarts[j]; p < columnStarts[j + 1]; p++) starts[rowPlace[rowIndices[p]] + 1]++;
  }
  const next = accumulate(starts).slice();
  const neighbours = new Int32Array(starts[size]);
  for (let j = 0; j < size; j++) {
    for (let p = columnStarts[j]; p < columnStarts[j + 1]; p++) {
      const i = rowPlace[rowIndices[p]];
      neighbours[next[j]++] = i;
      neighbours[next[i]++] = j;
    }
  }
  return withoutNodes({ size, starts, neighbours }, []);
}

/** A copy with no loops, no repeated edges and no edges at the given nodes. */
export function withoutNodes(graph: Graph, nodes: readonly number[]): Graph {
  const { size } = graph;
  const starts = new Int32Array(size + 1);
  const neighbours = new Int32Array(graph.neighbours.length);
  const seenFrom = new Int32Array(size).fill(-1);
  for (const node of nodes) seenFrom[node] = size;
  let count = 0;
  for (let i = 0; i < size; starts[++i] = count) {
    if (seenFrom[i] === size) continue;
    seenFrom[i] = i;
    for (let p = graph.starts[i]; p < graph.starts[i + 1]; p++) {
      const j = graph.neighbours[p];
      if (seenFrom[j] >= i) continue;
      seenFrom[j] = i;
      neighbours[count++] = j;
    }
  }
  return { size, starts, neighbours: neighbours.slice(0, count) };
}
