import type { Technique } from '@mor/balanced';
import { type MatrixLike, rank as matrixRank } from '@mor/linalg';
import type { ModelError, ReductionResult } from '@mor/lti';
import { readKernel } from '../model/realize.js';
import type { Pair } from '../model/roesser.js';
import {
  type RoesserAnalysis,
  roesserAnalysis,
  type RoesserAnalysisOptions,
  type RoesserReduction,
} from '../reduction/reduce.js';
import { readTarget, type RoesserTarget, searchOrder } from '../reduction/target.js';
import { surfaceMeter } from '../response/error.js';
import { withBrightness } from './brightness.js';
import { type ImageFilter, kernelFilter, type KernelOptions } from './filter.js';
import { filterSurface, stagesOf } from './stages.js';
import { sweepCost } from './sweep.js';

/** Options of {@link kernelAnalysis}. */
export interface KernelAnalysisOptions extends KernelOptions, RoesserAnalysisOptions {
  /**
   * Keeps the sum of the kernel. Default: true, unless a technique is given. Without a technique, it takes the more
   * accurate of `residualize` and of `truncate` with its gain corrected.
   */
  readonly keepBrightness?: boolean;
}

/** Multiplications for each pixel and channel. */
export interface FilterCost {
  /** Of `filterImage` with the reduced filter. */
  readonly recursive: number;
  /** Of direct convolution: the entries of the kernel. */
  readonly direct: number;
  /** Of convolution with the rows and columns of the kernel's SVD: its rank times its height plus its width. */
  readonly separable: number;
}

/** A recursive filter in place of a kernel. */
export interface KernelReduction extends ReductionResult<ImageFilter> {
  /** The states (r₁, r₂) of each part; the largest, if they differ. */
  readonly order: Pair;
  /** The error of the whole filter's frequency response, measured. */
  readonly error: ModelError;
  /** The gain for a constant image. */
  readonly brightness: { readonly full: number; readonly reduced: number };
  readonly cost: FilterCost;
}

/** The costly part of a kernel's reduction, which serves any number of orders. */
export interface KernelAnalysis {
  /** For each direction, the largest value that any part has at each position. */
  readonly singularValues: Pair<Float64Array>;
  reduce(target: RoesserTarget): KernelReduction;
}

/**
 * Turns a convolution kernel into a recursive filter for `filterImage`, whose cost does not depend on the size of
 * the kernel. By default it reduces the four quadrants by the structured method and keeps the brightness.
 */
export function reduceKernel(
  kernel: MatrixLike,
  options: KernelAnalysisOptions & RoesserTarget,
): KernelReduction {
  readTarget(options);
  return kernelAnalysis(kernel, options).reduce(options);
}

