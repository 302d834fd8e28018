import type { RepairOptions, Technique } from '@mor/balanced';
import { requireRepair, residualize } from '@mor/balanced/internal';
import { MorError } from '@mor/linalg';
import { type ModelError, type ReductionResult, type RunOptions } from '@mor/lti';
import { type Balancing, requireChoice, truncate } from '@mor/lti/internal';
import { horizontalSystem, mirror, withHorizontalSystem } from '../model/factors.js';
import {
  exchangeDirections,
  isUpperForm,
  type Pair,
  requireSeparable,
  type Roesser,
  swap,
} from '../model/roesser.js';
import {
  requireWeightsFit,
  type RoesserErrorOptions,
  type RoesserFocus,
  surfaceMeter,
} from '../response/error.js';
import { requireStable, roesserStability } from '../response/stability.js';
import { modelSurface } from '../response/surface.js';
import type { Plan } from './plan.js';
import { productWeights, structuredPlan } from './structured.js';
import { readTarget, type RoesserTarget, searchOrder } from './target.js';
import { ennsPlan, weightedPlan } from './weighted.js';

/** The source of the Gramians of a 2-D reduction. */
export type RoesserMethod =
  /** The true 2-D Gramians, for scalar weights w₁(z₁) w₂(z₂). Usually the most accurate; it has no bound. */
  | 'structured'
  /** The 1-D Gramians of the factors F₁ F₂. It has a bound, and ignores weights when it reduces. */
  | 'separable'
  /** The weighted method of Imran, Imran and Ahmad (2022), with a `repair`. A bound under its rank condition. */
  | 'weighted'
  /** The diagonal blocks of Enns' Gramians. No bound, and it may lose stability. */
  | 'enns';

/** Options of {@link roesserAnalysis}. The norm is that of a tolerance, and of `measure`. */
export interface RoesserAnalysisOptions extends RoesserErrorOptions, RepairOptions, RunOptions {
  /** Default: `structured`, or `weighted` with a `repair` or with weights that `structured` cannot take. */
  readonly method?: RoesserMethod;
  /** Default: `truncate`. `residualize` keeps F(1, 1); `hankel` needs the method `separable` or `weighted`. */
  readonly technique?: Technique;
}

/** A reduced Roesser model, with the same zero block as the full one. `errorBound` bounds the weighted sup norm. */
export interface RoesserReduction extends ReductionResult<Roesser> {
  readonly method: RoesserMethod;
  /** The values of the balancing of xh and of xv, descending. */
  readonly singularValues: Pair<Float64Array>;
  /** For the methods that have a bound: whether its condition holds. */
  readonly rankCondition?: boolean;
  /** Present if the order was chosen by a tolerance. */
  readonly error?: ModelError;
}

/** The costly part of a 2-D reduction, which serves any number of orders. */
export interface RoesserAnalysis {
  readonly singularValues: Pair<Float64Array>;
  /** The numbers of singular values above rounding level. */
  readonly rank: Pair;
  /** For the methods that have a bound: whether its condition holds. */
  readonly rankCondition?: boolean;
  /** The technique defaults to that of the analysis. */
  reduce(target: RoesserTarget & Pick<RoesserAnalysisOptions, 'technique'>): RoesserReduction;
  /** The error of a reduced model in the norm and weights of the analysis; infinite if it is unstable. */
  measure(reduced: Roesser): ModelError;
}

const PLANS: Record<RoesserMethod, (model: Roesser, focus: RoesserFocus, repair: RepairOptions) => Plan> = {
  structured: structuredPlan,
  separable: (model) => weightedPlan(model, {}, {}),
  weighted: weightedPlan,
  enns: ennsPlan,
};

/** Reduces a stable Roesser model with a separable denominator to an order (r₁, r₂) or to a tolerance. */
export function reduceRoesser(
  model: Roesser,
  options: RoesserAnalysisOptions & RoesserTarget,
): RoesserReduction {
  readTarget(options);
  return roesserAnalysis(model, options).reduce(options);
}

