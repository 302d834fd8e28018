import {
  addIdentity,
  cholesky,
  Complex,
  continuousRiccati,
  type DenseMatrix,
  discreteRiccati,
  identity,
  MorError,
  multiply,
  scaleColumns,
  solveTriangular,
  subtract,
  symmetrize,
  timesTranspose,
  zeros,
} from '@mor/linalg';
import { type Band, type RunOptions, standardForm, type StateSpace, type TimeWindow } from '@mor/lti';
import { checkpoint, type Limits, schurRealization, stabilityDepth } from '@mor/lti/internal';
import type { BalancedOptions } from '../engine/analysis.js';
import { reduceOnce } from '../engine/reduce-once.js';
import { type RepairOptions, requireRepair } from '../gramians/repair.js';
import { reverseRows, type Side, type Sides, sidesOf } from '../gramians/sides.js';
import type { Spectrum } from '../gramians/source.js';
import {
  type DominantAnalysis,
  dominantAnalysis,
  type DominantResult,
  productDominance,
} from './dominant.js';
import { limitedSpectrum, limitOperators, limitsOf } from './gramians.js';
import { repairedAnalysis } from './methods.js';

/** A band and a window at once. */
export interface BandAndWindow {
  /** Default: all frequencies. */
  readonly band?: Band;
  /** Default: all time. */
  readonly window?: TimeWindow;
}

/** Options of {@link timeFrequencyAnalysis}. */
export interface TimeFrequencyOptions extends BandAndWindow, RepairOptions, RunOptions {}

/**
 * The method of Zulfiqar and Liaquat (2018) for a band and a window at once. Its Gramians are indefinite, so it
 * projects on the dominant eigenvectors of their product; nothing is guaranteed. An unstable model is reduced as a
 * whole, with the Gramians of its mirrored dynamics. With a `repair` (the paper's is `positive`) it is a stable
 * balanced truncation instead, which keeps unstable poles.
 */
export function timeFrequencyAnalysis(
  system: StateSpace,
  options: TimeFrequencyOptions = {},
): DominantAnalysis {
  const limits = limitsOf(system, options, []);
  requireRepair(options);
  if (options.repair) {
    const analysis = repairedAnalysis(system, limits, options.repair, options);
    const eigenvalues = Array.from(analysis.singularValues, (value) => Complex.of(value ** 2));
    return { ...analysis, eigenvalues, reduce: (target) => ({ ...analysis.reduce(target), eigenvalues }) };
  }
  checkpoint(options, { stage: 'Gramians' });
  const sides = sidesOf(schurRealization(system).system);
  return dominantAnalysis(sides, productDominance(...spectra(sides, limits)));
}

/** Reduction for a band and a window at once; see {@link timeFrequencyAnalysis}. */
export function timeFrequencyTruncation(
  system: StateSpace,
  options: TimeFrequencyOptions & BalancedOptions,
): DominantResult {
  return reduceOnce(timeFrequencyAnalysis, ['band', 'window'], system, options);
}

/**
 * The Gramians of a band, a window or both, in the coordinates given: `S P + P Sᵀ` and its dual, with the band
 * operator S and the window's Gramian P. Those of an unstable model are the ones of its mirrored dynamics, which
 * without a window are still the frequency integrals.
 */
export function timeFrequencyGramians(
  system: StateSpace,
  options: BandAndWindow = {},
): { controllability: DenseMatrix; observability: DenseMatrix } {
  const limits = limitsOf(system, options, []);
  const [controllability, observability] = spectra(
    sidesOf(standardForm(system, { keepCoordinates: true })),
    limits,
  ).map(({ values, vectors }) => symmetrize(timesTranspose(scaleColumns(vectors, values), vectors)));
  return { controllability, observability };
}

/** The eigenpairs of P and of Q, both in the model's numbering of the states. */
function spectra(sides: Sides, limits: Limits): [Spectrum, Spectrum] {
  const { system, poles, verdicts } = schurRealization(sides.input.system);
  const depthOf = (pole: Complex): number => stabilityDepth(pole, system.sampleTime);
  const marginal = poles.find((_, i) => ['marginal', 'undecided'].includes(verdicts[i].side));
  if (marginal) {
    throw new MorError(
      'unstable',
      `The pole ${Complex.format(marginal)} lies on the stability boundary, where the Gramians of a band and a window ` +
        'do not exist. Give a repair, which keeps such poles, or use timeLimitedTruncation.',
    );
  }
  const stable = poles.every((pole) => depthOf(pole) > 0);
  const shared = limitOperators(sides, limits);
  const [P, Q] = [sides.input, sides.output].map((side) => {
    if (stable) return limitedSpectrum(side, limits, shared);
    const input = mirrored(side);
    return limitedSpectrum(input, limits, limitOperators({ input }, limits));
  });
  return [P, { values: Q.values, vectors: reverseRows(Q.vectors) }];
}

/** The side under the feedback of least energy, which mirrors the unstable poles and keeps `|(zI − A)⁻¹ B|`. */
function mirrored({ system, discrete }: Side): Side {
  const { A, B, states, inputs } = system;
  const equation = { A, B, Q: zeros(states, states), R: identity(inputs) };
  const { X, gain } = (discrete ? discreteRiccati : continuousRiccati)(equation);
  const root = cholesky(discrete ? addIdentity(symmetrize(multiply(B.transpose(), X, B)), 1) : equation.R);
  const input = solveTriangular(root, B.transpose(), { lower: true }).transpose();
  return sidesOf({ ...system, A: subtract(A, B.mmul(gain)), B: input }).input;
}
