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

export { type Progress, type RunOptions } from './progress.js';
export { eigenvaluesNear } from './low-rank/eigenvalues.js';
export { type BandProjection, bandProjections } from './low-rank/krylov/band.js';
export { exponentialAction } from './low-rank/krylov/exponential.js';
export {
  type LowRankFactor,
  type LowRankGramians,
  lowRankGramians,
  type LowRankGramiansOptions,
  lowRankLyapunov,
  type LowRankLyapunovOptions,
} from './low-rank/lyapunov.js';
export type { IterationOptions, LowRankOptions } from './low-rank/options.js';
export { type PencilStability, pencilStability } from './low-rank/stability/verdict.js';
export type { SteinSolution } from './low-rank/stein/solution.js';
export { lowRankStein, type LowRankSteinOptions } from './low-rank/stein/stein.js';
export type { SignedFactor } from './low-rank/tall.js';

export { type DominantSubspace, dominantSubspace } from './signal/arnoldi.js';
export { convolve, seriesReciprocal } from './signal/convolution.js';
export { type ComplexArray, fft, inverseFft } from './signal/fft.js';
export { type MatrixOperator, multiplyOperators, transposeOperator } from './signal/operator.js';
export { convolutionOperator, hankelOperator, type MatrixSequence } from './signal/structured.js';
export { type LeadingSingularTriplets, leadingSingularTriplets } from './signal/golub-kahan.js';
export type { LeadingValuesOptions } from './signal/krylov-iteration.js';
export { type LeadingEigenpairs, leadingEigenpairs } from './signal/lanczos.js';

export {
  sparseBlockMatrix,
  sparseCombination,
  sparseDiagonal,
  sparseIdentity,
  sparseScale,
} from './sparse/arithmetic.js';
export { SparseMatrix, type Triplets } from './sparse/sparse-matrix.js';
export {
  type ComplexSparseFactorization,
  sparseCholesky,
  type SparseFactorization,
  sparseLu,
} from './sparse/factorization.js';
export { Pencil } from './sparse/pencil.js';