/** The balancing of {@link reduceRoesser}, for many orders. */
export function roesserAnalysis(full: Roesser, options: RoesserAnalysisOptions = {}): RoesserAnalysis {
  requireSeparable(full, 'A 2-D reduction');
  requireStable(full, 'The model', 'Only a stable one has Gramians.');
  requireWeightsFit(full, options);
  const { method, repair } = readMethod(options);

  // All methods are written for A3 = 0.
  const exchanged = !isUpperForm(full);
  const turn = (model: Roesser): Roesser => (exchanged ? exchangeDirections(model) : model);
  const turnPair = <T>(pair: Pair<T>): Pair<T> => (exchanged ? swap(pair) : pair);
  const [inputWeight, outputWeight] = [options.inputWeight, options.outputWeight].map(
    (weight) => weight && turn(weight),
  );
  const plan = PLANS[method](turn(full), { inputWeight, outputWeight }, repair);
  const checked = (technique: Technique = options.technique ?? 'truncate'): Technique => {
    requireChoice(technique, ['truncate', 'residualize', 'hankel'], 'The technique');
    plan.requireTechnique(technique);
    return technique;
  };
  checked();
  const [first, second] = turnPair(plan.balancings);
  const singularValues = [first.singularValues, second.singularValues] as const;
  const rank = [first.rank, second.rank] as const;
  const ignoresWeights = method === 'separable' && (inputWeight ?? outputWeight) !== undefined;
  const meter = surfaceMeter(modelSurface(full), options);

  const errorOf = (model: Roesser, enough?: number): ModelError =>
    roesserStability(model).stable
      ? meter(modelSurface(model), enough)
      : { norm: options.norm ?? 'hinf', absolute: Infinity, relative: Infinity, exact: true };

  const reduce: RoesserAnalysis['reduce'] = (target) => {
    const technique = checked(target?.technique);
    const modelAt = (order: Pair): Roesser => turn(reducedModel(plan, turnPair(order), technique));
    const significant = [
      singularValues[0].subarray(0, rank[0]),
      singularValues[1].subarray(0, rank[1]),
    ] as const;
    const asked =
      readTarget(target) ??
      searchOrder(
        significant,
        (pair, enough) => errorOf(modelAt(pair), enough),
        target.tolerance ?? 0,
        options,
      );
    if (asked.some((size, axis) => size > full.order[axis])) {
      throw new MorError(
        'invalid-order',
        `The order (${asked.join(', ')}) exceeds that of the model, (${full.order.join(', ')}). Choose a smaller one.`,
      );
    }
    const order = [Math.min(asked[0], rank[0]), Math.min(asked[1], rank[1])] as const;
    const model = modelAt(order);
    const { stable, summary } = roesserStability(model);
    const warnings = [
      `${order}` !== `${asked}` &&
        `Only (${rank.join(', ')}) singular values lie above rounding level, so the order is (${order.join(', ')}), not (${asked.join(', ')}).`,
      !stable && `The reduced model is ${summary}. Use another order, or the method 'structured'.`,
      ignoresWeights && "The method 'separable' ignores the weights when it reduces; 'structured' uses them.",
    ].filter((warning) => warning !== false);
    const errorBound = ignoresWeights ? null : (plan.bound?.(turnPair(order), technique) ?? null);
    const measured = target.tolerance === undefined ? {} : { error: errorOf(model) };
    return {
      model,
      stable,
      warnings,
      errorBound,
      method,
      singularValues,
      rankCondition: plan.rankCondition,
      ...measured,
    };
  };
  return {
    singularValues,
    rank,
    rankCondition: plan.rankCondition,
    reduce,
    measure: (reduced) => errorOf(reduced),
  };
}

function readMethod(options: RoesserAnalysisOptions): {
  method: RoesserMethod;
  repair: RepairOptions;
} {
  const { repair, technique } = options;
  const needsWeighted = repair !== undefined || technique === 'hankel';
  const { method = needsWeighted || !productWeights(options) ? 'weighted' : 'structured' } = options;
  requireChoice(method, Object.keys(PLANS), 'The method');
  requireRepair(options);
  if (repair !== undefined && method !== 'weighted') {
    throw new MorError(
      'invalid-argument',
      `A repair applies only to the method 'weighted', not to '${method}'.`,
    );
  }
  return {
    method,
    repair: { repair, shiftFactor: options.shiftFactor ?? (technique === 'hankel' ? 2 : 1) },
  };
}

function reducedModel({ model, balancings, hankel }: Plan, order: Pair, technique: Technique): Roesser {
  if (technique === 'hankel' && hankel) return hankel(order);
  const shrink = technique === 'truncate' ? truncate : residualize;
  const reduceAndMirror = (part: Roesser, balancing: Balancing, states: number): Roesser =>
    mirror(withHorizontalSystem(part, shrink(horizontalSystem(part), balancing, states)));
  // The mirror brings xv to the place of xh, and its transpose exchanges the two bases.
  const bases: Balancing['bases'] = (states) => {
    const { V, W } = balancings[1].bases(states);
    return { V: W, W: V };
  };
  return reduceAndMirror(
    reduceAndMirror(model, balancings[0], order[0]),
    { ...balancings[1], bases },
    order[1],
  );
}
