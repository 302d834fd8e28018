import type { SparseMatrix } from '../sparse-matrix.js';

/**
 * A column for each row, so that as many of these pairs as possible are stored entries: moving each row
 * there fills the diagonal. Diagonal entries are taken first. Rows get −1 only if the matrix is singular
 * for all values. Augmenting paths with look-ahead, in phases that share their marks (Pothen and Fan, 1990).
 */
export function maximumTransversal(pattern: SparseMatrix): Int32Array {
  const { columns: size, columnStarts, rowIndices } = pattern;
  const columnOf = new Int32Array(size).fill(-1);
  let unmatched: number[] = [];
  for (let j = 0; j < size; j++) {
    let p = columnStarts[j];
    while (p < columnStarts[j + 1] && rowIndices[p] < j) p++;
    if (p < columnStarts[j + 1] && rowIndices[p] === j) columnOf[j] = j;
    else unmatched.push(j);
  }
  if (unmatched.length === 0) return columnOf;

  const visited = new Int32Array(size);
  const lookAhead = columnStarts.slice();
  const cursor = columnStarts.slice();
  const freeRow = (column: number): number => {
    for (; lookAhead[column] < columnStarts[column + 1]; lookAhead[column]++)
      if (columnOf[rowIndices[lookAhead[column]]] < 0) return rowIndices[lookAhead[column]];
    return -1;
  };
  const augment = (root: number, phase: number): boolean => {
    const path = [root];
    cursor[root] = columnStarts[root];
    while (path.length > 0) {
      const column = path[path.length - 1];
      const free = freeRow(column);
      if (free >= 0) {
        for (const step of path) columnOf[step === column ? free : rowIndices[cursor[step] - 1]] = step;
        return true;
      }
      if (cursor[column] === columnStarts[column + 1]) {
        path.pop();
        continue;
      }
      const row = rowIndices[cursor[column]++];
      if (visited[row] === phase || columnOf[row] === column) continue;
      visited[row] = phase;
      path.push(columnOf[row]);
      cursor[columnOf[row]] = columnStarts[columnOf[row]];
    }
    return false;
  };
  for (let phase = 1, before = Infinity; unmatched.length < before; phase++) {
    before = unmatched.length;
    unmatched = unmatched.filter((column) => !augment(column, phase));
  }
  return columnOf;
}
