/**
 * The dense kernels of assembly/, where each is described. A matrix is an offset into the arena with a
 * leading dimension, or with a row step and a column step; all count doubles.
 */
// prettier-ignore
export interface DenseKernels {
  firstFreeOffset(): number;

  axpy(n: number, alpha: number, x: number, y: number): void;
  dot(n: number, x: number, y: number): number;
  scale(n: number, alpha: number, x: number, step: number): void;
  swap(n: number, x: number, y: number, step: number): void;
  indexOfLargest(n: number, x: number, step: number): number;
  norm(n: number, x: number, step: number): number;
  rotate(n: number, x: number, y: number, step: number, c: number, s: number): void;
  copy(m: number, n: number, from: number, fromRow: number, fromColumn: number,
    to: number, toRow: number, toColumn: number): void;

  gemv(m: number, n: number, alpha: number, a: number, lda: number, x: number, xStep: number, y: number): void;
  gemvTransposed(m: number, n: number, alpha: number, a: number, lda: number,
    x: number, y: number, yStep: number): void;
  symv(n: number, a: number, lda: number, x: number, y: number): void;
  gemm(m: number, n: number, k: number, alpha: number, a: number, aRow: number, aColumn: number,
    b: number, bRow: number, bColumn: number, c: number, cRow: number, cColumn: number): void;
  solveLower(n: number, count: number, unitDiagonal: boolean, l: number, lRow: number, lColumn: number,
    b: number, bRow: number, bColumn: number): void;

  reflect(m: number, n: number, tau: number, v: number, c: number, ldc: number): void;
  replayRotations(count: number, log: number, direction: number, strip: number, height: number): void;
  chaseBulge(h: number, ld: number, low: number, high: number, from: number, to: number, top: number, right: number,
    x: number, y: number, z: number, log: number): void;
  replayReflectors(count: number, log: number, strip: number, ld: number, height: number): void;
  solveColumns(n: number, t: number, ldt: number, profile: number, discrete: boolean,
    width: number, m00: number, m10: number, m01: number, m11: number, r: number, ldr: number, floor: number): number;
}
