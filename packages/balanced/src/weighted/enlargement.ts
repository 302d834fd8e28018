import {
  add,
  blockDiagonal,
  blockMatrix,
  DenseMatrix,
  frobeniusNorm,
  hstack,
  identity,
  kronecker,
  lyapunov,
  MorError,
  pseudoInverse,
  scale,
  schur,
  solve,
  solveRight,
  subtract,
  sylvester,
  timesTranspose,
  transposeTimes,
  vstack,
  zeros,
} from '@mor/linalg';
import {
  type DenseStateSpace,
  dual,
  hinfNorm,
  parallel,
  standardForm,
  type StateSpace,
  stateSpace,
} from '@mor/lti';
import { tailSum } from '@mor/lti/internal';
import type { BalancedTarget, Technique } from '../engine/analysis.js';
import {
  balanceSides,
  type FocusedAnalysis,
  type FocusedResult,
  type Side,
  type SideGramian,
  type Sides,
  sidesOf,
  substituteGramian,
} from '../gramians/sides.js';
import { bestInputMatrix } from './least-squares.js';

/** `G V` written as the product of a model with the input matrix `[B, −α X, A X]` and an enlarged weight. */
export interface Enlargement {
  /** `P₁₂ Pv⁻¹`, which decouples the Gramian of G V. */
  readonly X: DenseMatrix;
  readonly input: DenseMatrix;
  /** V in the coordinates given, on which the result depends. */
  readonly V: DenseStateSpace;
  readonly enlargedWeight: DenseStateSpace;
}

/** The enlargement of a continuous side. The weight must be controllable. */
export function enlarge({ system: { A, B }, name }: Side, weight: StateSpace, alpha: number): Enlargement {
  const V = standardForm(weight, { keepCoordinates: true });
  const Pv = lyapunov(V.A, timesTranspose(V.B, V.B));
  const P12 = sylvester(A, V.A.transpose(), B.mmul(add(V.C.mmul(Pv), timesTranspose(V.D, V.B))));
  const kind = name === 'input' ? 'controllability' : 'observability';
  const X = solveRight(P12, Pv, `The ${kind} Gramian of the ${name} weight, which must be a minimal model,`);
  const enlargedWeight = stateSpace({
    ...V,
    C: vstack(V.C, scale(V.A, 1 / alpha), identity(V.states)),
    D: vstack(V.D, scale(V.B, 1 / alpha), zeros(V.states, V.inputs)),
  });
  return { X, input: hstack(B, scale(X, -alpha), A.mmul(X)), V, enlargedWeight };
}

/** The Gramian of Sreeram and Sahlan: the plain one of the enlarged model. */
export function enlargedGramian(side: Side, weight: StateSpace, alpha: number): SideGramian {
  const F = enlarge(side, weight, alpha).input;
  return substituteGramian(side, { F, K: identity(F.columns, side.system.inputs), exact: true });
}

/**
 * The method of Muda, Sreeram and Iu: truncates the enlarged model, then finds the B that matches it behind V
 * or, with `leastSquares`, the B of least weighted H2 error.
 */
