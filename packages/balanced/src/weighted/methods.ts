import { MorError } from '@mor/linalg';
import {
  type BoundaryOptions,
  hinfNorm,
  reusable,
  type RunOptions,
  type SolverOptions,
  type StateSpace,
} from '@mor/lti';
import { requireChoice, requirePositive, requireTimeDomain } from '@mor/lti/internal';
import type { BalancedOptions } from '../engine/analysis.js';
import { cascadeGramian } from '../gramians/cascade.js';
import { mostAccurate } from '../gramians/most-accurate.js';
import { reduceOnce } from '../engine/reduce-once.js';
import { type RepairOptions, requireRepair } from '../gramians/repair.js';
import {
  balanceSides,
  type FocusedAnalysis,
  type FocusedResult,
  requireWeights,
  type Side,
  type SideGramian,
  stableSides,
  substituteGramian,
  type Weights,
} from '../gramians/sides.js';
import { trySparse } from '../large/route.js';
import { standInAnalysis } from '../large/stand-in.js';
import { enlargedGramian, matchedAnalysis } from './enlargement.js';
import { decoupledGramian, ennsGramian, partialFractionGramian } from './gramians.js';

/** The Gramians of a weighted truncation. Each has a parameter per side, `alpha` and `beta`, where stated. */
export type WeightedVariant =
  /** Enns (1984). Usually the most accurate. Stable with one weight, or with a `repair`. */
  | 'enns'
  /** Wang, Sreeram and Liu (1999): `enns` with the repair `absolute`. Stable, with a bound. */
  | 'wang'
  /** Lin and Chiu (1992). Stable. */
  | 'lin-chiu'
  /** Varga and Anderson (2003): from `enns` at the parameter 0 to `lin-chiu` at 1. Default: 0.5. */
  | 'varga-anderson'
  /** Balances the partial fraction of `W G V` that has the poles of G. Stable. */
  | 'partial-fraction'
  /** `partial-fraction` plus the parameter squared times the plain Gramian. Default: the weight's gain. Stable, with a bound. */
  | 'sreeram-ghafoor'
  /** Balances an enlarged model. Default parameter: 1. Continuous time. Stable, with a bound. */
  | 'sreeram-sahlan'
  /** `sreeram-sahlan` with a new B. One weight, continuous time. Stable, with a bound. */
  | 'muda-sreeram-iu';

/** Options of {@link weightedAnalysis}. */
export interface WeightedAnalysisOptions
  extends Weights, RepairOptions, BoundaryOptions, SolverOptions, RunOptions {
  /** Default: `enns`. */
  readonly variant?: WeightedVariant;
  /** The parameter of the variant on the input side. */
  readonly alpha?: number;
  /** The same on the output side. Default: `alpha`, if that is given. */
  readonly beta?: number;
  /** For the two partial-fraction variants: use V(−s) or V(1/z), which is far more accurate. Default: true. */
  readonly mirrorWeights?: boolean;
  /** For `muda-sreeram-iu`: take the B of least weighted H2 error, which is safer but has no bound. Default: false. */
  readonly leastSquares?: boolean;
}

/** Options of {@link weightedTruncation}. */
export interface WeightedOptions extends Omit<WeightedAnalysisOptions, 'alpha'>, BalancedOptions {
  /** The parameter of the variant on the input side. `auto` tries nine for both sides, and measures each error. */
  readonly alpha?: number | 'auto';
}

interface Recipe {
  /** The options that it reads, beside the weights. */
  readonly reads: readonly (keyof WeightedAnalysisOptions)[];
  gramian(
    side: Side,
    weight: StateSpace,
    parameter: number | undefined,
    options: WeightedAnalysisOptions,
  ): SideGramian;
}

const enlarged: Recipe = {
  reads: ['alpha', 'beta'],
  gramian: (side, weight, alpha = 1) => enlargedGramian(side, weight, alpha),
};

const recipes: Record<WeightedVariant, Recipe> = {
  enns: { reads: ['repair'], gramian: (side, weight, _, options) => ennsGramian(side, weight, options) },
  wang: { reads: [], gramian: (side, weight) => ennsGramian(side, weight, { repair: 'absolute' }) },
  'lin-chiu': {
    reads: [],
    gramian: (side, weight) => decoupledGramian(side, cascadeGramian(side.system, weight), 1),
  },
  'varga-anderson': {
    reads: ['alpha', 'beta'],
    gramian: (side, weight, share = 0.5) =>
      decoupledGramian(side, cascadeGramian(side.system, weight), share),
  },
  'partial-fraction': {
    reads: ['mirrorWeights'],
    gramian: (side, weight, _, { mirrorWeights = true }) =>
      partialFractionGramian(side, weight, 0, mirrorWeights),
  },
  'sreeram-ghafoor': {
    reads: ['alpha', 'beta', 'mirrorWeights'],
    gramian: (side, weight, alpha = hinfNorm(weight), { mirrorWeights = true }) =>
      partialFractionGramian(side, weight, alpha, mirrorWeights),
  },
  'sreeram-sahlan': enlarged,
  'muda-sreeram-iu': { ...enlarged, reads: [...enlarged.reads, 'leastSquares'] },
};

