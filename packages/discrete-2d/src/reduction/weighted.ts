// The methods of Imran, Imran and Ahmad (2022). They read a 2-D weight as the 1-D system with the same matrices.
import type { RepairOptions, Technique } from '@mor/balanced';
import { cascadeGramian, hankelApproximant, repairSource } from '@mor/balanced/internal';
import {
  add,
  type DenseMatrix,
  frobeniusNorm,
  identity,
  MorError,
  multiply,
  pseudoInverse,
  spectralNorm,
  subtract,
} from '@mor/linalg';
import { type DenseStateSpace, dual, h2Norm, series, stateSpace, staticGain } from '@mor/lti';
import {
  type Balancing,
  denseGramianFactors,
  gramianFactor,
  lazy,
  squareRootBalancing,
  tailSum,
} from '@mor/lti/internal';
import { decomposeRoesser, joinFactors, mirror } from '../model/factors.js';
import { diagonalSystem, type Pair, roesser, type Roesser } from '../model/roesser.js';
import type { RoesserFocus } from '../response/error.js';
import { h2Norm as surfaceH2Norm, modelSurface, productSurface, supNorm } from '../response/surface.js';
import { forChannels, type Plan, scaled } from './plan.js';
import { refuseHankel } from './structured.js';

/** A model whose input matrix stands in for a weighted one, and the map K back to the real inputs. */
interface InputSide {
  readonly model: Roesser;
  readonly K: DenseMatrix;
  readonly exact: boolean;
}

/** For each technique: the bound as a multiple of the discarded sum, and the growth of a factor's gain as one. */
const BOUND_FACTORS: Record<Technique, Pair> = { truncate: [2, 0], residualize: [2, 2], hankel: [1, 3] };

/**
 * Replaces B2 and C1 by stand-ins for the weights, splits the model into F₁ F₂ and balances each factor.
 * Without weights it is the plain separable method.
 */
export function weightedPlan(
  model: Roesser,
  focus: RoesserFocus,
  { repair = 'absolute', shiftFactor }: RepairOptions,
): Plan {
  const [V, W] = diagonalWeights(model, focus);
  const input = inputSide(model, V, { repair, shiftFactor });
  const output = inputSide(mirror(input.model), W, { repair, shiftFactor });
  const standIn = mirror(output.model);
  const [K, L] = [input.K, output.K.transpose()];
  const rankCondition = input.exact && output.exact;

  const { first, second } = decomposeRoesser(standIn);
  const balancingOf = (factor: DenseStateSpace): Balancing =>
    squareRootBalancing(denseGramianFactors(factor));
  const balancings = [balancingOf(first), balancingOf(second)] as const;
  const approximant = (axis: number, order: Pair): { model: DenseStateSpace; tail: number } =>
    hankelApproximant([first, second][axis], balancings[axis], order[axis]);
  const weightGain = lazy(
    () => gainWith(L, focus.outputWeight, 'left') * gainWith(K, focus.inputWeight, 'right'),
  );

  const bound = (order: Pair, technique: Technique): number | null => {
    if (!rankCondition) return null;
    const [rho, phi] = balancings.map(({ singularValues }, axis) => ({
      head: tailSum(singularValues.subarray(0, order[axis]), 0),
      tail: technique === 'hankel' ? approximant(axis, order).tail : tailSum(singularValues, order[axis]),
    }));
    const [c, d] = BOUND_FACTORS[technique];
    const secondGain = spectralNorm(second.D) + 2 * (phi.head + phi.tail);
    const reducedFirstGain = spectralNorm(first.D) + 2 * rho.head + d * rho.tail;
    return weightGain() * c * (secondGain * rho.tail + reducedFirstGain * phi.tail);
  };
  const hankel = (order: Pair): Roesser => {
    const [F1, F2] = [0, 1].map((axis) => approximant(axis, order).model);
    const joined = joinFactors(series(F1, staticGain(L, 1)), series(staticGain(K, 1), F2));
    return roesser({ ...joined, D: add(joined.D, subtract(model.D, multiply(L, standIn.D, K))) });
  };
  const requireTechnique = (technique: Technique): void => {
    if (technique === 'truncate' || rankCondition) return;
    throw new MorError(
      'unsupported',
      `The technique '${technique}' needs the rank condition, which the repair '${repair}' does not meet for this model. ` +
        "Use the technique 'truncate', the repair 'absolute', or a shift with a shiftFactor above 1.",
    );
  };
  return { model, balancings, rankCondition, requireTechnique, bound, hankel };
}

