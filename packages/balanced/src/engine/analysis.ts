import { type DenseMatrix, frobeniusNorm, MorError } from '@mor/linalg';
import {
  type DenseStateSpace,
  isStable,
  parallel,
  type ReductionResult,
  type ReductionTarget,
  type RunOptions,
  series,
  type StateSpace,
  stateSpace,
  staticGain,
} from '@mor/lti';
import {
  type Balancing,
  requireChoice,
  requireOrder,
  requireTarget,
  tailSum,
  truncate,
} from '@mor/lti/internal';
import { hankelApproximant } from './hankel-norm.js';
import { chooseOrder } from './order.js';
import { residualize } from './residualize.js';
import { splitsTie, stableCut, tiedGroup } from './stable-cut.js';

/**
 * What becomes of the weak states: `truncate` drops them and keeps D; `residualize` holds them at their steady
 * state and keeps the DC gain; `hankel` takes the optimal Hankel-norm approximant, which halves the bound.
 */
export type Technique = 'truncate' | 'residualize' | 'hankel';

/** The size of a reduced model, and how to reach it. */
export interface BalancedTarget extends ReductionTarget {
  /**
   * Chooses the least order at which twice the sum of the discarded singular values (once, for `hankel`) is at most
   * this share of the largest. For the plain methods that guarantees the relative H∞ error of the stable part.
   */
  readonly tolerance?: number;
  /** Default: `truncate`. */
  readonly technique?: Technique;
}

/** Options of every balancing method. */
export interface BalancedOptions extends BalancedTarget, RunOptions {}

/** What every balancing method returns. */
export interface BalancedResult extends ReductionResult {
  /** As in {@link BalancedAnalysis}. */
  readonly singularValues: Float64Array;
}

/** The part of a balancing method that does not depend on the order. Ask it for as many models as you like. */
export interface BalancedAnalysis {
  /** Of the part that is reduced, descending. Values far below rounding may be left out. */
  readonly singularValues: Float64Array;
  /** How many singular values stand above rounding: the order of a minimal model of that part. */
  readonly rank: number;
  /** The unstable or slow states that every result keeps. They count towards its order. */
  readonly keptStates: number;
  /** False where the Gramians are low-rank approximations, so that the values and the bound are estimates. */
  readonly exact: boolean;
  /** The a priori bound at an order, or `null` where the method has none. */
  errorBound(order: number, technique?: Technique): number | null;
  /** The model of an order or a tolerance. */
  reduce(target: BalancedTarget): BalancedResult;
}

/** All that a method supplies to the engine. */
export interface Variant {
  /** Of its Gramians, in the coordinates of the model. */
  readonly balancing: Balancing;
  /** The bound is this times twice the sum of the discarded values (once, for `hankel`). Absent or `null`: none. */
  readonly boundFactor?: number | null;
  /** Whether theory makes every reduced model stable, so that the engine must see to it. Default: if there is a bound. */
  readonly keepsStability?: boolean;
  /** Allows `hankel`: the factors are those of `(A, F, H)`, with `B = F K` and `C = L H`. K and L default to I. */
  readonly hankel?: {
    readonly F: DenseMatrix;
    readonly H: DenseMatrix;
    readonly K?: DenseMatrix;
    readonly L?: DenseMatrix;
  };
  /** A part that is added to every result. */
  readonly kept?: DenseStateSpace;
  /** Whether that part is stable. Default: false. */
  readonly keptIsStable?: boolean;
  /** The share of the largest singular value that rounding may add to the error. A small bound includes it. Default: 0. */
  readonly resolution?: number;
  /** The size of the model, where `system` is only a stand-in for it. */
  readonly states?: number;
  /** Default: true. */
  readonly exact?: boolean;
  /** For inexact factors: the share of the largest singular value that their sum may fall short by. */
  readonly accuracy?: number;
  readonly warnings?: readonly string[];
}

/** Rounding below this share of a bound is left out, so that the bound is the one of the textbook. */
const NEGLIGIBLE_ROUNDING = 1e-3;

/** A model, the sum that its bound rests on, and its verdict where that is already known. */
interface Reduced {
  readonly model: DenseStateSpace;
  readonly tail: number;
  readonly stable?: boolean;
}

/** Throws unless the target suits a model of that size. Methods call it before their costly part. */
export function requireBalancedTarget(target: BalancedTarget, states: number, least: number = 1): void {
  requireTarget(target, states, least);
  requireTechnique(target.technique ?? 'truncate');
}

