import { type DenseMatrix, hstack, MorError, scale } from '@mor/linalg';
import { type Focus, poles, type StateSpace } from '@mor/lti';
import {
  axisPoles,
  bandGramianFactor,
  bandOperator,
  bandPanels,
  type Limits,
  normalizedBand,
  normalizedWindow,
  requireStateSpace,
  transition,
  windowGramianFactor,
} from '@mor/lti/internal';
import type { Side, Sides } from '../gramians/sides.js';
import { absoluteFactor, type Source, sourceSpectrum, type Spectrum } from '../gramians/source.js';

/** The band and window of the options, checked and in the units of the poles. `needed` must be present. */
export function limitsOf(
  system: StateSpace,
  options: Focus | undefined,
  needed: readonly ('band' | 'window')[],
): Limits {
  requireStateSpace(system);
  const { band, window } = options ?? {};
  for (const name of needed) {
    if (options?.[name] !== undefined) continue;
    const unit = name === 'band' ? 'rad/s' : 'seconds';
    throw new MorError(
      'invalid-argument',
      `This method needs a ${name} in ${unit}, such as { ${name}: [0, 10] }.`,
    );
  }
  return {
    band: band === undefined ? undefined : normalizedBand(band, system.sampleTime),
    window: window === undefined ? undefined : normalizedWindow(window, system.sampleTime),
  };
}

/** A band and a window as functions of A, each computed once for both sides. */
export interface LimitOperators {
  /** `S X`, with the band operator S; without a band, S = I / 2. */
  filter(side: Side, X: DenseMatrix): DenseMatrix;
  /** `E X` for the transition matrices E to the start of the window and, if it is finite, to its end. */
  advance(side: Side, X: DenseMatrix): DenseMatrix[];
}

/** The operators of the limits. They are computed on first use. */
export function limitOperators(
  { input }: Pick<Sides, 'input'>,
  { band, window = [0, Infinity] }: Limits,
): LimitOperators {
  const { system, discrete } = input;
  let S: DenseMatrix | undefined;
  const transitions = new Map<number, DenseMatrix>();
  return {
    filter: (side, X) =>
      band ? side.orient((S ??= bandOperator(system.A, band, discrete))).mmul(X) : scale(X, 0.5),
    advance: (side, X) =>
      window.filter(Number.isFinite).map((time) => {
        if (time === 0) return X;
        const E = transitions.get(time) ?? transition(system.A, time, discrete);
        transitions.set(time, E);
        return side.orient(E).mmul(X);
      }),
  };
}

/** The source of the limited Gramian: `E (S B Bᵀ + B Bᵀ Sᵀ) Eᵀ` at the start of the window, less the same at its end. */
export function limitedSourceOf(side: Side, { filter, advance }: LimitOperators): Source {
  const { B } = side.system;
  const filtered = advance(side, filter(side, B)).map((X, end) => (end ? scale(X, -1) : X));
  return { left: hstack(...advance(side, B)), right: hstack(...filtered) };
}

/** The eigenpairs of `S P + P Sᵀ`, where P is the Gramian of the window. With both limits it is indefinite. */
export function limitedSpectrum(
  side: Side,
  { window = [0, Infinity] }: Limits,
  { filter }: LimitOperators,
): Spectrum {
  const Z = windowGramianFactor(side.system.A, side.system.B, window, side.discrete);
  return sourceSpectrum({ left: Z, right: filter(side, Z) }, 2 * Number.EPSILON);
}

/**
 * The factor of a band's Gramian. Quadrature keeps the small singular values, but each resonance in the band
 * costs it panels; with many of them the band operator is cheaper.
 */
export function bandFactors(sides: Sides, band: readonly [number, number]): (side: Side) => DenseMatrix {
  const { system, discrete } = sides.input;
  const panels = band[1] < Infinity ? bandPanels(axisPoles(poles(system), discrete), band).length : Infinity;
  if (panels * (system.inputs + system.outputs) <= 100 + system.states / 8)
    return (side) => bandGramianFactor(side.system.A, side.system.B, band, discrete);

  const operators = limitOperators(sides, { band });
  return (side) => {
    const { values, vectors } = limitedSpectrum(side, { band }, operators);
    return absoluteFactor({ vectors, values: values.map((value) => Math.max(value, 0)) });
  };
}
