import {
  add,
  addIdentity,
  type DenseMatrix,
  leastSquares,
  maxNorm,
  MorError,
  scale,
  solve,
  solveTriangular,
  cholesky,
  subtract,
  symmetrize,
  timesTranspose,
} from '@mor/linalg';
import { dcGain, type DenseStateSpace, dual, type Focus, scaleStates } from '@mor/lti';
import { bandGramianFactor, normalizedBand, normalizedWindow, windowGramianFactor } from '@mor/lti/internal';

/** The model with the given DC gain, by a change of D. That shifts its whole response. */
export function shiftToDcGain(model: DenseStateSpace, gain: DenseMatrix): DenseStateSpace {
  return { ...model, D: add(model.D, subtract(gain, dcGain(model))) };
}

/**
 * The model with the given DC gain, by the change Δ of C that has the least energy in the band or window:
 * it minimises `tr(Δ P Δᵀ)` subject to `Δ M = error`, where M maps a constant input to the steady state.
 */
export function bendToDcGain(given: DenseStateSpace, gain: DenseMatrix, focus: Focus): DenseStateSpace {
  if (given.inputs > given.outputs) return dual(bendToDcGain(dual(given), gain.transpose(), focus));
  const model = scaleStates(given);
  const { A, B, C, sampleTime, states, inputs } = model;
  if (states < inputs)
    throw new MorError(
      'invalid-order',
      `To match the DC gain with the same D takes at least ${inputs} states.`,
    );
  const discrete = sampleTime > 0;
  const Z = focus.band
    ? bandGramianFactor(A, B, normalizedBand(focus.band, sampleTime), discrete)
    : windowGramianFactor(A, B, normalizedWindow(focus.window ?? [0, Infinity], sampleTime), discrete);
  const P = symmetrize(timesTranspose(Z, Z));
  // A narrow focus leaves P singular; the floor keeps Δ finite.
  const L = cholesky(addIdentity(P, 1e-13 * maxNorm(P)));
  const M = solve(addIdentity(scale(A, -1), Number(discrete)), B, 'The steady-state equation');
  const weights = leastSquares(
    solveTriangular(L, M, { lower: true }).transpose(),
    subtract(gain, dcGain(model)).transpose(),
  );
  return { ...model, C: add(C, solveTriangular(L, weights, { lower: true, transposed: true }).transpose()) };
}
