export { Complex } from './complex.js';
export { type ErrorCode, MorError } from './errors.js';
export { type Random, seededRandom } from './random.js';

export {
  add,
  addIdentity,
  innerProduct,
  multiply,
  multiplyInto,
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
export { frobeniusNorm, maxNorm, oneNorm, rowSquares } from './matrix/norms.js';

export * from './low-rank/index.js';
export * from './signal/index.js';
export * from './sparse/index.js';

export { cholesky, isPositiveDefinite, semidefiniteFactor } from './factor/cholesky.js';
export { complexLu, type ComplexLuFactorization, lu, type LuFactorization } from './factor/lu.js';
export { complexSolve, inverse, solve, solveRight, solveTriangular } from './factor/solve.js';
export { qr, type QrFactorization } from './orthogonal/qr.js';

export { type Eigen, eigen, eigenvalues, polynomialRoots } from './schur/eigen.js';
export { hessenberg, reorderSchur, schur, type SchurForm } from './schur/schur.js';
export { balance, type Balancing } from './spectral/balance.js';
export {
  compressFactor,
  leastSquares,
  nullSpace,
  orthonormalBasis,
  pseudoInverse,
  rank,
} from './spectral/subspaces.js';
export { singularValues, spectralNorm, type Svd, svd } from './spectral/svd.js';
export { type SymmetricEigen, symmetricEigen, symmetricEigenvalues } from './spectral/symmetric-eigen.js';

export { lyapunovFactor, steinFactor } from './equations/gramian-factor.js';
export { resolventProducts, shiftedSolve } from './equations/resolvent.js';
export {
  continuousRiccati,
  discreteRiccati,
  type RiccatiProblem,
  type RiccatiSolution,
} from './equations/riccati.js';
export { discreteSylvester, lyapunov, stein, sylvester } from './equations/sylvester.js';

export { expm, matrixPower } from './functions/exponential.js';
export { expmFrechet, logmFrechet } from './functions/frechet.js';
export { complexLogm, logm, sqrtm } from './functions/logarithm.js';
