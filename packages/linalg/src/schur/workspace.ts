import { Complex } from '../complex.js';
import { Block } from '../kernel/block.js';
import { hypot } from '../orthogonal/householder.js';

/** Anything whose entries can be read: a matrix or a block. */
interface Entries {
  readonly rows: number;
  get(row: number, column: number): number;
}

/** The size, 1 or 2, of the diagonal block of a quasi-triangular matrix that starts at `index`. */
export function blockSizeAt(T: Entries, index: number): number {
  return index + 1 < T.rows && T.get(index + 1, index) !== 0 ? 2 : 1;
}

/** The size of the diagonal block that ends just before `end`. */
export function blockSizeBefore(T: Entries, end: number): number {
  return end > 1 && T.get(end - 1, end - 2) !== 0 ? 2 : 1;
}

/** A place near the middle of a quasi-triangular matrix of several blocks that cuts none of them. */
export function splitBetweenBlocks(T: Entries): number {
  const half = T.rows >> 1;
  return T.get(half, half - 1) === 0 ? half : half + 1;
}

/** The eigenvalues of the 2 × 2 block at `index`: a pair with the positive imaginary part first, or two reals. */
export function pairEigenvalues(T: Entries, index: number): [Complex, Complex] {
  const [a, b, c, d] = [
    T.get(index, index),
    T.get(index, index + 1),
    T.get(index + 1, index),
    T.get(index + 1, index + 1),
  ];
  const half = (a - d) / 2;
  const coupling = Math.sqrt(Math.abs(b)) * Math.sqrt(Math.abs(c));
  const gap = Math.abs(half) - coupling;
  const opposed = b < 0 !== c < 0;
  const root =
    opposed && half !== 0
      ? Math.sqrt(Math.abs(gap)) * Math.sqrt(Math.abs(half) + coupling)
      : hypot(half, coupling);
  const mean = d + half;
  return opposed && gap < 0
    ? [Complex.of(mean, root), Complex.of(mean, -root)]
    : [Complex.of(mean + root), Complex.of(mean - root)];
}

/** The eigenvalues of a quasi-triangular matrix, in the order of its diagonal. */
export function diagonalEigenvalues(T: Entries): Complex[] {
  const values: Complex[] = [];
  while (values.length < T.rows) {
    const i = values.length;
    if (blockSizeAt(T, i) === 1) values.push(Complex.of(T.get(i, i)));
    else values.push(...pairEigenvalues(T, i));
  }
  return values;
}

/**
 * A matrix T under orthogonal similarities, stored below a panel of rows that takes the same
 * transformations from the right. A panel that starts as the identity ends as the Schur vectors.
 */
export class SchurWorkspace {
  /** The panel on top of T. */
  readonly stack: Block;
  readonly panel: Block;
  readonly T: Block;

  constructor(stack: Block) {
    const panelRows = stack.rows - stack.columns;
    this.stack = stack;
    this.panel = stack.part(0, 0, panelRows);
    this.T = stack.part(panelRows, 0);
  }

  /** Copies of T and of a panel, by default the identity. */
  static of(T: Block, panel?: Block): SchurWorkspace {
    const workspace = new SchurWorkspace(Block.allocate((panel ?? T).rows + T.rows, T.rows));
    workspace.T.assign(T);
    if (panel) workspace.panel.assign(panel);
    else {
      workspace.panel.clear();
      for (let i = 0; i < T.rows; i++) workspace.panel.set(i, i, 1);
    }
    return workspace;
  }

  /** Everything above the diagonal block [low, high), the panel included. */
  above(low: number, high: number): Block {
    return this.stack.part(0, low, this.panel.rows + low, high - low);
  }

  /** Everything to the right of the diagonal block [low, high). */
  rightOf(low: number, high: number): Block {
    return this.T.part(low, high, high - low);
  }

  diagonalBlock(low: number, high: number): Block {
    return this.T.part(low, low, high - low, high - low);
  }

  /** The similarity that rotates indices i and j of the diagonal block [low, high). */
  rotate(low: number, high: number, i: number, j: number, c: number, s: number): void {
    this.stack.part(0, 0, this.panel.rows + high).rotateColumns(i, j, c, s);
    this.T.part(0, low).transposed.rotateColumns(i, j, c, s);
  }

  /** Makes the 2 × 2 block at i triangular if its eigenvalues are real, and gives it equal diagonal entries if not. */
  standardizePair(i: number): void {
    const { T } = this;
    const j = i + 1;
    if (T.get(j, i) === 0) return;
    const difference = T.get(i, i) - T.get(j, j);
    if (difference !== 0 && pairEigenvalues(T, i)[0].im !== 0) {
      const sum = T.get(i, j) + T.get(j, i);
      const radius = hypot(sum, difference);
      const c = Math.sqrt((1 + Math.abs(sum) / radius) / 2);
      this.rotate(i, i + 2, i, j, c, ((sum < 0 ? 1 : -1) * difference) / (2 * radius * c));
      const mean = (T.get(i, i) + T.get(j, j)) / 2;
      T.set(i, i, mean);
      T.set(j, j, mean);
    }
    if (T.get(j, i) === 0 || pairEigenvalues(T, i)[0].im !== 0) return;

    // (offset, c) is the eigenvector of d + offset; this root of the quadratic has no cancellation.
    const [a, b, c, d] = [T.get(i, i), T.get(i, j), T.get(j, i), T.get(j, j)];
    const half = (a - d) / 2;
    const size = Math.max(Math.abs(half), Math.sqrt(Math.abs(b)) * Math.sqrt(Math.abs(c)));
    const root = size && size * Math.sqrt(Math.max(0, (half / size) ** 2 + ((b / size) * c) / size));
    const offset = half + (half < 0 ? -root : root);
    const length = hypot(offset, c);
    this.rotate(i, i + 2, i, j, offset / length, c / length);
    T.set(i, i, d + offset);
    T.set(j, j, offset === 0 ? d : d - (b / offset) * c);
    T.set(j, i, 0);
  }
}
