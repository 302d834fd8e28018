import { type DenseMatrix, identity, maxNorm, MorError, qr, spectralNorm, transposeTimes } from '@mor/linalg';
import {
  type BoundaryOptions,
  type DenseStateSpace,
  dual,
  type Focus,
  hinfNorm,
  type RunOptions,
  series,
  type StateSpace,
  staticGain,
} from '@mor/lti';
import {
  checkpoint,
  gramianFactor,
  locatedSplit,
  requireFocusFits,
  requireStable,
  squareRootBalancing,
  stableDecomposition,
  tailSum,
} from '@mor/lti/internal';
import {
  analyzeBalancing,
  type BalancedAnalysis,
  type BalancedResult,
  type BalancedTarget,
  type Variant,
} from '../engine/analysis.js';
import { keptPart } from '../engine/kept-poles.js';
import { resolutionOf } from '../engine/resolution.js';
import {
  completedSubstitute,
  hasBound,
  type Repair,
  repairSource,
  type SubstituteInput,
  substituteOf,
} from './repair.js';
import { mapSource, type Source } from './source.js';

/** The result of a weighted, limited or passive truncation. */
export interface FocusedResult extends BalancedResult {
  /**
   * The value of the bound that the method's paper prints, whether or not it holds; `null` if there is none.
   * It serves to compare with the literature. Only `errorBound` is a guarantee.
   */
  readonly nominalBound: number | null;
}

/** The part of a weighted, limited or passive truncation that does not depend on the order. */
export interface FocusedAnalysis<Result = FocusedResult> extends Omit<BalancedAnalysis, 'reduce'> {
  /** The model of an order or a tolerance. */
  reduce(target: BalancedTarget): Result;
}

/** A model seen from its input. Its output is the input of its dual, so a variant is written for one side only. */
export interface Side {
  readonly name: 'input' | 'output';
  /** If A is upper quasi-triangular on the input side, it is on the output side too. */
  readonly system: DenseStateSpace;
  /** In front of `system`. */
  readonly weight?: StateSpace;
  readonly discrete: boolean;
  /** For the repairs: the given states are `x = V z` for the states z of `system`, and `z = Wᵀ x`. Absent if x = z. */
  readonly frame?: { readonly V: DenseMatrix; readonly W: DenseMatrix };
  /** Turns f(A) of the input side into f(A) of this side, so that a matrix function is computed once. */
  orient(functionOfA: DenseMatrix): DenseMatrix;
}

/** What a variant supplies for a side. */
export interface SideGramian {
  /** Z, with the Gramian `Z Zᵀ`. */
  readonly factor: DenseMatrix;
  /** Present if that is the plain Gramian of `(A, F)`. With one on each side, there is a bound. */
  readonly substitute?: SubstituteInput;
  /** Whether its source is semidefinite, as that of a substitute is. One such side keeps stability. */
  readonly definite?: boolean;
}

/** The part of a model that is reduced, from both sides, and the part that is kept. */
export interface Sides extends Pick<Variant, 'kept' | 'keptIsStable' | 'resolution'> {
  readonly warnings: readonly string[];
  readonly input: Side;
  readonly output: Side;
}

/** The weights of a {@link Focus}. */
export type Weights = Pick<Focus, 'inputWeight' | 'outputWeight'>;

/** Throws unless the weights are stable and fit the model. */
export function requireWeights(system: StateSpace, { inputWeight, outputWeight }: Weights): void {
  requireFocusFits(system, { inputWeight, outputWeight });
  const advice =
    'Mirror its unstable poles, which keeps the gain, or move those on the boundary slightly inside.';
  for (const [name, weight] of Object.entries({ input: inputWeight, output: outputWeight })) {
    if (!weight) continue;
    requireStable(weight, `The ${name} weight`, advice);
    if (maxNorm(weight.D) === 0 && (maxNorm(weight.B) === 0 || maxNorm(weight.C) === 0))
      throw new MorError(
        'invalid-argument',
        `The ${name} weight is zero, so every model has the same error. Leave it out for no weight.`,
      );
  }
}

/** Both sides of the whole model, in its own coordinates. */
export function sidesOf(system: DenseStateSpace, { inputWeight, outputWeight }: Weights = {}): Sides {
  const discrete = system.sampleTime > 0;
  const orient = (matrix: DenseMatrix): DenseMatrix => reverseRows(reverseRows(matrix).transpose());
  const { B, C, ...rest } = dual(system);
  const reversed = {
    ...rest,
    A: orient(system.A),
    B: reverseRows(B),
    C: reverseRows(C.transpose()).transpose(),
  };
  return {
    input: { name: 'input', system, weight: inputWeight, discrete, orient: (matrix) => matrix },
    output: {
      name: 'output',
      system: reversed,
      weight: outputWeight && dual(outputWeight),
      discrete,
      orient,
    },
    warnings: [],
  };
}

