import { Complex, type ComplexMatrix, frobeniusNorm, MorError, spectralNorm, subtract } from '@mor/linalg';
import { integrateBand } from '../gramians/quadrature.js';
import { windowGramianFactor } from '../gramians/window.js';
import { difference } from '../model/interconnect.js';
import { certifiedPeak, type Gains, sampledPeak } from './peak.js';
import type { Setting, Subject } from './subject.js';

/** The norm of a difference. */
export interface Distance {
  readonly value: number;
  readonly exact: boolean;
  /** Where a peak gain is reached, normalised. */
  readonly at?: number;
  /** How far the true figure may be from it, if the witness could not confirm it. */
  readonly uncertainty?: number;
  /** What rounding the entries of the models can change, if that is more than the figure. */
  readonly sensitivity?: number;
}

/** How hard to work for a {@link distance}. */
export interface Effort {
  /** Skip the level sets. */
  readonly estimate?: boolean;
  /** A distance below this is rounding noise, not worth refining. */
  readonly negligible?: number;
}

/**
 * The norm of the first response minus the second. No route subtracts squared norms: it takes the length of
 * `C Z` for a Gramian factor Z of the difference, or works on samples of the difference.
 */
export function distance(first: Subject, second: Subject, setting: Setting, effort: Effort = {}): Distance {
  const { norm, band, window, discrete } = setting;
  const [low, high] = band ?? [0, discrete ? Math.PI : Infinity];
  const stable = first.stable && second.stable;
  if (!window || window[1] === Infinity) {
    const exact = ![first, second].some(({ undecided }) => undecided);
    if (!stable && (window || !band)) return { value: Infinity, exact };
    const at = [...first.resonances, ...second.resonances].find(
      (frequency) => frequency >= low && frequency <= high,
    );
    if (at !== undefined) return { value: Infinity, exact, at };
  }
  const direct = subtract(first.feedthrough, second.feedthrough);
  const hasImpulse = frobeniusNorm(direct) > 1e-13 * frobeniusNorm(first.feedthrough);
  if (norm === 'h2' && high === Infinity && hasImpulse) return { value: Infinity, exact: true };

  if (norm === 'h2' && !band) {
    const { A, B, C } = difference(first.model, second.model);
    const energy = frobeniusNorm(C.mmul(windowGramianFactor(A, B, window ?? [0, Infinity], discrete)));
    return { value: discrete ? Math.hypot(energy, frobeniusNorm(direct)) : energy, exact: true };
  }

  const samples = (frequencies: readonly number[]): ComplexMatrix[] => {
    const others = second.at(frequencies);
    return first.at(frequencies).map((value, k) => value.minus(others[k]));
  };
  // A window of length T blurs every resonance to a width of 1/T.
  const blur = window ? 1 / window[1] : 0;
  const poles = [...first.poles, ...second.poles].map(({ re, im }) =>
    Complex.of(Math.max(Math.abs(re), blur), im),
  );
  if (norm === 'h2') {
    const energy = (frequencies: number[]): number[] =>
      samples(frequencies).map(
        ({ re, im }) =>
          frobeniusNorm(high < Infinity ? re : subtract(re, direct)) ** 2 + frobeniusNorm(im) ** 2,
      );
    const { integral, converged } = integrateBand(
      energy,
      poles,
      [low, high],
      Math.PI * (effort.negligible ?? 0) ** 2,
    );
    return { value: Math.sqrt(integral / Math.PI), exact: converged };
  }

  const gains: Gains = (frequencies) => samples(frequencies).map((value) => spectralNorm(value));
  // Windows and delays ripple evenly, where no pole shows it.
  const ripple = Math.max(
    window?.findLast(Number.isFinite) ?? 0,
    discrete ? first.model.states + second.model.states + 8 : 0,
  );
  const spacing = Math.PI / (2 * ripple);
  const extra = Array.from(
    { length: ripple && Math.min(4000, Math.floor((high - low) / spacing)) },
    (_, k) => low + (k + 1) * spacing,
  );
  let peak = sampledPeak(gains, poles, [low, high], extra);
  if (high === Infinity && spectralNorm(direct) > peak.value)
    peak = { at: Infinity, value: spectralNorm(direct) };
  if (window || effort.estimate || peak.value < (effort.negligible ?? 0)) return { ...peak, exact: false };
  try {
    return certifiedPeak(gains, difference(first.model, second.model), stable, peak, [low, high]);
  } catch (error) {
    if (error instanceof MorError && ['singular', 'too-large'].includes(error.code))
      return { ...peak, exact: false };
    throw error;
  }
}
