import { addIdentity, MorError, zeros } from '@mor/linalg';
import { hinfNorm, reusable, type RunOptions, type StateSpace } from '@mor/lti';
import { requireChoice, requireOrder, requirePositive, requireTimeDomain } from '@mor/lti/internal';
import { type BalancedOptions, type BalancedTarget, requireBalancedTarget } from '../engine/analysis.js';
import { cascadeGramian } from '../gramians/cascade.js';
import { reduceOnce } from '../gramians/reduce-once.js';
import { repairSource } from '../gramians/repair.js';
import {
  balanceSides,
  type FocusedAnalysis,
  type FocusedResult,
  requireWeights,
  type Side,
  type SideGramian,
  stableSides,
  standInGramian,
  type Weights,
} from '../gramians/sides.js';
import { decoupledGramian, ennsGramian } from '../weighted/gramians.js';
import {
  boundedWeightedGramian,
  heydariPedramGramian,
  positiveRealCascade,
  positiveRealGramian,
  slackGramian,
} from './gramians.js';
import { passivity, requireStrictlyPassive } from './passivity.js';

/** What a side with a weight is balanced with. A side with none has the positive-real Gramian. */
export type PassiveVariant =
  /** Enns' Gramian, in two stages if there are two weights. Passive, and independent of the coordinates. */
  | 'enns'
  /** The same with the positive part of Enns' source (Haider, 2019). Passive. */
  | 'haider'
  /** `haider` with both Gramians enlarged so that there is an error bound, with or without weights. Passive. */
  | 'bounded'
  /** The leading block of the weighted model's positive-real Gramian (Muda). Passive with one weight. */
  | 'modified-enns'
  /** Wang's repair of that block. Stable; passive with one weight. */
  | 'modified-wang'
  /** Lin and Chiu's Schur complement of that Gramian. Stable; passive with one weight. */
  | 'modified-lin-chiu'
  /** Heydari and Pedram (2006). Continuous time; its Riccati equation often has no solution. */
  | 'heydari-pedram';

/** One of the four Gramians of a side. Without a weight, the weighted ones are the other two. */
export type GramianKind = 'lyapunov' | 'weighted' | 'positive-real' | 'weighted-positive-real';

/** Options of {@link positiveRealAnalysis}. */
export interface PassiveOptions extends Weights, RunOptions {
  /** Default: `enns`. */
  readonly variant?: PassiveVariant;
  /** In place of a variant: the Gramians of the input and the output side. Passive if either is `positive-real`. */
  readonly pair?: readonly [GramianKind, GramianKind];
  /** With two stages: which weight the first one serves. Default: `input`. */
  readonly first?: 'input' | 'output';
  /** With two stages: the order between them. Default: halfway from the model's order to the result's. */
  readonly intermediateOrder?: number;
  /** ε of the variant `bounded`, whose bound is `2 Σ σ / √ε`. Default: the passivity margin over `‖G − D‖∞²`. */
  readonly slack?: number;
  /** Added to the diagonal of D, of the result too, to make a model strictly passive. Default: none. */
  readonly regularization?: number;
}

/** The result of a positive-real truncation. */
export interface PassiveResult extends FocusedResult {
  /** Computed from the reduced model, never assumed. */
  readonly passive: boolean;
  /** As `margin` of {@link passivity}. */
  readonly passivityMargin: number | null;
  /** If there were two stages, the singular values of the second; `singularValues` are those of the first. */
  readonly secondStage?: Float64Array;
}

type Weighted = (side: Side, weight: StateSpace) => SideGramian;

const variants: Record<PassiveVariant, Weighted> = {
  enns: (side, weight) => ({ factor: cascadeGramian(side.system, weight).factor }),
  haider: (side, weight) => ennsGramian(side, weight, { repair: 'positive' }),
  bounded: boundedWeightedGramian,
  'modified-enns': (side, weight) => ({ factor: positiveRealCascade(side, weight).factor }),
  'modified-wang': (side, weight) =>
    standInGramian(side, repairSource(positiveRealCascade(side, weight).source, side.system.B, 'absolute')),
  'modified-lin-chiu': (side, weight) => decoupledGramian(side, positiveRealCascade(side, weight), 1),
  'heydari-pedram': heydariPedramGramian,
};

const kinds: Record<GramianKind, (side: Side) => SideGramian> = {
  lyapunov: (side) => standInGramian(side),
  weighted: (side) => (side.weight ? variants.enns(side, side.weight) : standInGramian(side)),
  'positive-real': positiveRealGramian,
  'weighted-positive-real': (side) =>
    side.weight ? variants['modified-enns'](side, side.weight) : positiveRealGramian(side),
};

const staged: readonly PassiveVariant[] = ['enns', 'haider', 'bounded'];
const needCoordinates: readonly PassiveVariant[] = ['haider', 'bounded', 'modified-wang', 'heydari-pedram'];

/**
 * Positive-real balanced truncation (Desai and Pal, 1984; Phillips et al., 2003), with or without weights, once for
 * all orders. The model must be strictly passive. With the default variant so is the result, by truncation or by
 * residualisation.
 */
