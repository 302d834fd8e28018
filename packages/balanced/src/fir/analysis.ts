// Balanced truncation of an FIR model g_0 … g_L. Its shift realisation has the Gramians I and HᵀH, for the
// block Hankel matrix H of g_1 … g_L, so balancing needs only products with H.
import {
  convolutionOperator,
  DenseMatrix,
  add,
  hankelOperator,
  leadingEigenpairs,
  leadingSingularTriplets,
  type MatrixOperator,
  type MatrixSequence,
  multiplyOperators,
  scaleColumns,
  transposeOperator,
  transposeTimes,
  zeros,
} from '@mor/linalg';
import { sequenceLength } from '@mor/linalg/internal';
import { type DenseStateSpace, type RunOptions, stateSpace } from '@mor/lti';
import { checkpoint, requireOrder } from '@mor/lti/internal';
import { tapAt, transposeTaps } from './taps.js';

/** Singular values below this fraction of the largest are rounding. */
const NEGLIGIBLE = 1e-14;
/** Tall matrices are multiplied in panels of about this many rows, so that they are never copied whole. */
const PANEL_ROWS = 4096;

/** Options of {@link firAnalysis}. */
export interface FirAnalysisOptions extends RunOptions {
  /** How many singular values to compute, and so the largest order on offer. */
  readonly maxOrder: number;
  readonly sampleTime: number;
  /** The taps of Enns' weights. */
  readonly inputWeight?: MatrixSequence;
  readonly outputWeight?: MatrixSequence;
  /** The caller knows that no Hankel singular value is repeated. */
  readonly distinct?: boolean;
}

/** One decomposition, for every order up to `rank`. It keeps no long vectors. */
export interface FirAnalysis {
  /** The leading (weighted) Hankel singular values. */
  readonly singularValues: Float64Array;
  /** For an unweighted SISO model, the same with their signs: the eigenvalues of the cross Gramian. */
  readonly eigenvalues?: Float64Array;
  /** How many of the values lie above rounding. */
  readonly rank: number;
  /** Whether every other singular value is rounding. */
  readonly complete: boolean;
  truncate(order: number): DenseStateSpace;
}

/** The matrices of a projected model. */
export type ProjectedFir = Pick<DenseStateSpace, 'A' | 'B' | 'C' | 'D'>;

/**
 * Balances the FIR model with the given taps g_0 … g_L, L ≥ 1, in O(L log L) time and O(L) memory for each
 * Lanczos step. Without weights the truncations are compressions of the shift, and so stable.
 */
export function firAnalysis(taps: MatrixSequence, options: FirAnalysisOptions): FirAnalysis {
  const { inputWeight, outputWeight, sampleTime, distinct } = options;
  const length = sequenceLength(taps) - 1;
  const H = hankelOperator(withoutFirst(taps, 1));
  // The weighted Gramians are SᵀS and RᵀR.
  const S = inputWeight && convolutionOperator(transposeTaps(inputWeight), length);
  const R = outputWeight ? multiplyOperators(convolutionOperator(outputWeight, length), H) : H;
  const product = reporting(S ? multiplyOperators(R, transposeOperator(S)) : R, options);
  const dimension = Math.min(product.rows, product.columns);
  const count = Math.min(options.maxOrder, dimension);

  if (!S && !outputWeight && taps.rows === 1 && taps.columns === 1) {
    const { values, vectors } = leadingEigenpairs(product, count, { distinct });
    return {
      eigenvalues: values,
      ...nestedModels(values.map(Math.abs), dimension, sampleTime, () => projectFir(taps, vectors)),
    };
  }
  const { values, left, right } = leadingSingularTriplets(product, count, { distinct });
  return nestedModels(values, dimension, sampleTime, (rank) => {
    if (!S && !outputWeight) return projectFir(taps, right);
    const [V, W] = [right, left].map((vectors) => balancedColumns(vectors, values, rank));
    return projectFir(
      taps,
      S ? applyToColumns(transposeOperator(S), V) : V,
      applyToColumns(transposeOperator(R), W),
    );
  });
}

/**
 * Time-limited balanced truncation over `horizon` = τ steps, from the Markov parameters g_0 … g_2τ of a model
 * that need not be stable. With `H₀ = [g_(i+j+1)] = U Σ Vᵀ` and `H₁ = [g_(i+j+2)]`, `A = Σ^(−½) Uᵀ H₁ V Σ^(−½)`.
 */
