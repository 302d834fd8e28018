import { type FirAnalysis, projectFir } from '@mor/balanced/internal';
import {
  Complex,
  type DenseMatrix,
  dominantSubspace,
  leadingEigenpairs,
  leadingSingularTriplets,
  type MatrixOperator,
  MorError,
  solveRight,
  transposeOperator,
  transposeTimes,
  zeros,
} from '@mor/linalg';
import { type DenseStateSpace, type RunOptions, stateSpace } from '@mor/lti';
import { requireChoice } from '@mor/lti/internal';
import { scalarSequence, weightedCrossGramian } from './cross-gramian.js';

/** How the bases V and W come from the cross Gramian X. */
export type CrossProjection =
  /** V = W = its right singular vectors. Always stable. */
  | 'galerkin'
  /** Its right and left singular vectors. Often unstable. */
  | 'petrov-galerkin'
  /** Its right and left invariant subspaces of the largest eigenvalues. Sometimes unstable. */
  | 'schur'
  /** V = W = its left singular vectors, as the paper misprints. Stable, but poor for γ > 0. */
  | 'galerkin-left';

/** The choices of the weighted cross-Gramian method. */
export interface CrossGramianOptions extends RunOptions {
  /** γ from 0 to 1 in X = X11 − γ X12 X22⁺ X21. No rule picks it: scan it. Default: 0. */
  readonly gamma?: number;
  /** Default: `galerkin`. For γ = 0 all give the same model. */
  readonly projection?: CrossProjection;
}

/** The decomposition of an FIR filter, which serves every order up to its rank. */
export type FirDecomposition = Omit<FirAnalysis, 'complete'>;

/** The leading values of a cross Gramian, and the bases of each order. */
interface Subspaces {
  readonly values: Float64Array;
  readonly eigenvalues?: Float64Array;
  bases(order: number): readonly [V: DenseMatrix, W?: DenseMatrix];
}

const PROJECTIONS = ['galerkin', 'petrov-galerkin', 'schur', 'galerkin-left'] as const;

/** Decomposes the cross Gramian of the filter g behind the weight w. The unweighted filter is what is projected. */
export function crossGramianDecomposition(
  g: Float64Array,
  w: Float64Array,
  options: CrossGramianOptions & { readonly maxOrder: number; readonly sampleTime: number },
): FirDecomposition {
  const { gamma = 0, projection = 'galerkin', maxOrder, sampleTime } = options;
  requireChoice(projection, PROJECTIONS, 'The projection');
  if (!(typeof gamma === 'number' && gamma >= 0 && gamma <= 1)) {
    throw new MorError('invalid-argument', `gamma must lie from 0 to 1, but is ${gamma}.`);
  }
  if (w.every((tap) => tap === 0))
    throw new MorError('invalid-argument', 'The weight is zero, so nothing would matter.');
  const X = weightedCrossGramian(g, w, gamma);
  const method = gamma === 0 || w.length === 1 ? 'symmetric' : projection;
  const { values, eigenvalues, bases } = subspacesOf(X, Math.min(maxOrder, X.rows), method, options);
  const truncate = (order: number): DenseStateSpace => {
    const [V, left] = order > 0 ? bases(order) : [zeros(X.rows, 0)];
    // The paper omits this normalisation, without which the two bases are no projection.
    const W = left && solveRight(left, transposeTimes(V, left), 'The product of the left and right bases');
    return stateSpace({ ...projectFir(scalarSequence(g), V, W), sampleTime });
  };
  const rank = values.filter((value) => value > 1e-13 * values[0]).length;
  return { singularValues: values, eigenvalues, rank, truncate };
}

function subspacesOf(
  X: MatrixOperator,
  count: number,
  method: CrossProjection | 'symmetric',
  { signal }: RunOptions,
): Subspaces {
  if (method === 'symmetric') {
    const { values, vectors } = leadingEigenpairs(X, count, { signal });
    return {
      values: values.map(Math.abs),
      eigenvalues: values,
      bases: (order) => [vectors.sliceColumns(0, order)],
    };
  }
  if (method === 'schur') {
    const [right, left] = [X, transposeOperator(X)].map((operator) =>
      dominantSubspace(operator, count, { signal }),
    );
    const values = Float64Array.from(right.eigenvalues.slice(0, count), Complex.abs);
    const bases: Subspaces['bases'] = (order) => {
      const [V, W] = [right, left].map((subspace) => subspace.basis(order));
      if (V.columns === order && W.columns === order) return [V, W];
      throw new MorError(
        'invalid-order',
        `The order ${order} would split eigenvalues of equal modulus of the cross Gramian (${Complex.format(right.eigenvalues[order - 1])} and its partner), so no real Schur projection exists. Use the order ${Math.max(V.columns, W.columns)}.`,
      );
    };
    return { values, bases };
  }
  const { values, left, right } = leadingSingularTriplets(X, count, { signal });
  const bases: Subspaces['bases'] = (order) => {
    const [U, V] = [left, right].map((vectors) => vectors.sliceColumns(0, order));
    return method === 'petrov-galerkin' ? [V, U] : [method === 'galerkin' ? V : U];
  };
  return { values, bases };
}
