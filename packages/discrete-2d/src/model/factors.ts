import { blockMatrix, hstack, MorError, scaleColumns, svd } from '@mor/linalg';
import { type DenseStateSpace, standardForm, type StateSpace, stateSpace } from '@mor/lti';
import { requireTimeDomain } from '@mor/lti/internal';
import { exchangeDirections, isUpperForm, requireSeparable, roesser, type Roesser } from './roesser.js';

/** A separable model as a product of two 1-D systems. */
export interface Decomposition {
  /** F₁(z₁), with the dynamics A1. */
  readonly first: DenseStateSpace;
  /** F₂(z₂), with the dynamics A4. */
  readonly second: DenseStateSpace;
  /** The number of channels between the two; for a kernel, its rank. */
  readonly rank: number;
  /** False if F = F₁ F₂ (A3 = 0); true if F = F₂ F₁ (A2 = 0). */
  readonly exchanged: boolean;
}

/**
 * The minimal rank decomposition of a model with a separable denominator. For A3 = 0 it splits
 * [A2, B1; C2, D] = U S Zᵀ evenly, as U √S and √S Zᵀ, keeping the values above `tolerance` times the largest.
 */
export function decomposeRoesser(
  model: Roesser,
  { tolerance = 1e-12 }: { readonly tolerance?: number } = {},
): Decomposition {
  requireSeparable(model, 'A decomposition');
  if (!isUpperForm(model)) {
    const { first, second, rank } = decomposeRoesser(exchangeDirections(model), { tolerance });
    return { first: second, second: first, rank, exchanged: true };
  }
  const { A1, A2, A4, B1, B2, C1, C2, D } = model;
  const [n, m] = model.order;
  const coupling = svd(
    blockMatrix([
      [A2, B1],
      [C2, D],
    ]),
  );
  const { values } = coupling;
  // A zero model keeps one idle channel, so that its factors still have an input and an output.
  const rank = Math.max(1, values.filter((value) => value > tolerance * values[0]).length);
  const roots = values.slice(0, rank).map(Math.sqrt);
  const left = scaleColumns(coupling.left(rank), roots);
  const right = scaleColumns(coupling.right(rank), roots).transpose();
  return {
    first: stateSpace({ A: A1, B: left.slice(0, n), C: C1, D: left.slice(n, left.rows), sampleTime: 1 }),
    second: stateSpace({
      A: A4,
      B: B2,
      C: right.sliceColumns(0, m),
      D: right.sliceColumns(m),
      sampleTime: 1,
    }),
    rank,
    exchanged: false,
  };
}

/** The model F₁(z₁) F₂(z₂), with A3 = 0, of two discrete 1-D systems. It also makes a 2-D weight of two filters. */
export function joinFactors(first: StateSpace, second: StateSpace): Roesser {
  const [F1, F2] = [first, second].map((factor) => {
    if (factor?.states !== 0) requireTimeDomain(factor, 'discrete', 'joinFactors');
    return standardForm(factor);
  });
  if (F1.inputs !== F2.outputs) {
    throw new MorError(
      'dimension-mismatch',
      `The first factor needs an input for each output of the second: ${F2.outputs}, but it has ${F1.inputs}.`,
    );
  }
  const [A2, B1, C2, D] = [F1.B, F1.D].flatMap((left) => [left.mmul(F2.C), left.mmul(F2.D)]);
  return roesser({ A1: F1.A, A2, A4: F2.A, B1, B2: F2.B, C1: F1.C, C2, D });
}

/** For A3 = 0: the 1-D system in z₁ from [xv; u] to y. */
export function horizontalSystem({ A1, A2, B1, C1, C2, D }: Roesser): DenseStateSpace {
  return stateSpace({ A: A1, B: hstack(A2, B1), C: C1, D: hstack(C2, D), sampleTime: 1 });
}

/** The model with other dynamics along z₁: the reverse of {@link horizontalSystem}. */
export function withHorizontalSystem({ A4, B2 }: Roesser, { A, B, C, D }: DenseStateSpace): Roesser {
  const m = A4.rows;
  const [A2, B1, C2, feedthrough] = [B, D].flatMap((part) => [part.sliceColumns(0, m), part.sliceColumns(m)]);
  return roesser({ A1: A, A2, A4, B1, B2, C1: C, C2, D: feedthrough });
}

/** The model of F(z₂, z₁)ᵀ. It keeps A3 = 0, and turns the input side along z₂ into an output side along z₁. */
export function mirror({ A1, A2, A3, A4, B1, B2, C1, C2, D }: Roesser): Roesser {
  const blocks = { A1: A4, A2, A3, A4: A1, B1: C2, B2: C1, C1: B2, C2: B1, D };
  for (const name of Object.keys(blocks) as (keyof typeof blocks)[]) blocks[name] = blocks[name].transpose();
  return roesser(blocks);
}
