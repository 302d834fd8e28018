import {
  add,
  type DenseMatrix,
  discreteSylvester,
  frobeniusNorm,
  hstack,
  identity,
  MorError,
  scale,
  sylvester,
} from '@mor/linalg';
import { schurForm, type StateSpace } from '@mor/lti';
import { gramianFactor } from '@mor/lti/internal';
import { cascadeGramian, type CascadeGramian, decoupledFactor } from '../gramians/cascade.js';
import type { RepairOptions } from '../gramians/repair.js';
import { repairedInput, type Side, type SideGramian, substituteGramian } from '../gramians/sides.js';

/** What is left of a quantity below this share of its terms is rounding. */
const cancelled = 1e-9;

/** Enns' Gramian, or the one of its repaired source. */
export function ennsGramian(
  side: Side,
  weight: StateSpace,
  { repair, shiftFactor }: RepairOptions,
): SideGramian {
  const { factor, source } = cascadeGramian(side.system, weight);
  return repair ? substituteGramian(side, repairedInput(side, source, repair, shiftFactor)) : { factor };
}

/** The Gramian of Varga and Anderson: Enns' at a share of 0, Lin and Chiu's at 1. */
export function decoupledGramian(side: Side, cascade: CascadeGramian, share: number): SideGramian {
  const factor = decoupledFactor(cascade, share);
  if (frobeniusNorm(factor) < cancelled * frobeniusNorm(cascade.factor)) throw zeroGramian(side);
  return { factor, definite: share === 1 };
}

/** The Gramian of `(A, [α B, B_pf])`, where `B_pf` belongs to the partial fraction of G V with the poles of G. */
export function partialFractionGramian(
  side: Side,
  weight: StateSpace,
  alpha: number,
  mirror: boolean,
): SideGramian {
  const { A, B } = side.system;
  const V = schurForm(weight);
  const direct = B.mmul(V.D);
  const coupling = decouple(side, V.A, B.mmul(V.C), mirror);
  const fraction = add(direct, coupling.mmul(V.B));
  if (alpha > 0) {
    const F = hstack(scale(B, alpha), fraction);
    return substituteGramian(side, { F, K: scale(identity(F.columns, B.columns), 1 / alpha), exact: true });
  }
  const terms = frobeniusNorm(direct) + frobeniusNorm(coupling) * frobeniusNorm(V.B);
  if (frobeniusNorm(fraction) < cancelled * terms) throw zeroGramian(side);
  return { factor: gramianFactor(A, fraction, side.discrete), definite: true };
}

/** The X of `B_pf = B Dv + X Bv`, for V(s) or for its mirror image V(−s) or V(1/z). */
function decouple(
  { system: { A }, name, discrete }: Side,
  Av: DenseMatrix,
  BCv: DenseMatrix,
  mirror: boolean,
): DenseMatrix {
  if (mirror) return discrete ? A.mmul(discreteSylvester(A, Av, BCv)) : sylvester(A, Av, BCv);
  try {
    return sylvester(A, scale(Av, -1), scale(BCv, -1));
  } catch (cause) {
    if (!(cause instanceof MorError) || cause.code !== 'singular') throw cause;
    throw new MorError(
      'singular',
      `The model and the ${name} weight share a pole, so their product has no such partial fractions. ` +
        `Use mirrorWeights: true. (${cause.message})`,
      { cause },
    );
  }
}

function zeroGramian({ name }: Side): MorError {
  return new MorError(
    'no-solution',
    `The weighted Gramian is zero: the zeros of the ${name} weight cancel every pole of the model, which leaves ` +
      "this variant nothing to balance. Use 'enns' or 'sreeram-ghafoor'.",
  );
}
