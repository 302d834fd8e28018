import type { Technique } from '@mor/balanced';
import { type DenseMatrix, hstack, MorError } from '@mor/linalg';
import { type DenseStateSpace, series, staticGain } from '@mor/lti';
import { gramianFactor, squareRootBalancing } from '@mor/lti/internal';
import { decomposeRoesser, mirror } from '../model/factors.js';
import { isSeparable, type Pair, type Roesser } from '../model/roesser.js';
import type { RoesserFocus } from '../response/error.js';
import { stateAndInput } from '../response/frequency-response.js';
import { forChannels, type Plan, scaled } from './plan.js';

/**
 * Balances each direction with the true 2-D Gramians, under a scalar weight w₁(z₁) w₂(z₂). Each direction is then
 * a problem with a weight on one side only, so truncation keeps it stable.
 */
export function structuredPlan(given: Roesser, focus: RoesserFocus): Plan {
  const weights = productWeights(focus);
  if (!weights) {
    throw new MorError(
      'unsupported',
      "The structured method needs scalar weights of the form w₁(z₁) w₂(z₂), as joinFactors makes them. For others use the method 'weighted'.",
    );
  }
  const model = scaled(given);
  const [P1, P2] = controllability(model, weights[1]);
  const [Q2, Q1] = controllability(mirror(model), weights[0]);
  const balancings = [
    squareRootBalancing({ controllability: P1, observability: Q1 }),
    squareRootBalancing({ controllability: P2, observability: Q2 }),
  ] as const;
  return { model, balancings, requireTechnique: refuseHankel('structured') };
}

/** The product of both weights as one filter for each direction, or `undefined` if it has no such form. */
export function productWeights({
  inputWeight,
  outputWeight,
}: RoesserFocus): Pair<DenseStateSpace> | undefined {
  const weights = [inputWeight, outputWeight].flatMap((weight) => weight ?? []);
  if (!weights.every((weight) => weight.inputs * weight.outputs === 1 && isSeparable(weight)))
    return undefined;
  const parts = weights.map((weight) => decomposeRoesser(weight, { tolerance: 1e-10 }));
  if (parts.some(({ rank }) => rank > 1)) return undefined;
  const chain = (side: 'first' | 'second'): DenseStateSpace =>
    series(staticGain(1, 1), ...parts.map((part) => part[side]));
  return [chain('first'), chain('second')];
}

/** The check of a method that only projects. */
export function refuseHankel(method: string): (technique: Technique) => void {
  return (technique) => {
    if (technique !== 'hankel') return;
    throw new MorError(
      'unsupported',
      `The method '${method}' has no technique 'hankel'; the methods 'separable' and 'weighted' do.`,
    );
  };
}

/** The factors for xh and xv when the input is white noise filtered along z₂. */
function controllability(
  { A1, A2, A4, B1, B2, inputs }: Roesser,
  weight: DenseStateSpace,
): Pair<DenseMatrix> {
  const chain = series(forChannels(weight, inputs), stateAndInput(A4, B2));
  const fromStates = chain.C.mmul(gramianFactor(chain.A, chain.B, true));
  // [xv; u] is white along z₁, with this factor of its covariance.
  const drive = hstack(A2, B1).mmul(hstack(fromStates, chain.D));
  return [gramianFactor(A1, drive, true), fromStates.slice(0, A4.rows)];
}
