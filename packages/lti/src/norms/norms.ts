import { MorError, type RunOptions } from '@mor/linalg';
import { checkpoint } from '@mor/linalg/internal';
import { sparseStandIn } from '../gramians/stand-in.js';
import { remembered, reusable } from '../model/reusable.js';
import { requireSameTime, requireStateSpace, type StateSpace } from '../model/state-space.js';
import {
  type Band,
  type Focus,
  normalizedBand,
  normalizedWindow,
  requireFocusFits,
} from '../reduction/focus.js';
import { requireChoice } from '../reduction/target.js';
import { type Witness, witnessOf } from '../response/witness.js';
import { type SchurRealization, schurRealization } from '../schur/realization.js';
import { type SolverOptions, usesSparseSolver } from '../structure/solver.js';
import { stableDecomposition, type StableSplit } from '../schur/split.js';
import { isPresumedStable, quickVerdict, requireStable } from '../structure/stability.js';
import type { Distance } from './distance.js';
import { type Gauge, gaugeOf } from './gauge.js';
import { withoutSharedPart } from './shared-poles.js';
import { sourcesOf } from './sources.js';
import type { Setting } from './subject.js';

/** `h2`, the root of the energy of the impulse response, or `hinf`, the peak gain over frequency. */
export type NormName = 'h2' | 'hinf';

/**
 * What to measure. Weights apply first, then the window cuts the impulse response, then the band limits its
 * transform.
 */
export interface NormOptions extends Focus, SolverOptions, RunOptions {
  /** Default: `hinf`, or `h2` with a band or a window. */
  readonly norm?: NormName;
}

/** Options of {@link modelError}. */
export interface MeasureOptions extends NormOptions {
  /** Take the peak of refined samples without the level-set test or the witness: cheaper, and marked as not exact. */
  readonly estimate?: boolean;
}

/** The measured error of a reduced model. */
export interface ModelError {
  readonly norm: NormName;
  /** `Infinity` where the norm of the difference is infinite. */
  readonly absolute: number;
  /**
   * `absolute` over the same norm of the full model. Where that is infinite, over the norm without D, or failing
   * that over the norm of the stable part.
   */
  readonly relative: number;
  /**
   * Whether direct solves on the given matrices have confirmed the figure. False for an estimate too: a sampled peak,
   * or a figure from the low-rank Gramians of a sparse model.
   */
  readonly exact: boolean;
  /** About how far the true error may be from `absolute`. Present only where direct solves could not confirm it. */
  readonly uncertainty?: number;
  /**
   * About how much one more rounding of the entries would change the responses. Present only where that exceeds
   * `absolute`, which then holds just for the entries exactly as they are stored.
   */
  readonly sensitivity?: number;
  /** Present if `relative` refers to the stable part of the full model alone. */
  readonly ofStablePart?: true;
}

/** What stands for an error that could not be measured. */
export function unknownError(norm: ModelError['norm']): ModelError {
  return { norm, absolute: Infinity, relative: Infinity, exact: false };
}

/** The norm of a model. */
export interface MeasuredNorm extends Pick<ModelError, 'exact' | 'uncertainty'> {
  readonly value: number;
}

/** Measures many reduced models against one full model, whose share of the work is done once. */
export interface ErrorMeter {
  measure(reduced: StateSpace, options?: Pick<MeasureOptions, 'estimate'>): ModelError;
}

/**
 * The norm of a model in a focus, with whether it is exact. It is `Infinity` for an unstable model, except in a
 * finite window or in a band that holds no pole, and for a continuous H2 norm that sees a nonzero D.
 */
export function systemNorm(system: StateSpace, options: NormOptions = {}): MeasuredNorm {
  const shared = reusable(system);
  const setting = settingOf(shared, options);
  checkpoint(options, { stage: 'measuring the norm' });
  const isLimited = setting.band ?? setting.window;
  if (!isLimited && usesSparseSolver(shared, options.solver) && !isPresumedStable(shared, options))
    return { value: Infinity, exact: quickVerdict(shared, options).exact };
  const { value, exact, uncertainty } = gaugeFor(shared, 'all', setting, options).norm();
  return { value, exact, ...(uncertainty !== undefined && { uncertainty }) };
}

/** `√(∫ ‖h(t)‖²_F dt)`; in discrete time `√(Σ ‖h[k]‖²_F)`, with D. See {@link systemNorm}. */
export function h2Norm(system: StateSpace, options: Omit<NormOptions, 'norm'> = {}): number {
  return systemNorm(system, { ...options, norm: 'h2' }).value;
}

/** `sup σmax(G(jω))`, by level sets. See {@link systemNorm}. */
export function hinfNorm(system: StateSpace, options: Omit<NormOptions, 'norm'> = {}): number {
  return systemNorm(system, { ...options, norm: 'hinf' }).value;
}

/** The largest gain over frequency, stable model or not (the L∞ norm), and a frequency in rad/s that reaches it. */
export function peakGain(
  system: StateSpace,
  options: Omit<NormOptions, 'norm' | 'window'> = {},
): { readonly gain: number; readonly frequency: number; readonly exact: boolean } {
  const band: Band = options.band ?? [0, Infinity];
  const setting = settingOf(system, { ...options, band, norm: 'hinf' });
  const { value, at = 0, exact } = gaugeFor(reusable(system), 'all', setting, options).norm();
  return { gain: value, frequency: at / (system.sampleTime || 1), exact };
}