/**
 * Balances frequency-weighted Gramians, once for all orders, to make `‖W (G − Gr) V‖∞` small. `errorBound` bounds
 * that norm. The weights must be stable; unstable poles of the model are split off and kept.
 */
export function weightedAnalysis(system: StateSpace, options: WeightedAnalysisOptions = {}): FocusedAnalysis {
  requireWeights(system, options);
  requireVariant(system, options);
  const { variant = 'enns', repair, alpha, beta = alpha } = options;
  const repaired = variant === 'wang' || repair !== undefined;
  const sparse = trySparse(
    system,
    options,
    repaired ? "A repair (as in the variant 'wang')" : undefined,
    () => standInAnalysis(weightedAnalysis, system, options),
  );
  if (sparse) return sparse;
  const sides = stableSides(system, options, repaired, options);
  const parameterOf = ({ name }: Side): number | undefined => (name === 'input' ? alpha : beta);

  const weighted = sides.input.weight ? sides.input : sides.output;
  if (variant === 'muda-sreeram-iu' && weighted.weight)
    return matchedAnalysis(sides, weighted, weighted.weight, {
      ...options,
      alpha: parameterOf(weighted) ?? 1,
    });
  return balanceSides(sides, (side) =>
    side.weight
      ? recipes[variant].gramian(side, side.weight, parameterOf(side), options)
      : substituteGramian(side),
  );
}

/**
 * Frequency-weighted balanced reduction; see {@link weightedAnalysis}. With the technique `hankel`, which Enns'
 * own Gramians do not allow, the repair defaults to `absolute`.
 */
export function weightedTruncation(system: StateSpace, options: WeightedOptions): FocusedResult {
  const { variant = 'enns', technique, alpha } = options ?? {};
  const repair = options?.repair ?? (variant === 'enns' && technique === 'hankel' ? 'absolute' : undefined);
  const shared = alpha === 'auto' ? reusable(system) : system;
  const attempt = (parameters: Setting): FocusedResult =>
    reduceOnce(weightedAnalysis, ['inputWeight', 'outputWeight'], shared, {
      ...options,
      repair,
      ...parameters,
    });
  if (alpha !== 'auto') return attempt({ alpha });
  requireWeights(system, options);
  return mostAccurate(
    shared,
    options,
    trials(options).map((parameters) => () => attempt(parameters)),
  );
}

type Setting = { readonly alpha: number | undefined; readonly beta?: number };

/** Nine settings that span the useful range of a variant's parameter. A `beta` that is given stays. */
function trials({ variant, inputWeight, outputWeight, beta }: WeightedOptions): Setting[] {
  const [inputUnit, outputUnit] = [inputWeight, outputWeight].map((weight) =>
    variant === 'sreeram-ghafoor' && weight ? hinfNorm(weight) : 1,
  );
  return Array.from({ length: 9 }, (_, k) => {
    const decades = variant === 'sreeram-ghafoor' ? (3 * k) / 8 - 1.5 : k / 2 - 1;
    const value = variant === 'varga-anderson' ? k / 8 : 10 ** decades;
    return { alpha: value * inputUnit, beta: beta ?? value * outputUnit };
  });
}

function requireVariant(system: StateSpace, options: WeightedAnalysisOptions): void {
  const { variant = 'enns', inputWeight, outputWeight } = options;
  requireChoice(variant, Object.keys(recipes), 'The variant');
  requireRepair(options);
  for (const name of ['repair', 'alpha', 'beta', 'mirrorWeights', 'leastSquares'] as const) {
    if (options[name] === undefined || recipes[variant].reads.includes(name)) continue;
    const readers = Object.entries(recipes).flatMap(([other, { reads }]) =>
      reads.includes(name) ? [other] : [],
    );
    throw new MorError(
      'invalid-argument',
      `The variant '${variant}' has no option ${name}; it belongs to ${readers.join(', ')}.`,
    );
  }

  for (const name of ['alpha', 'beta'] as const) {
    const value = options[name];
    if (value === undefined) continue;
    if (variant === 'sreeram-ghafoor') requirePositive(value, name);
    else if (variant !== 'varga-anderson') requirePositive(Math.abs(value), `The modulus of ${name}`);
    else if (!(value >= 0 && value <= 1))
      throw new MorError(
        'invalid-argument',
        `${name} of 'varga-anderson' must be from 0 to 1, but is ${value}.`,
      );
  }

  if (recipes[variant].gramian === enlarged.gramian)
    requireTimeDomain(system, 'continuous', `The variant '${variant}'`);
  if (variant === 'muda-sreeram-iu' && inputWeight && outputWeight)
    throw new MorError(
      'unsupported',
      "The variant 'muda-sreeram-iu' takes one weight. For two, use 'sreeram-sahlan' or 'enns'.",
    );
}