export function positiveRealAnalysis(
  system: StateSpace,
  options: PassiveOptions = {},
): FocusedAnalysis<PassiveResult> {
  requireWeights(system, options);
  const twoStages = requirePassiveOptions(system, options);
  const { regularization } = options;
  const model =
    regularization && system.inputs === system.outputs
      ? { ...system, D: addIdentity(system.D, regularization) }
      : system;
  const analysis = twoStages ? twoStageAnalysis(model, options) : stageAnalysis(model, options);
  return {
    ...analysis,
    reduce(target) {
      if (target?.technique === 'hankel')
        throw new MorError(
          'unsupported',
          "The technique 'hankel' does not keep passivity. Use 'truncate' or 'residualize'.",
        );
      const result = analysis.reduce(target);
      const { passive, margin } = passivity(result.model);
      const warnings = [...result.warnings];
      if (regularization)
        warnings.push(`D was raised by ${regularization} · I. Bounds refer to the model so changed.`);
      if (margin !== null && !passive)
        warnings.push(`The reduced model is not passive: its margin is ${margin.toPrecision(4)}.`);
      return { ...result, warnings, passive, passivityMargin: margin };
    },
  };
}

/** Reduction that keeps passivity; see {@link positiveRealAnalysis}. */
export function positiveRealTruncation(
  system: StateSpace,
  options: PassiveOptions & BalancedOptions,
): PassiveResult {
  return reduceOnce(positiveRealAnalysis, system, options);
}

function stageAnalysis(given: StateSpace, options: PassiveOptions): FocusedAnalysis {
  const { variant = 'enns', pair, inputWeight, outputWeight } = options;
  const system = reusable(given);
  const margin = requireStrictlyPassive(
    system,
    'The model',
    'The option regularization adds a multiple of the identity to D.',
  );
  const weighted = Boolean(inputWeight ?? outputWeight);
  const sides = stableSides(system, options, weighted && needCoordinates.includes(variant), options);
  return balanceSides(sides, (side) => {
    if (pair) return kinds[pair[side.name === 'input' ? 0 : 1]](side);
    if (side.weight) return variants[variant](side, side.weight);
    if (variant !== 'bounded') return positiveRealGramian(side);
    const dynamicGain = hinfNorm({ ...side.system, D: zeros(system.inputs, system.inputs) }) || 1;
    return slackGramian(side, options.slack ?? margin / dynamicGain ** 2);
  });
}

/** One weight at a time, as the other side of each stage must have the positive-real Gramian. */
function twoStageAnalysis(
  system: StateSpace,
  options: PassiveOptions,
): FocusedAnalysis<FocusedResult & { secondStage: Float64Array }> {
  const { first = 'input', intermediateOrder, inputWeight, outputWeight } = options;
  const stages = [
    { inputWeight, outputWeight: undefined },
    { inputWeight: undefined, outputWeight },
  ];
  if (first === 'output') stages.reverse();
  const analysis = stageAnalysis(system, { ...options, ...stages[0] });
  const [earlyGain, lateGain] = stages.map((stage) =>
    hinfNorm(stage.inputWeight ?? stage.outputWeight ?? system),
  );
  const total = (early: number | null, late: number | null): number | null =>
    early === null || late === null ? null : lateGain * early + earlyGain * late;

  const reduce = (target: BalancedTarget): FocusedResult & { secondStage: Float64Array } => {
    requireBalancedTarget(target, system.states);
    const { order, tolerance = 0, technique } = target;
    if (order !== undefined && intermediateOrder !== undefined && order > intermediateOrder)
      throw new MorError(
        'invalid-order',
        `The order ${order} exceeds the intermediateOrder ${intermediateOrder}. Raise that to ${order} or more.`,
      );
    const halfway = order && Math.max(order, Math.min(Math.ceil((system.states + order) / 2), analysis.rank));
    const sized = (size: number | undefined): BalancedTarget =>
      size ? { order: size, technique } : { tolerance: tolerance / 2, technique };
    const early = analysis.reduce(sized(intermediateOrder ?? halfway));
    const late = stageAnalysis(early.model, { ...options, ...stages[1] }).reduce(
      sized(order && Math.min(order, early.model.states)),
    );
    return {
      ...late,
      warnings: [...early.warnings, ...late.warnings],
      errorBound: total(early.errorBound, late.errorBound),
      nominalBound: total(early.nominalBound, late.nominalBound),
      singularValues: early.singularValues,
      secondStage: late.singularValues,
    };
  };
  return { ...analysis, reduce, errorBound: (order, technique) => reduce({ order, technique }).errorBound };
}

/** Throws on options that do not go together. Returns whether they call for two stages. */
function requirePassiveOptions(system: StateSpace, options: PassiveOptions): boolean {
  const { variant = 'enns', pair, first, intermediateOrder, slack, regularization } = options;
  const refuse = (message: string): never => {
    throw new MorError('invalid-argument', message);
  };
  requireChoice(variant, Object.keys(variants), 'The variant');
  if (variant === 'heydari-pedram') requireTimeDomain(system, 'continuous', "The variant 'heydari-pedram'");
  if (pair !== undefined) {
    if (options.variant) refuse('Give either a variant or a pair of Gramians, not both.');
    if (!Array.isArray(pair) || pair.length !== 2)
      refuse("The pair must name two Gramians, such as ['weighted', 'positive-real'].");
    for (const kind of pair) requireChoice(kind, Object.keys(kinds), 'Each Gramian of the pair');
  }
  if (regularization !== undefined) requirePositive(regularization, 'The regularization');
  if (slack !== undefined) requirePositive(slack, 'The slack');
  if (slack !== undefined && variant !== 'bounded')
    refuse("The slack applies only to the variant 'bounded'.");

  const twoStages = !pair && staged.includes(variant) && Boolean(options.inputWeight && options.outputWeight);
  if (!twoStages && (first ?? intermediateOrder) !== undefined)
    refuse(
      `The options first and intermediateOrder need two weights and one of the variants ${staged.join(', ')}.`,
    );
  if (first !== undefined) requireChoice(first, ['input', 'output'], 'The option first');
  if (intermediateOrder !== undefined) requireOrder(intermediateOrder, system.states);
  return twoStages;
}
