import {
  type Band,
  type BoundaryOptions,
  reusable,
  type RunOptions,
  type SolverOptions,
  type StateSpace,
  type TimeWindow,
} from '@mor/lti';
import {
  checkpoint,
  type Limits,
  needsStandIn,
  stiffStandIn,
  transientForm,
  windowGramianFactor,
} from '@mor/lti/internal';
import type { BalancedOptions } from '../engine/analysis.js';
import { type Repair, type RepairOptions, requireRepair } from '../gramians/repair.js';
import { reduceOnce } from '../engine/reduce-once.js';
import {
  balanceSides,
  type FocusedAnalysis,
  type FocusedResult,
  repairedInput,
  type Sides,
  sidesOf,
  stableSides,
  substituteGramian,
} from '../gramians/sides.js';
import { sparseBandAnalysis } from '../large/band.js';
import { trySparse } from '../large/route.js';
import { standInAnalysis } from '../large/stand-in.js';
import { sparseWindowAnalysis } from '../large/window.js';
import { bandFactors, limitedSourceOf, limitOperators, limitsOf } from './gramians.js';

/** What the limited methods share. */
export interface LimitedOptions extends RepairOptions, BoundaryOptions, SolverOptions, RunOptions {}

/** Options of {@link frequencyLimitedAnalysis}. */
export interface FrequencyLimitedOptions extends LimitedOptions {
  readonly band: Band;
}

/** Options of {@link timeLimitedAnalysis}. */
export interface TimeLimitedOptions extends LimitedOptions {
  readonly window: TimeWindow;
}

/**
 * Balances the Gramians of a frequency band, once for all orders (Gawronski and Juang, 1990; in discrete time Wang
 * and Zilouchian, 2000). The result can be unstable unless a `repair` is given; `errorBound` then holds over all
 * frequencies. Unstable poles are split off and kept.
 */
export function frequencyLimitedAnalysis(
  given: StateSpace,
  options: FrequencyLimitedOptions,
): FocusedAnalysis {
  const system = reusable(given);
  const { band = [0, Infinity] } = limitsOf(system, { band: options?.band }, ['band']);
  requireRepair(options);
  const sparse = trySparse(system, options, options.repair && 'A repair', () =>
    needsStandIn(system, options)
      ? standInAnalysis(frequencyLimitedAnalysis, system, options)
      : sparseBandAnalysis(system, band, options),
  );
  if (sparse) return sparse;
  if (options.repair) return repairedAnalysis(system, { band }, options.repair, options);
  const sides = stableSides(system, options, false);
  const factorOf = bandFactors(sides, band);
  return balanceSides(sides, (side) => ({ factor: factorOf(side) }));
}

/** Balanced reduction for a frequency band; see {@link frequencyLimitedAnalysis}. */
export function frequencyLimitedTruncation(
  system: StateSpace,
  options: FrequencyLimitedOptions & BalancedOptions,
): FocusedResult {
  return reduceOnce(frequencyLimitedAnalysis, ['band'], system, options);
}

/**
 * Balances the Gramians of a time window, once for all orders (Gawronski and Juang, 1990; in discrete time Pontes
 * Duff and Kürschner, 2019). A finite window allows any model and reduces its unstable poles too; the result can be
 * unstable. With an endless window or a `repair`, unstable poles are split off and kept.
 */
export function timeLimitedAnalysis(given: StateSpace, options: TimeLimitedOptions): FocusedAnalysis {
  const system = reusable(given);
  const { window = [0, Infinity] } = limitsOf(system, { window: options?.window }, ['window']);
  requireRepair(options);
  const sparse = trySparse(system, options, options.repair && 'A repair', () =>
    window[1] < Infinity && !stiffStandIn(system, options)
      ? sparseWindowAnalysis(system, window, options)
      : standInAnalysis(timeLimitedAnalysis, system, options),
  );
  if (sparse) return sparse;
  if (options.repair) return repairedAnalysis(system, { window }, options.repair, options);
  return balanceSides(windowSides(system, window, options), ({ system: { A, B }, discrete }) => ({
    factor: windowGramianFactor(A, B, window, discrete),
  }));
}

/** Balanced reduction for a time window; see {@link timeLimitedAnalysis}. */
export function timeLimitedTruncation(
  system: StateSpace,
  options: TimeLimitedOptions & BalancedOptions,
): FocusedResult {
  return reduceOnce(timeLimitedAnalysis, ['window'], system, options);
}

function windowSides(system: StateSpace, window: readonly [number, number], options: LimitedOptions): Sides {
  if (window[1] === Infinity || options.boundary !== undefined) return stableSides(system, options, false);
  checkpoint(options, { stage: 'Gramians' });
  return sidesOf(transientForm(system).system);
}

/** Balances the plain Gramians of the repaired sources of any limits. */
export function repairedAnalysis(
  system: StateSpace,
  limits: Limits,
  repair: Repair,
  options: LimitedOptions,
): FocusedAnalysis {
  const sides = stableSides(system, options, true);
  const operators = limitOperators(sides, limits);
  return balanceSides(sides, (side) =>
    substituteGramian(
      side,
      repairedInput(side, limitedSourceOf(side, operators), repair, options.shiftFactor),
    ),
  );
}
