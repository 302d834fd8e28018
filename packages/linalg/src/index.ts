export { Complex } from './complex.js';
export { type ErrorCode, MorError } from './errors.js';
export { type Random, seededRandom } from './random.js';

export {
  add,
  addIdentity,
  innerProduct,
  multiply,
  scale,
  scaleColumns,
  scaleRows,
  subtract,
  symmetrize,
  timesTranspose,
  transposeTimes,
} from './matrix/arithmetic.js';
export { formatShape, requireFinite, requireShape, requireSquare } from './matrix/checks.js';
export { ComplexMatrix } from './matrix/complex-matrix.js';
export {
  blockDiagonal,
  blockMatrix,
  columnVector,
  diagonal,
  hstack,
  identity,
  kronecker,
  vstack,
  zeros,
} from './matrix/construct.js';
export { DenseMatrix, type MatrixLike } from './matrix/dense-matrix.js';
export { frobeniusNorm, maxNorm, oneNorm } from './matrix/norms.js';

export * from './low-rank/index.js';
export * from './signal/index.js';
export * from './sparse/index.js';
