// Plumbing for the other @mor packages. It may change in any release.
export { sylvesterSolver } from './equations/sylvester.js';
export { type BalancedPencil, balancePencil } from './low-rank/balance.js';
export { multiplyInto } from './matrix/arithmetic.js';
export { formatShape, requireFinite, requireShape, requireSquare } from './matrix/checks.js';
export { rowSquares } from './matrix/norms.js';
export { checkpoint } from './progress.js';
export { fftSize } from './signal/fft.js';
export { sequenceLength } from './signal/structured.js';
export { balanceIfItPays } from './spectral/balance.js';
export { sparseTransposeTimes } from './sparse/arithmetic.js';
export { isSparseSymmetric, requireFiniteSparse } from './sparse/structure.js';