/**
 * The norm of `full − reduced` in a focus. An error of 1e-10 of the norm keeps three or four digits. Unstable
 * poles that both models hold, with the same residues, cancel.
 */
export function modelError(full: StateSpace, reduced: StateSpace, options: MeasureOptions = {}): ModelError {
  requireComparable(full, reduced);
  return errorMeter(full, options).measure(reduced);
}

/** {@link modelError} for many reduced models. */
export function errorMeter(full: StateSpace, options: MeasureOptions = {}): ErrorMeter {
  const system = reusable(full);
  const setting = settingOf(system, options);
  let known: { version: symbol; all: Gauge; stable: Gauge } | undefined;
  return {
    measure(reduced, { estimate = options.estimate } = {}) {
      requireComparable(system, reduced);
      // A changed entry of the full model clears what it remembers, and so starts a new version.
      const version = remembered(system, 'version', Symbol);
      if (known?.version !== version) {
        const witness = witnessOf(system);
        const [all, stable] = (['all', 'stable'] as const).map((part) =>
          gaugeFor(system, part, setting, options, witness),
        );
        known = { version, all, stable };
      }
      const { all, stable } = known;
      checkpoint(options, { stage: 'measuring the error' });
      const timed = { ...reduced, sampleTime: system.sampleTime };
      const candidate = { realization: schurRealization(timed), witness: witnessOf(timed) };
      let error = all.distanceFrom(candidate, estimate);
      let size = all.size(estimate);
      let ofStablePart = false;
      if (Math.max(error.value, size.value) === Infinity && !isPresumedStable(system, options)) {
        const parts = error.value === Infinity && partsOf(system, options);
        const rest = parts && withoutSharedPart(candidate.realization, parts);
        if (rest)
          error = stable.distanceFrom({ ...candidate, realization: rest, apart: parts.unstable }, estimate);
        ofStablePart = size.value === Infinity && error.value < Infinity;
        if (ofStablePart) size = stable.size(estimate);
      }
      const undecided = ofStablePart && quickVerdict(system, options).verdict === 'undecided';
      const { value: absolute, uncertainty, sensitivity } = error;
      return {
        norm: setting.norm,
        absolute,
        relative: ratio(error, size),
        exact: error.exact && size.uncertainty === undefined && !undecided,
        ...(uncertainty !== undefined && { uncertainty }),
        ...(sensitivity !== undefined && { sensitivity }),
        ...(ofStablePart && { ofStablePart }),
      };
    },
  };
}

/** The stable and the unstable part; those of its stand-in for a model on the sparse path. */
function partsOf(system: StateSpace, options: NormOptions): StableSplit<SchurRealization> {
  return stableDecomposition(sparseStandIn(system, options)?.realization.system ?? system);
}

function ratio({ value }: Distance, size: Distance): number {
  return value === 0 || value === Infinity ? value : value / size.value;
}

function gaugeFor(
  system: StateSpace,
  part: 'all' | 'stable',
  setting: Setting,
  options: NormOptions,
  witness: Witness = witnessOf(system),
): Gauge {
  return gaugeOf(() => sourcesOf(system, part, setting, options, witness), setting, options);
}

function settingOf(system: StateSpace, options: NormOptions): Setting {
  requireFocusFits(system, options);
  const { band, window, norm = band || window ? 'h2' : 'hinf' } = options;
  requireChoice(norm, ['h2', 'hinf'], 'The norm');
  const { sampleTime } = system;
  const weight = (given: StateSpace | undefined, side: string): Setting['inputWeight'] => {
    if (!given) return undefined;
    const shared = reusable({ ...given, sampleTime });
    requireStable(shared, `The ${side} weight`);
    return { realization: schurRealization(shared), witness: witnessOf(shared) };
  };
  const span = window && normalizedWindow(window, sampleTime);
  const range = band && normalizedBand(band, sampleTime);
  const limitsTime = span && (span[0] > 0 || span[1] < Infinity);
  const allFrequencies = range && range[0] === 0 && range[1] === (sampleTime > 0 ? Math.PI : Infinity);
  return {
    norm,
    discrete: sampleTime > 0,
    band: span && allFrequencies ? undefined : range,
    window: limitsTime ? span : undefined,
    inputWeight: weight(options.inputWeight, 'input'),
    outputWeight: weight(options.outputWeight, 'output'),
  };
}

function requireComparable(full: StateSpace, reduced: StateSpace): void {
  requireStateSpace(full, 'The full model');
  requireStateSpace(reduced, 'The reduced model');
  requireSameTime(full, reduced, ['The full model', 'the reduced one']);
  if (full.inputs === reduced.inputs && full.outputs === reduced.outputs) return;
  throw new MorError(
    'dimension-mismatch',
    `The full model has ${full.inputs} inputs and ${full.outputs} outputs, but the reduced one has ${reduced.inputs} and ${reduced.outputs}.`,
  );
}
