import {
  add,
  cholesky,
  continuousRiccati,
  type DenseMatrix,
  discreteRiccati,
  hstack,
  identity,
  MorError,
  multiply,
  pseudoInverse,
  scale,
  solveRight,
  solveTriangular,
  subtract,
  symmetrize,
  timesTranspose,
  transposeTimes,
  zeros,
} from '@mor/linalg';
import { requireSquare } from '@mor/linalg/internal';
import type { DenseStateSpace, StateSpace } from '@mor/lti';
import { gramianFactor } from '@mor/lti/internal';
import { type CascadeGramian, cascadeGramian } from '../gramians/cascade.js';
import { substituteOf } from '../gramians/repair.js';
import { gain, repairedInput, type Side, type SideGramian, substituteGramian } from '../gramians/sides.js';
import { absoluteFactor, mapSource, sourceSpectrum } from '../gramians/source.js';
import { requireStrictlyPassive } from './passivity.js';

/**
 * The input matrix `[F, L]` whose plain Gramian is the least solution P of the positive-real Riccati equation
 * `A P + P Aᵀ + F Fᵀ + L Lᵀ = 0`, `L = (B − P Cᵀ)(D + Dᵀ)^(−1/2)`, or of its discrete form. The factor of P then
 * comes from Hammarling's method, and is semidefinite however singular P is.
 */
function dissipationInput(
  { A, B, C, D, states, sampleTime }: DenseStateSpace,
  F: DenseMatrix = zeros(states, 0),
): DenseMatrix {
  const R = add(D, D.transpose());
  const equation = { A: A.transpose(), B: C.transpose(), Q: scale(timesTranspose(F, F), -1), R, S: B };
  // The solver's X is −P.
  const { X } = (sampleTime > 0 ? discreteRiccati : continuousRiccati)(equation);
  const XC = timesTranspose(X, C);
  const [residual, weight] =
    sampleTime > 0 ? [add(B, A.mmul(XC)), add(R, symmetrize(C.mmul(XC)))] : [add(B, XC), R];
  return hstack(F, solveTriangular(cholesky(weight), residual.transpose(), { lower: true }).transpose());
}

/** The positive-real Gramian. Truncation keeps passivity if either side has it. */
export function positiveRealGramian(side: Side): SideGramian {
  const { B } = side.system;
  const F = dissipationInput(side.system);
  // The least-squares K, which gives the printed bound, depends on the coordinates.
  const given = (X: DenseMatrix): DenseMatrix => side.frame?.V.mmul(X) ?? X;
  return substituteGramian(side, substituteOf(B, F, pseudoInverse(given(F)).mmul(given(B))));
}

/** The positive-real Gramian, enlarged by `slack` times the plain one's source so that it has a bound. */
export function slackGramian(side: Side, slack: number): SideGramian {
  const { B } = side.system;
  const F = explained(
    () => dissipationInput(side.system, scale(B, Math.sqrt(slack))),
    `The slack ${slack} exceeds what the passivity margin allows. Lower it, or leave it to the default.`,
  );
  return substituteGramian(side, { F, K: scale(identity(F.columns, B.columns), slack ** -0.5), exact: true });
}

/** The positive part of Enns' source, with `‖V‖ B` beside it so that it has a bound. */
export function boundedWeightedGramian(side: Side, weight: StateSpace): SideGramian {
  const { B } = side.system;
  const size = gain(identity(B.columns), weight);
  const F = hstack(
    scale(B, size),
    repairedInput(side, cascadeGramian(side.system, weight).source, 'positive').F,
  );
  return substituteGramian(side, { F, K: scale(identity(F.columns, B.columns), 1 / size), exact: true });
}

/** The positive-real Gramian of the weighted model, which must be strictly passive itself. */
export function positiveRealCascade({ system, name }: Side, weight: StateSpace): CascadeGramian {
  requireSquare(weight.D, `For a positive-real Gramian of the weighted model, the ${name} weight`);
  return cascadeGramian(system, weight, (cascade) => {
    const advice =
      "Two passive models need not have a passive product. The default variant, 'enns', takes any stable weight.";
    requireStrictlyPassive(cascade, `The model with its ${name} weight`, advice);
    return dissipationInput(cascade);
  });
}

/** The Gramian of Heydari and Pedram: a Riccati equation with the absolute value of what the weight adds to it. */
export function heydariPedramGramian(side: Side, weight: StateSpace): SideGramian {
  const { A, B, C, D } = side.system;
  const { factor, source } = positiveRealCascade(side, weight);
  const Dv = weight.D;
  const weighted = { ...side.system, B: B.mmul(Dv), D: D.mmul(Dv) };
  const M = subtract(multiply(factor, C.mmul(factor).transpose()), weighted.B);
  const right = scale(solveRight(M, add(weighted.D, weighted.D.transpose())), -0.5);
  const added = { left: hstack(source.left, M), right: hstack(source.right, right) };
  const { V = identity(A.rows), W = V } = side.frame ?? {};
  const excess = transposeTimes(W, absoluteFactor(sourceSpectrum(mapSource(V, added), 1e-12)));
  const input = explained(
    () => dissipationInput(weighted, excess),
    `The Riccati equation of 'heydari-pedram' has no stabilising solution on the ${side.name} side. Use the default variant, 'enns'.`,
  );
  return { factor: gramianFactor(A, input, false) };
}

function explained(solve: () => DenseMatrix, message: string): DenseMatrix {
  try {
    return solve();
  } catch (cause) {
    throw cause instanceof MorError ? new MorError('no-solution', message, { cause }) : cause;
  }
}