export function matchedAnalysis(
  sides: Sides,
  side: Side,
  weight: StateSpace,
  { alpha, leastSquares }: { readonly alpha: number; readonly leastSquares?: boolean },
): FocusedAnalysis {
  const { system } = side;
  const { X, input, V, enlargedWeight } = enlarge(side, weight, alpha);
  const enlarged = stateSpace({ A: system.A, B: input, C: system.C });
  const { kept } = sides;
  // Only the size of the kept part matters here; it is added to the matched model.
  const placeholder =
    kept &&
    stateSpace({ A: kept.A, B: zeros(kept.states, input.columns), C: zeros(system.outputs, kept.states) });
  const analysis = balanceSides(
    { ...sides, ...sidesOf(enlarged), kept: placeholder, warnings: sides.warnings },
    (plain) => substituteGramian(plain),
  );
  const weightGain = hinfNorm(enlargedWeight);

  const reduce = (target: BalancedTarget): FocusedResult => {
    if ((target?.technique ?? 'truncate') !== 'truncate')
      throw new MorError('unsupported', "The variant 'muda-sreeram-iu' has only the technique 'truncate'.");
    const result = analysis.reduce(target);
    const r = result.model.states - analysis.keptStates;
    const [A, Bb, C] = [
      result.model.A.slice(0, r, 0, r),
      result.model.B.slice(0, r),
      result.model.C.sliceColumns(0, r),
    ];
    const withInput = (B: DenseMatrix): DenseStateSpace => {
      const reduced = stateSpace({ A, B, C, D: system.D });
      const model = side.name === 'input' ? reduced : dual(reduced);
      return kept ? parallel(model, kept) : model;
    };
    if (leastSquares) {
      const model = withInput(bestInputMatrix(system, { A, C }, V));
      return { ...result, model, errorBound: null, nominalBound: null };
    }

    const matched = match(A, Bb.mmul(hstack(enlargedWeight.C, enlargedWeight.D)), V, side.name);
    const [Xr, B] = [matched.sliceColumns(0, V.states), matched.sliceColumns(V.states)];

    const warnings = [...result.warnings];
    const growth = frobeniusNorm(B) / frobeniusNorm(Bb);
    if (growth > 100)
      warnings.push(
        `A reduced pole lies near a zero of the weight, which magnifies the gain ${growth.toPrecision(2)} times.`,
      );
    if (V.inputs < V.outputs)
      warnings.push('The weight leaves the model undetermined; this is one solution of many.');

    const nominalBound = 2 * weightGain * tailSum(analysis.singularValues, r);
    const feedthroughGap = hinfNorm(
      stateSpace({ A: V.A, B: V.B, C: subtract(system.C.mmul(X), C.mmul(Xr)) }),
    );
    return {
      ...result,
      model: withInput(B),
      warnings,
      errorBound: result.errorBound === null ? null : nominalBound + feedthroughGap,
      nominalBound,
    };
  };
  return {
    ...analysis,
    reduce,
    errorBound: (order: number, technique?: Technique) => reduce({ order, technique }).errorBound,
  };
}

/** `Y = [Xr, Br]` with `[A Xr, 0] + Y [−Av, −Bv; Cv, Dv] = target`, one diagonal block of A's Schur form at a time. */
function match(A: DenseMatrix, target: DenseMatrix, V: DenseStateSpace, name: string): DenseMatrix {
  const { T, U } = schur(A);
  const pencil = blockMatrix([
    [scale(V.A, -1), scale(V.B, -1)],
    [V.C, V.D],
  ]);
  const states = blockDiagonal(identity(V.states), zeros(V.outputs, V.inputs));
  const [right, Y] = [transposeTimes(U, target), zeros(A.rows, pencil.rows)];
  for (let end = A.rows; end > 0;) {
    const size = end > 1 && T.get(end - 1, end - 2) !== 0 ? 2 : 1;
    const start = end - size;
    const known = subtract(right.slice(start, end), T.slice(start, end).mmul(Y).mmul(states));
    const M = add(
      kronecker(states.transpose(), T.slice(start, end, start, end)),
      kronecker(pencil.transpose(), identity(size)),
    );
    const b = new DenseMatrix(M.rows, 1, known.data);
    const y =
      V.inputs === V.outputs
        ? solve(M, b, `The ${name} weight at a pole of the reduced model`)
        : pseudoInverse(M).mmul(b);
    if (V.inputs > V.outputs && frobeniusNorm(subtract(M.mmul(y), b)) > 1e-8 * frobeniusNorm(right)) {
      throw new MorError(
        'no-solution',
        `The matching equations of 'muda-sreeram-iu' have no solution: the ${name} weight has ${V.inputs} channels ` +
          `on its far side but ${V.outputs} at the model. Use a square weight, leastSquares: true, or 'enns'.`,
      );
    }
    Y.setBlock(start, 0, new DenseMatrix(size, pencil.rows, y.data));
    end = start;
  }
  return U.mmul(Y);
}
