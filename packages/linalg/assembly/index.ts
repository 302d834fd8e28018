export { gemv, gemvTransposed, symv } from './matrix-vector';
export { firstFreeOffset, gemm } from './product';
export { solveLower } from './triangular';
export { axpy, copy, dot, indexOfLargest, norm, rotate, scale, swap } from './vector';
export * from './sparse/index';
export { chaseBulge, replayReflectors } from './bulge';
export { solveColumns } from './quasi-triangular';
export { reflect, replayRotations } from './reflectors';