export function horizonAnalysis(
  taps: MatrixSequence,
  options: Omit<FirAnalysisOptions, 'inputWeight' | 'outputWeight'> & { readonly horizon: number },
): FirAnalysis {
  const [H0, H1] = [1, 2].map((first) => hankelOperator(withoutFirst(taps, first), options.horizon));
  const dimension = Math.min(H0.rows, H0.columns);
  const count = Math.min(options.maxOrder, dimension);
  const { values, left, right } = leadingSingularTriplets(reporting(H0, options), count, {
    distinct: options.distinct,
  });
  return nestedModels(values, dimension, options.sampleTime, (rank) => {
    const [V, U] = [right, left].map((vectors) => balancedColumns(vectors, values, rank));
    const sigma = values.subarray(0, rank);
    return {
      A: transposeTimes(U, applyToColumns(H1, V)),
      B: scaleColumns(V.slice(0, taps.columns), sigma).transpose(),
      C: scaleColumns(U.slice(0, taps.rows), sigma),
      D: tapAt(taps, 0),
    };
  });
}

/** `(Wᵀ A V, Wᵀ B, C V, g_0)` for the shift realisation (A, B, C) of the taps. It needs Wᵀ V = I. */
export function projectFir(taps: MatrixSequence, V: DenseMatrix, W: DenseMatrix = V): ProjectedFir {
  const { rows: outputs, columns: inputs } = taps;
  const { data } = withoutFirst(taps, 1);
  let [A, C] = [zeros(W.columns, V.columns), zeros(outputs, V.columns)];
  for (let top = 0; top < V.rows; top += PANEL_ROWS) {
    const end = Math.min(top + PANEL_ROWS, V.rows);
    const shifted = Math.min(end, V.rows - inputs);
    const panel = rowPanel(V, top, end);
    C = add(C, new DenseMatrix(outputs, end - top, data.subarray(top * outputs, end * outputs)).mmul(panel));
    if (shifted <= top) continue;
    A = add(
      A,
      transposeTimes(
        rowPanel(W, top + inputs, shifted + inputs),
        shifted < end ? rowPanel(V, top, shifted) : panel,
      ),
    );
  }
  return { A, B: W.slice(0, inputs).transpose(), C, D: tapAt(taps, 0) };
}

function rowPanel(matrix: DenseMatrix, top: number, end: number): DenseMatrix {
  const panel = zeros(end - top, matrix.columns);
  for (let j = 0; j < matrix.columns; j++) panel.columnData(j).set(matrix.columnData(j).subarray(top, end));
  return panel;
}

/** A lower order is a leading block of a higher one. */
function nestedModels(
  singularValues: Float64Array,
  dimension: number,
  sampleTime: number,
  project: (rank: number) => ProjectedFir,
): FirAnalysis {
  const rank = singularValues.filter((value) => value > NEGLIGIBLE * singularValues[0]).length;
  const { A, B, C, D } = project(rank);
  return {
    singularValues,
    rank,
    complete: rank < singularValues.length || rank === dimension,
    truncate(order) {
      requireOrder(order, rank, 0);
      return stateSpace({
        A: A.slice(0, order, 0, order),
        B: B.slice(0, order),
        C: C.sliceColumns(0, order),
        D,
        sampleTime,
      });
    },
  };
}

function withoutFirst(taps: MatrixSequence, count: number): MatrixSequence {
  return { ...taps, data: taps.data.subarray(count * taps.rows * taps.columns) };
}

function balancedColumns(vectors: DenseMatrix, values: Float64Array, rank: number): DenseMatrix {
  return scaleColumns(
    vectors.sliceColumns(0, rank),
    values.subarray(0, rank).map((value) => value ** -0.5),
  );
}

function applyToColumns(operator: MatrixOperator, X: DenseMatrix): DenseMatrix {
  const result = zeros(operator.rows, X.columns);
  for (let j = 0; j < X.columns; j++) result.columnData(j).set(operator.apply(X.columnData(j)));
  return result;
}

/** The operator, with a checkpoint at each product. */
function reporting(operator: MatrixOperator, options: RunOptions): MatrixOperator {
  let iteration = 0;
  const counted = (product: (x: Float64Array) => Float64Array) => (x: Float64Array) => {
    checkpoint(options, { stage: 'Hankel singular values', iteration: ++iteration });
    return product(x);
  };
  return { ...operator, apply: counted(operator.apply), applyTransposed: counted(operator.applyTransposed) };
}