/** The balancing of {@link reduceKernel}, for many orders. */
export function kernelAnalysis(kernel: MatrixLike, options: KernelAnalysisOptions = {}): KernelAnalysis {
  const taps = readKernel(kernel);
  const exact = kernelFilter(taps, options);
  const { technique, keepBrightness = technique === undefined } = options;
  const analyses = exact.parts.map(({ model }) => roesserAnalysis(model, options));
  const techniques = technique ? [technique] : openTechniques(keepBrightness, analyses);
  const envelope = (axis: number): Float64Array =>
    new Float64Array(Math.max(...analyses.map(({ rank }) => rank[axis]))).map((_, k) =>
      Math.max(...analyses.map((analysis) => analysis.singularValues[axis][k] ?? 0)),
    );
  const singularValues = [envelope(0), envelope(1)] as const;
  const meter = surfaceMeter(filterSurface(exact), options);
  const plainCosts = {
    direct: taps.rows * taps.columns,
    separable: matrixRank(taps) * (taps.rows + taps.columns),
  };

  const partsBy = (technique: Technique, order: Pair): RoesserReduction[] =>
    analyses.map(({ reduce, rank }, k) => {
      const result = reduce({ order: [Math.min(order[0], rank[0]), Math.min(order[1], rank[1])], technique });
      if (!keepBrightness || technique === 'residualize' || !result.stable) return result;
      return { ...result, model: withBrightness(result.model, exact.parts[k].model), errorBound: null };
    });
  const filterOf = (results: RoesserReduction[]): ImageFilter => ({
    ...exact,
    parts: results.map(({ model }, k) => ({ model, runs: exact.parts[k].runs })),
  });
  const errorOf = (results: RoesserReduction[], enough?: number): ModelError =>
    results.every(({ stable }) => stable)
      ? meter(filterSurface(filterOf(results)), enough)
      : { norm: options.norm ?? 'hinf', absolute: Infinity, relative: Infinity, exact: true };
  const bestAt = (order: Pair, enough?: number): { results: RoesserReduction[]; error: ModelError } =>
    techniques
      .map((each) => partsBy(each, order))
      .map((results) => ({ results, error: errorOf(results, enough) }))
      .reduce((best, other) => (other.error.absolute < best.error.absolute ? other : best));

  const reduce = (target: RoesserTarget): KernelReduction => {
    const asked =
      readTarget(target) ??
      searchOrder(
        singularValues,
        (pair, enough) => bestAt(pair, enough).error,
        target.tolerance ?? 0,
        options,
      );
    const order = [
      Math.min(asked[0], singularValues[0].length),
      Math.min(asked[1], singularValues[1].length),
    ] as const;
    const { results, error } = bestAt(order);
    const model = filterOf(results);
    const recursive = Math.ceil(
      stagesOf(model)
        .flat()
        .reduce((sum, stage) => sum + sweepCost(stage), 0),
    );
    const cost = { recursive, ...plainCosts };
    const brightness = { full: taps.sum(), reduced: filterSurface(model).at([0], [0]).re.get(0, 0) };
    const cheaper = cost.separable < cost.direct ? 'separable' : 'direct';
    const shifted =
      Math.abs(brightness.reduced - brightness.full) >
      1e-6 * taps.data.reduce((sum, tap) => sum + Math.abs(tap), 0);
    const warnings = [
      ...new Set(results.flatMap((result) => result.warnings)),
      `${order}` !== `${asked}` &&
        `The order (${order.join(', ')}) already reproduces the kernel, so it is used instead of (${asked.join(', ')}).`,
      options.quadrants === false &&
        'The reduced filter is recursive in one direction, so it has lost any symmetry and linear phase. Reduce by quadrants to keep them.',
      shifted &&
        `The brightness changes from ${brightness.full.toPrecision(6)} to ${brightness.reduced.toPrecision(6)}. Pass keepBrightness to keep it.`,
      recursive >= cost[cheaper] &&
        `The reduction does not pay: ${recursive} multiplications for each pixel, against ${cost[cheaper]} for ${cheaper} convolution.`,
    ].filter((warning) => warning !== false);
    const stable = results.every((result) => result.stable);
    return {
      model,
      stable,
      warnings,
      errorBound: boundOf(results, exact, options),
      order,
      error,
      brightness,
      cost,
    };
  };
  return { singularValues, reduce };
}

/** A corrected gain has no bound, so a method that has one only residualises; that needs its rank condition. */
function openTechniques(keepBrightness: boolean, analyses: RoesserAnalysis[]): Technique[] {
  if (!keepBrightness || analyses.some(({ rankCondition }) => rankCondition === false)) return ['truncate'];
  return analyses[0].rankCondition ? ['residualize'] : ['residualize', 'truncate'];
}

/** The sum of the parts' bounds over all runs. A backward run sees a weight mirrored, so with weights there is none. */
function boundOf(
  results: RoesserReduction[],
  { parts }: ImageFilter,
  options: KernelAnalysisOptions,
): number | null {
  if ((options.inputWeight ?? options.outputWeight) && options.quadrants !== false) return null;
  let bound = 0;
  for (const [k, { errorBound }] of results.entries()) {
    if (errorBound === null) return null;
    bound += parts[k].runs.reduce(
      (product, { forward, backward }) => product * (Math.abs(forward) + Math.abs(backward)),
      errorBound,
    );
  }
  return bound;
}
