export {
  sparseBlockMatrix,
  sparseCombination,
  sparseDiagonal,
  sparseIdentity,
  sparseScale,
  sparseTransposeTimes,
} from './arithmetic.js';
export { SparseMatrix, type Triplets } from './sparse-matrix.js';
export { isSparseSymmetric, requireFiniteSparse } from './structure.js';
export {
  type ComplexSparseFactorization,
  sparseCholesky,
  type SparseFactorization,
  sparseLu,
} from './factorization.js';
export { Pencil } from './pencil.js';