/** The engine: turns the balancing of a variant into models of any order. */
export function analyzeBalancing(system: StateSpace, variant: Variant): BalancedAnalysis {
  const { boundFactor = null, kept, exact = true, balancing, resolution = 0 } = variant;
  const { keepsStability = boundFactor !== null } = variant;
  const { singularValues, rank } = balancing;
  const keptStates = kept?.states ?? 0;
  const { states = system.states + keptStates } = variant;
  const shortfall = exact ? 0 : (variant.accuracy ?? 0) * (singularValues[0] ?? 0);
  const rounding = resolution * (singularValues[0] ?? 0) + 4 * Number.EPSILON * frobeniusNorm(system.D);
  const bound = (tail: number): number | null =>
    boundFactor === null
      ? null
      : boundFactor * (rounding > NEGLIGIBLE_ROUNDING * tail ? tail + rounding : tail);
  const tailAt = (order: number, technique: Technique): number =>
    (technique === 'hankel' && order < rank ? 1 : 2) * tailSum(singularValues, order) + shortfall;

  /** Truncates or residualises. A model that should be stable, but is not, gives way to the nearest that is. */
  const projection = (
    order: number,
    { technique = 'truncate', tolerance }: BalancedTarget,
    warnings: string[],
  ): Reduced => {
    const project = (bases: Balancing, size: number): DenseStateSpace =>
      (technique === 'truncate' ? truncate : residualize)(system, bases, size);
    const tied = splitsTie(balancing, order);
    // An order is an upper limit, and a tolerance sets a lower one.
    const orders =
      tolerance === undefined
        ? Array.from({ length: order + 1 }, (_, k) => order - k)
        : Array.from({ length: rank - order + 1 }, (_, k) => order + k);
    const [least, most] = keepsStability ? [0, rank] : tiedGroup(balancing, order);
    const allowed = orders.filter((size) => size >= least && size <= most);
    const found = keepsStability || tied ? stableCut(system, balancing, allowed, project) : null;
    const cut = found ?? { model: project(balancing, order), order };
    if (cut.order !== order) {
      warnings.push(
        `The order is ${cut.order + keptStates}, not ${order + keptStates}: ` +
          `${tied ? `${tieAt(order).toLowerCase()}, and ` : ''}that model is not strictly stable.`,
      );
    } else if (tied) {
      warnings.push(
        `${tieAt(order)}, so the model is not unique${found ? '; this is a stable one' : ''}. ` +
          'An order on either side of them avoids that.',
      );
    }
    return { model: cut.model, tail: tailAt(cut.order, technique), stable: found ? true : undefined };
  };

  return {
    singularValues: singularValues.slice(),
    rank,
    keptStates,
    exact,
    errorBound(order, technique = 'truncate') {
      requireOrder(order, states, keptStates);
      requireTechnique(technique);
      return bound(tailAt(Math.min(order - keptStates, rank), technique));
    },
    reduce(target) {
      requireBalancedTarget(target, states, target?.order === 0 ? keptStates || 1 : 1);
      const { technique = 'truncate' } = target;
      const warnings = [...(variant.warnings ?? [])];
      const order = chooseOrder(
        target,
        { balancing, keptStates, exact, tailAt: (r) => tailAt(r, technique) },
        warnings,
      );
      const {
        model,
        tail,
        stable = isStable(model),
      }: Reduced = technique === 'hankel'
        ? variantApproximant(system, variant, balancing, order)
        : projection(order, target, warnings);
      if (technique === 'hankel' && splitsTie(balancing, order))
        warnings.push(`${tieAt(order)}, so the approximant has only ${model.states + keptStates} states.`);
      if (!stable)
        warnings.push(
          `The ${kept ? 'reduction of the stable part' : 'reduced model'} is unstable` +
            (boundFactor === null ? '.' : ', so the error bound does not hold.'),
        );
      return {
        model: kept ? parallel(model, kept) : model,
        stable: stable && (keptStates === 0 || variant.keptIsStable === true),
        warnings,
        errorBound: stable ? bound(tail) : null,
        singularValues: singularValues.slice(),
      };
    },
  };
}

function tieAt(order: number): string {
  return `Singular values ${order} and ${order + 1} coincide`;
}

function variantApproximant(
  system: StateSpace,
  { hankel }: Variant,
  balancing: Balancing,
  order: number,
): Reduced {
  if (!hankel) {
    throw new MorError(
      'unsupported',
      "The technique 'hankel' needs Gramians that belong to a model with the same A, which these do not. Use 'truncate' or 'residualize'.",
    );
  }
  const { F, H, K, L } = hankel;
  const approximant = hankelApproximant(stateSpace({ ...system, B: F, C: H, D: 0 }), balancing, order);
  let { model } = approximant;
  if (K) model = series(staticGain(K, system.sampleTime), model);
  if (L) model = series(model, staticGain(L, system.sampleTime));
  return { model: parallel(model, staticGain(system.D, system.sampleTime)), tail: approximant.tail };
}

function requireTechnique(technique: Technique): void {
  requireChoice(technique, ['truncate', 'residualize', 'hankel'], 'The technique');
}
