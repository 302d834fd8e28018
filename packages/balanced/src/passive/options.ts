import { MorError } from '@mor/linalg';
import type { RunOptions, StateSpace } from '@mor/lti';
import { requireChoice, requireOrder, requirePositive, requireTimeDomain } from '@mor/lti/internal';
import type { BalancedOptions } from '../engine/analysis.js';
import type { Weights } from '../gramians/sides.js';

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
export interface PassiveAnalysisOptions extends Weights, RunOptions {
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

/** Options of {@link positiveRealTruncation}. */
export interface PassiveOptions extends Omit<PassiveAnalysisOptions, 'intermediateOrder'>, BalancedOptions {
  /** With two stages: the order between them. `auto` tries up to five, with either weight first, and measures each error. */
  readonly intermediateOrder?: number | 'auto';
}

const staged: readonly PassiveVariant[] = ['enns', 'haider', 'bounded'];

/** Throws on options that do not go together. Returns whether they call for two stages. */
export function requirePassiveOptions(system: StateSpace, options: PassiveAnalysisOptions): boolean {
  const { variant = 'enns', pair, first, intermediateOrder, slack, regularization } = options;
  const refuse = (message: string): never => {
    throw new MorError('invalid-argument', message);
  };
  if (variant === 'heydari-pedram') requireTimeDomain(system, 'continuous', "The variant 'heydari-pedram'");
  if (pair !== undefined) {
    if (options.variant) refuse('Give either a variant or a pair of Gramians, not both.');
    if (!Array.isArray(pair) || pair.length !== 2)
      refuse("The pair must name two Gramians, such as ['weighted', 'positive-real'].");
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
