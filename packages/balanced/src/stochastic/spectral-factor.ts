import {
  add,
  Complex,
  identity,
  inverse,
  lyapunov,
  maxNorm,
  MorError,
  reorderSchur,
  scale,
  schur,
  singularValues,
  solve,
  subtract,
  transposeTimes,
} from '@mor/linalg';
import { type DenseStateSpace, type StateSpace, stateSpace } from '@mor/lti';
import { requirePositive } from '@mor/lti/internal';

/**
 * A square model with an invertible feedthrough, as a relative error needs: a singular D is replaced by
 * `regularization · I`. `regularization` in the result is 0 if D was left alone.
 */
export function withInvertibleFeedthrough<System extends StateSpace>(
  system: System,
  regularization: number = 1e-4,
): { system: System; regularization: number } {
  const { D, inputs, outputs } = system;
  if (inputs !== outputs) {
    throw new MorError(
      'dimension-mismatch',
      `A relative error needs as many inputs as outputs, but the model has ${inputs} and ${outputs}. ` +
        'Use weightedTruncation with a weight that resembles its inverse.',
    );
  }
  requirePositive(regularization, 'The regularization');
  const sizes = singularValues(D);
  if (sizes[inputs - 1] > 1e-12 * sizes[0]) return { system, regularization: 0 };
  return { system: { ...system, D: scale(identity(inputs), regularization) }, regularization };
}

/**
 * The stable W for which `W G` is all-pass: the inverse of G, with only its unstable zeros mirrored. G must be
 * continuous with an invertible D and no zero on the imaginary axis. W has the state coordinates of G.
 */
export function outerInverse({ A, B, C, D }: DenseStateSpace): DenseStateSpace {
  const Dw = inverse(D, 'D');
  const Cw = Dw.mmul(C);
  const zeroDynamics = subtract(A, B.mmul(Cw));
  const form = schur(zeroDynamics);
  const onAxis = form.eigenvalues.find(({ re }) => Math.abs(re) <= 4 * Number.EPSILON * maxNorm(form.T));
  if (onAxis) {
    throw new MorError(
      'no-solution',
      `The zero ${Complex.format(onAxis)} lies on the imaginary axis to working precision, so the relative error is ` +
        'unbounded there. Move it off by a small change of D, or a larger regularization.',
    );
  }
  const { T, U, selected: k } = reorderSchur(form, ({ re }) => re > 0);
  const basis = U.sliceColumns(0, k);
  const seen = Cw.mmul(basis);
  const Z = lyapunov(scale(T.slice(0, k, 0, k).transpose(), -1), transposeTimes(seen, seen));
  const injection = basis.mmul(solve(Z, seen.transpose(), 'The Gramian of the unstable zeros'));
  return stateSpace({
    A: subtract(zeroDynamics, injection.mmul(Cw)),
    B: scale(add(B, injection).mmul(Dw), -1),
    C: Cw,
    D: Dw,
  });
}
