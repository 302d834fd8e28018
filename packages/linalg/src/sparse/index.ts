export { SparseMatrix, type Triplets } from './sparse-matrix.js';
