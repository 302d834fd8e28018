import { addIdentity, MorError, zeros } from '@mor/linalg';
import { hinfNorm, reusable, type StateSpace } from '@mor/lti';
import { requireChoice } from '@mor/lti/internal';
import { type BalancedTarget, requireBalancedTarget } from '../engine/analysis.js';
import { cascadeGramian } from '../gramians/cascade.js';
import { mostAccurate } from '../gramians/most-accurate.js';
import { reduceOnce } from '../engine/reduce-once.js';
import {
  balanceSides,
  type FocusedAnalysis,
  type FocusedResult,
  repairedInput,
  requireWeights,
  type Side,
  type SideGramian,
  stableSides,
  substituteGramian,
} from '../gramians/sides.js';
import { decoupledGramian, ennsGramian } from '../weighted/gramians.js';
import {
  boundedWeightedGramian,
  heydariPedramGramian,
  positiveRealCascade,
  positiveRealGramian,
  slackGramian,
} from './gramians.js';
import {
  type GramianKind,
  type PassiveAnalysisOptions,
  type PassiveOptions,
  type PassiveVariant,
  requirePassiveOptions,
} from './options.js';
import { passivity, requireStrictlyPassive } from './passivity.js';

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
    substituteGramian(side, repairedInput(side, positiveRealCascade(side, weight).source, 'absolute')),
  'modified-lin-chiu': (side, weight) => decoupledGramian(side, positiveRealCascade(side, weight), 1),
  'heydari-pedram': heydariPedramGramian,
};

const kinds: Record<GramianKind, (side: Side) => SideGramian> = {
  lyapunov: (side) => substituteGramian(side),
  weighted: (side) => (side.weight ? variants.enns(side, side.weight) : substituteGramian(side)),
  'positive-real': positiveRealGramian,
  'weighted-positive-real': (side) =>
    side.weight ? variants['modified-enns'](side, side.weight) : positiveRealGramian(side),
};

const needCoordinates: readonly PassiveVariant[] = ['haider', 'bounded', 'modified-wang', 'heydari-pedram'];

/**
 * Positive-real balanced truncation (Desai and Pal, 1984; Phillips et al., 2003), with or without weights, once for
 * all orders. The model must be strictly passive. With the default variant so is the result, by truncation or by
 * residualisation.
 */
export function positiveRealAnalysis(
  system: StateSpace,
  options: PassiveAnalysisOptions = {},
): FocusedAnalysis<PassiveResult> {
  requireWeights(system, options);
  const twoStages = requirePassiveOptions(system, options);
  requireChoice(options.variant ?? 'enns', Object.keys(variants), 'The variant');
  for (const kind of options.pair ?? []) requireChoice(kind, Object.keys(kinds), 'Each Gramian of the pair');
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
export function positiveRealTruncation(system: StateSpace, options: PassiveOptions): PassiveResult {
  const { intermediateOrder, order = 0, first } = options ?? {};
  const attempt = (
    stages: Pick<PassiveAnalysisOptions, 'first'> & { intermediateOrder: number | undefined },
  ): PassiveResult =>
    reduceOnce(positiveRealAnalysis, ['inputWeight', 'outputWeight'], system, { ...options, ...stages });
  if (intermediateOrder !== 'auto') return attempt({ intermediateOrder });
  requireWeights(system, options);
  const orders = new Set(
    [0, 1, 2, order, Math.ceil((system.states - order) / 2)].map((more) =>
      Math.min(order + more, system.states),
    ),
  );
  const attempts = (first ? [first] : (['input', 'output'] as const)).flatMap((side) =>
    [...orders].map((between) => () => attempt({ first: side, intermediateOrder: between })),
  );
  return mostAccurate(system, options, attempts);
}

function stageAnalysis(given: StateSpace, options: PassiveAnalysisOptions): FocusedAnalysis {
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
  options: PassiveAnalysisOptions,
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
    if (early.model.states === 0) return { ...early, secondStage: new Float64Array(0) };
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
