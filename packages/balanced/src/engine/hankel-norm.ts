import { add, DenseMatrix, MorError, pseudoInverse, scale, scaleRows, timesTranspose } from '@mor/linalg';
import { type DenseStateSpace, type StateSpace, stateSpace } from '@mor/lti';
import {
  type Balancing,
  bilinearToContinuous,
  bilinearToDiscrete,
  denseGramianFactors,
  orderWithin,
  splitByPoles,
  squareRootBalancing,
  tailSum,
  truncate,
} from '@mor/lti/internal';

/** Singular values this close, relatively, are one multiple value. */
export const tieTolerance = 1e-9;

/** The constant term is fitted to this many states of the antistable part at most: each costs a balancing. */
const fittedStates = 48;

/**
 * The optimal Hankel-norm approximant of Glover (1984), with the constant term that makes the H∞ error at most
 * the sum of the discarded singular values. `tail` is that sum, or slightly more where small states were dropped
 * on the way. A multiple singular value at the cut lowers the order.
 */
export function hankelApproximant(
  system: StateSpace,
  balancing: Balancing,
  order: number,
): { model: DenseStateSpace; tail: number } {
  const { singularValues, rank } = balancing;
  if (order >= rank)
    return { model: truncate(system, balancing, rank), tail: 2 * tailSum(singularValues, rank) };
  const level = singularValues[order];
  const used = Math.max(order + 1, Math.min(rank, orderWithin(singularValues, 1e-11 * level)));
  const balanced = truncate(system, balancing, used);
  const { sampleTime } = system;
  const values = singularValues.subarray(0, used);
  const dilation = allPassStep(sampleTime > 0 ? bilinearToContinuous(balanced, 1) : balanced, values, level);

  const [stable, antistable] = splitByPoles(dilation, ({ re }) => re < 0);
  const expected = values.filter((value) => value > level * (1 + tieTolerance)).length;
  if (stable.states !== expected) {
    throw new MorError(
      'no-solution',
      `The Hankel-norm approximant of order ${order} is lost in rounding: it has ${stable.states} stable poles. Choose a lower order, or truncate.`,
    );
  }
  const constant = bestConstant({ ...antistable, A: scale(antistable.A, -1), B: scale(antistable.B, -1) });
  const model = { ...stable, D: add(stable.D, constant.D) };
  return {
    model: sampleTime > 0 ? bilinearToDiscrete(model, 1, sampleTime) : model,
    tail: Math.max(
      tailSum(singularValues, order),
      level + constant.distance + 2 * tailSum(singularValues, used),
    ),
  };
}

/** Removes the states with the singular value `level` from a balanced continuous model, at an error of that size. */
function allPassStep({ A, B, C, D }: DenseStateSpace, values: Float64Array, level: number): DenseStateSpace {
  const states = Array.from(values.keys());
  const isTied = (i: number): boolean => Math.abs(values[i] - level) <= tieTolerance * level;
  const [tied, others] = [states.filter(isTied), states.filter((i) => !isTied(i))];
  const U = scale(pseudoInverse(C.pick(null, tied).transpose(), 1e-8).mmul(B.pick(tied)), -1);
  const S = others.map((i) => values[i] / level);
  const [A1, B1, Ct] = [A.pick(others, others), B.pick(others), C.pick(null, others).transpose()];
  const coupling = timesTranspose(Ct.mmul(U), B1);
  // S is in units of the level. Dividing by the root of |S² − 1| on both sides keeps the result nearly balanced.
  const right = S.map((value) => 1 / Math.sqrt(Math.abs(value - 1) * (value + 1)));
  const left = right.map((factor, i) => Math.sign(S[i] - 1) * factor);
  return stateSpace({
    A: DenseMatrix.generate(
      S.length,
      S.length,
      (i, j) => left[i] * right[j] * (A1.get(j, i) + S[i] * S[j] * A1.get(i, j) - coupling.get(i, j) / level),
    ),
    B: scaleRows(add(scaleRows(B1, S), Ct.mmul(U)), left),
    C: scaleRows(add(scaleRows(Ct, S), timesTranspose(B1, U)), right).transpose(),
    D: add(D, U, -level),
  });
}

/** A constant within `distance` of a stable model in H∞, found by removing one singular value after another. */
function bestConstant(start: DenseStateSpace): { D: DenseMatrix; distance: number } {
  let [rest, distance] = [start, 0];
  while (rest.states > 0) {
    const balancing = squareRootBalancing(denseGramianFactors(rest));
    const values = balancing.singularValues;
    const order = Math.min(balancing.rank, fittedStates, orderWithin(values, 1e-9 * values[0]));
    distance += 2 * tailSum(values, order);
    if (order === 0) break;
    rest = allPassStep(truncate(rest, balancing, order), values.subarray(0, order), values[order - 1]);
    distance += values[order - 1];
  }
  return { D: rest.D, distance };
}