/** Both sides of the stable part, in Schur coordinates. If `located`, each has its `frame`. */
export function stableSides(
  system: StateSpace,
  options: BoundaryOptions & RunOptions,
  located: boolean,
  weights: Weights = {},
): Sides {
  checkpoint(options, { stage: 'Schur form' });
  const frame = located ? locatedSplit(system, options) : undefined;
  const { stable, unstable } = frame ?? stableDecomposition(system, options);
  checkpoint(options, { stage: 'Gramians' });
  const { input, output } = sidesOf(stable.system, weights);
  const reverseColumns = (M: DenseMatrix): DenseMatrix => reverseRows(M.transpose()).transpose();
  return {
    input: { ...input, frame },
    output: { ...output, frame: frame && { V: reverseColumns(frame.W), W: reverseColumns(frame.V) } },
    ...keptPart(unstable),
    resolution: resolutionOf(stable),
  };
}

/** The output side numbers its states backwards. This takes its matrices to the model's numbering. */
export function reverseRows(matrix: DenseMatrix): DenseMatrix {
  return matrix.pick(Array.from({ length: matrix.rows }, (_, i) => matrix.rows - 1 - i));
}

/** The plain Gramian of `(A, F)`; by default the ordinary one. */
export function substituteGramian(
  { system: { A, B }, discrete }: Side,
  substitute: SubstituteInput = { F: B, K: identity(B.columns), exact: true },
): SideGramian {
  return { factor: gramianFactor(A, substitute.F, discrete), substitute };
}

/** The substitute for B from a source that is repaired in the coordinates given. */
export function repairedInput(
  { system: { B }, frame }: Side,
  source: Source,
  repair: Repair,
  shiftFactor?: number,
): SubstituteInput {
  const { F, K } = frame
    ? repairSource(mapSource(frame.V, source), frame.V.mmul(B), repair, shiftFactor)
    : repairSource(source, B, repair, shiftFactor);
  const located = frame ? transposeTimes(frame.W, F) : F;
  return (hasBound(repair, shiftFactor) ? completedSubstitute : substituteOf)(B, located, K);
}

/**
 * Balances the Gramians of the two sides. With `B = F K` and `C = L H`, the weighted error is that of the plain
 * truncation of `(A, F, H)` between `W L` and `K V`, hence at most `2 ‖W L‖ ‖K V‖ Σ σ`.
 */
export function balanceSides(sides: Sides, gramianOf: (side: Side) => SideGramian): FocusedAnalysis {
  const [input, output] = [gramianOf(sides.input), gramianOf(sides.output)];
  const [from, to] = [input.substitute, output.substitute];
  const nominalFactor =
    from && to ? gain(from.K, sides.input.weight) * gain(to.K, sides.output.weight) : null;
  const bounded = from?.exact && to?.exact;
  const analysis = analyzeBalancing(sides.input.system, {
    balancing: squareRootBalancing({
      controllability: input.factor,
      observability: reverseRows(output.factor),
    }),
    kept: sides.kept,
    keptIsStable: sides.keptIsStable,
    resolution: sides.resolution,
    warnings: sides.warnings,
    keepsStability: [input, output].some(({ substitute, definite }) => substitute ?? definite),
    ...(bounded && {
      boundFactor: nominalFactor,
      hankel: { F: from.F, K: from.K, H: reverseRows(to.F).transpose(), L: to.K.transpose() },
    }),
  });

  return {
    ...analysis,
    reduce(target) {
      if (target?.technique === 'hankel' && from && to && !bounded) throw outOfRange(from.exact ? 'C' : 'B');
      const result = analysis.reduce(target);
      const tail = tailSum(analysis.singularValues, result.model.states - analysis.keptStates);
      return { ...result, nominalBound: result.errorBound ?? (nominalFactor && 2 * nominalFactor * tail) };
    },
  };
}

/** `‖K V‖∞`. */
export function gain(K: DenseMatrix, weight?: StateSpace): number {
  if (!weight || K.rows === 0) return spectralNorm(K);
  return hinfNorm(series(weight, staticGain(qr(K).R, weight.sampleTime)));
}

function outOfRange(matrix: string): MorError {
  return new MorError(
    'unsupported',
    `The technique 'hankel' would approximate another system, because this repair leaves a part of ${matrix} out of ` +
      "its range. Use the repair 'absolute', or a shift with a shiftFactor above 1.",
  );
}