/** Balances the diagonal blocks of Enns' 1-D Gramians of the whole model. It may lose stability. */
export function ennsPlan(given: Roesser, focus: RoesserFocus): Plan {
  const model = scaled(given);
  const [V, W] = diagonalWeights(model, focus);
  const whole = diagonalSystem(model);
  const factorOf = (side: DenseStateSpace, weight?: DenseStateSpace): DenseMatrix =>
    weight ? cascadeGramian(side, weight).factor : gramianFactor(side.A, side.B, true);
  const [P, Q] = [factorOf(whole, V), factorOf(dual(whole), W)];
  const block = (from: number, to: number): Balancing =>
    squareRootBalancing({ controllability: P.slice(from, to), observability: Q.slice(from, to) });
  const [n] = model.order;
  return { model, balancings: [block(0, n), block(n, whole.states)], requireTechnique: refuseHankel('enns') };
}

/** V, and the transpose of W, on the line z₁ = z₂. */
function diagonalWeights(
  model: Roesser,
  { inputWeight, outputWeight }: RoesserFocus,
): Pair<DenseStateSpace | undefined> {
  const onDiagonal = (weight: Roesser, channels: number): DenseStateSpace => {
    const system = diagonalSystem(weight);
    if (h2Norm(system) > 1e-9 * surfaceH2Norm(modelSurface(weight))) return forChannels(system, channels);
    throw new MorError(
      'unsupported',
      "A weight vanishes on the line z₁ = z₂, which is all that this method sees of it. Use the method 'structured' or 'separable'.",
    );
  };
  return [
    inputWeight && onDiagonal(inputWeight, model.inputs),
    outputWeight && dual(onDiagonal(outputWeight, model.outputs)),
  ];
}

function inputSide(
  model: Roesser,
  weight: DenseStateSpace | undefined,
  { repair = 'absolute', shiftFactor }: RepairOptions,
): InputSide {
  const { A4, B1, B2, C2, D } = model;
  if (!weight || frobeniusNorm(B2) === 0) return { model, K: identity(model.inputs), exact: true };
  const { source } = cascadeGramian(stateSpace({ A: A4, B: B2, C: C2, sampleTime: 1 }), weight);
  const { F, K, exact } = repairSource(source, B2, repair, shiftFactor);
  const standIn = multiply(B1, pseudoInverse(B2), F);
  return {
    model: roesser({ ...model, B1: standIn, B2: F, D: D.mmul(pseudoInverse(K)) }),
    K,
    exact: exact && frobeniusNorm(subtract(standIn.mmul(K), B1)) <= 1e-8 * frobeniusNorm(B1),
  };
}

/** The sup norm of a constant matrix with a weight on its left or right. */
function gainWith(matrix: DenseMatrix, weight: Roesser | undefined, side: 'left' | 'right'): number {
  if (!weight) return spectralNorm(matrix);
  if (weight.inputs * weight.outputs === 1) return spectralNorm(matrix) * supNorm(modelSurface(weight)).value;
  const constant = modelSurface(roesser({ A1: [], A4: [], B1: [], B2: [], C1: [], C2: [], D: matrix }));
  const surface = modelSurface(weight);
  return supNorm(side === 'left' ? productSurface(surface, constant) : productSurface(constant, surface))
    .value;
}
