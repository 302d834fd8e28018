// Real and complex blocks behind one type, so that one LU recursion serves both.
import { Complex } from '../complex.js';
import { heap, kernels } from '../kernel/arena.js';
import type { Block } from '../kernel/block.js';
import { addProduct, splitPoint } from '../kernel/product.js';
import { solveLowerInPlace, solveUpperInPlace } from '../kernel/triangular.js';

/** The real part of a block and, if it is complex, its imaginary part. Operands are all real or all complex. */
export class Planes {
  readonly re: Block;
  readonly im: Block | undefined;

  constructor(re: Block, im?: Block) {
    this.re = re;
    this.im = im;
  }

  part(row: number, column: number, rows?: number, columns?: number): Planes {
    return new Planes(this.re.part(row, column, rows, columns), this.im?.part(row, column, rows, columns));
  }

  get transposed(): Planes {
    return new Planes(this.re.transposed, this.im?.transposed);
  }

  /** This block −= A B. */
  subtractProduct(A: Planes, B: Planes): void {
    addProduct(this.re, A.re, B.re, -1);
    if (!this.im || !A.im || !B.im) return;
    addProduct(this.re, A.im, B.im);
    addProduct(this.im, A.re, B.im, -1);
    addProduct(this.im, A.im, B.re, -1);
  }

  /** Divides the first column by the first entry of `divisor`. */
  divideColumn(divisor: Planes): void {
    const { re, im } = this;
    const pivot = Complex.of(divisor.re.get(0, 0), divisor.im?.get(0, 0));
    for (let i = 0; i < re.rows; i++) {
      if (im) {
        const quotient = Complex.divide(Complex.of(re.get(i, 0), im.get(i, 0)), pivot);
        re.set(i, 0, quotient.re);
        im.set(i, 0, quotient.im);
      } else heap[re.at(i, 0)] /= pivot.re;
    }
  }

  /** The row of the first column's largest entry, or −1 if the column is zero. */
  pivotRow(): number {
    const { re, im } = this;
    const size = (i: number): number => Math.abs(re.get(i, 0)) + Math.abs(im?.get(i, 0) ?? 0);
    const inReal = kernels.indexOfLargest(re.rows, re.offset, re.rowStep);
    const inImaginary = im ? kernels.indexOfLargest(im.rows, im.offset, im.rowStep) : inReal;
    const row = size(inImaginary) > size(inReal) ? inImaginary : inReal;
    return size(row) === 0 ? -1 : row;
  }

  /** Swaps row i with row `i + distances[i]`, for each i in turn. */
  swapRows(distances: Int32Array): void {
    const values = heap;
    for (const plane of this.im ? [this.re, this.im] : [this.re]) {
      for (let j = 0; j < plane.columns; j++) {
        for (let i = 0, at = plane.at(0, j); i < distances.length; i++, at++) {
          const kept = values[at];
          values[at] = values[at + distances[i]];
          values[at + distances[i]] = kept;
        }
      }
    }
  }

  /** This block ← T⁻¹ times this block, for the lower or the upper triangle of T. */
  solve(T: Planes, triangle: 'lower' | 'upper', unitDiagonal: boolean): void {
    const n = T.re.rows;
    if (!T.im) {
      (triangle === 'lower' ? solveLowerInPlace : solveUpperInPlace)(T.re, this.re, unitDiagonal);
    } else if (n > 1) {
      const half = n > 4 ? splitPoint(n) : n >> 1;
      const [first, size, second] = triangle === 'lower' ? [0, half, half] : [half, n - half, 0];
      const solved = this.part(first, 0, size);
      const rest = this.part(second, 0, n - size);
      solved.solve(T.part(first, first, size, size), triangle, unitDiagonal);
      rest.subtractProduct(T.part(second, first, n - size, size), solved);
      rest.solve(T.part(second, second, n - size, n - size), triangle, unitDiagonal);
    } else if (n === 1 && !unitDiagonal) this.transposed.divideColumn(T);
  }
}

/** P A = L U in place, recursively. Row i was swapped with row `i + swaps[i]`. A has no more columns than rows. */
export function factorLu(A: Planes, swaps: Int32Array): void {
  const { columns } = A.re;
  if (columns === 0) return;
  if (columns === 1) {
    const row = A.pivotRow();
    if (row < 0) return;
    swaps[0] = row;
    A.swapRows(swaps);
    A.part(1, 0).divideColumn(A);
    return;
  }
  const half = columns > 4 ? splitPoint(columns) : columns >> 1;
  const [early, late] = [swaps.subarray(0, half), swaps.subarray(half)];
  const upperRight = A.part(0, half, half);
  const lowerLeft = A.part(half, 0, undefined, half);
  factorLu(A.part(0, 0, undefined, half), early);
  A.part(0, half).swapRows(early);
  upperRight.solve(A.part(0, 0, half, half), 'lower', true);
  A.part(half, half).subtractProduct(lowerLeft, upperRight);
  factorLu(A.part(half, half), late);
  lowerLeft.swapRows(late);
}
