import { MorError } from '../errors.js';

/** A real matrix known only by its products with vectors. Each product is a new array. */
export interface MatrixOperator {
  readonly rows: number;
  readonly columns: number;
  /** A x. */
  apply(x: Float64Array): Float64Array;
  /** Aᵀ x. */
  applyTransposed(x: Float64Array): Float64Array;
}

/** Aᵀ. */
export function transposeOperator(A: MatrixOperator): MatrixOperator {
  return {
    rows: A.columns,
    columns: A.rows,
    apply: (x) => A.applyTransposed(x),
    applyTransposed: (x) => A.apply(x),
  };
}

/** A B. */
export function multiplyOperators(A: MatrixOperator, B: MatrixOperator): MatrixOperator {
  if (A.columns !== B.rows) {
    throw new MorError(
      'dimension-mismatch',
      `Cannot multiply a ${A.rows} x ${A.columns} operator by a ${B.rows} x ${B.columns} one.`,
    );
  }
  return {
    rows: A.rows,
    columns: B.columns,
    apply: (x) => A.apply(B.apply(x)),
    applyTransposed: (x) => B.applyTransposed(A.applyTransposed(x)),
  };
}
