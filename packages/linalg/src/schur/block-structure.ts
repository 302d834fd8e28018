import type { DenseMatrix } from '../matrix/dense-matrix.js';

/**
 * The order of indices that makes A block upper triangular with the smallest diagonal blocks, and where each
 * block ends: the strongly connected components of its graph (Tarjan, 1972). An order that already does is kept.
 */
export function triangularBlocks({ rows: n, data }: DenseMatrix): { order: Int32Array; ends: number[] } {
  const order = new Int32Array(n);
  const ends: number[] = [];
  // The height on the stack at which an index was reached, from 1, and the lowest one that it leads back to.
  const heights = new Int32Array(n);
  const lowest = new Int32Array(n);
  const nextRow = new Int32Array(n);
  const stack: number[] = [];
  const path: number[] = [];
  const enter = (j: number): void => {
    heights[j] = lowest[j] = stack.push(j);
    path.push(j);
  };
  for (let root = 0, placed = 0; root < n; root++) {
    if (heights[root] === 0) enter(root);
    while (path.length > 0) {
      const j = path[path.length - 1];
      let i = nextRow[j];
      let low = lowest[j];
      for (; i < n; i++) {
        if (data[i + j * n] === 0) continue;
        if (heights[i] === 0) break;
        if (lowest[i] < low) low = lowest[i];
      }
      nextRow[j] = i;
      lowest[j] = low;
      if (i < n) {
        enter(i);
        continue;
      }
      path.pop();
      if (low < heights[j]) continue;
      for (const member of stack.splice(heights[j] - 1).sort((a, b) => a - b)) {
        order[placed++] = member;
        lowest[member] = n + 1;
      }
      ends.push(placed);
    }
  }
  return { order, ends };
}
