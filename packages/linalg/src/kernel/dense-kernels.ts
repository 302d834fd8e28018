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

  makeReflector(n: number, x: number, step: number): number;
  reflect(m: number, n: number, tau: number, v: number, c: number, ldc: number): void;
  replayRotations(count: number, log: number, direction: number, strip: number, height: number): void;
  tridiagonalPanel(n: number, width: number, a: number, lda: number, p: number, q: number, ld: number,
    taus: number, work: number): void;
  bidiagonalPanel(m: number, n: number, width: number, a: number, lda: number, p: number, ldp: number,
    q: number, ldq: number, leftTaus: number, rightTaus: number, work: number): void;
  hessenbergPanel(m: number, width: number, a: number, lda: number, p: number, q: number, ld: number,
    taus: number, work: number): void;

  splitTwoDiagonals(d: number, e: number, high: number): number;
  sweepTridiagonal(d: number, e: number, first: number, last: number, log: number): void;
  sweepBidiagonal(n: number, d: number, e: number, first: number, last: number, left: number, right: number): void;
  splitHessenberg(n: number, h: number, ld: number, start: number, high: number, strict: boolean): number;
  chaseBulge(h: number, ld: number, low: number, high: number, from: number, to: number, top: number, right: number,
    x: number, y: number, z: number, log: number): void;
  replayReflectors(count: number, log: number, strip: number, ld: number, height: number): void;

  factorDiagonalBlock(size: number, inputs: number, t: number, ldt: number, b: number, ldb: number,
    m00: number, m10: number, m01: number, m11: number, gain: number,
    z: number, ldz: number, pair: number, ldp: number, work: number): void;
  raisePeaks(m: number, n: number, b: number, ldb: number, peaks: number): void;
  solveColumns(n: number, t: number, ldt: number, profile: number, discrete: boolean,
    width: number, m00: number, m10: number, m01: number, m11: number, r: number, ldr: number, floor: number): number;
}
