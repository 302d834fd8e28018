import {
  compressFactor,
  type DenseMatrix,
  hstack,
  lyapunov,
  MorError,
  multiply,
  qr,
  scale,
  stein,
  symmetricEigen,
  symmetrize,
} from '@mor/linalg';
import type { Focus, StateSpace } from '@mor/lti';
import {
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
import {
  absoluteFactor,
  type Source,
  sourceMatrix,
  sourceSpectrum,
  type Spectrum,
} from '../gramians/source.js';
import { bandProduct, polesFromAxis } from './band-product.js';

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
  /** `S X`, with the band operator S of a stable side; without a band, S = I / 2. */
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
    filter(side, X) {
      if (!band) return scale(X, 0.5);
      if (16 * X.columns <= X.rows) return bandProduct(side.system.A, X, band, discrete);
      return side.orient((S ??= bandOperator(system.A, band, discrete))).mmul(X);
    },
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
 * costs it panels. With many of them the Lyapunov equation is cheaper, and the values fall too slowly to suffer.
 */
export function bandFactors(sides: Sides, band: readonly [number, number]): (side: Side) => DenseMatrix {
  const { system, discrete } = sides.input;
  const panels = band[1] < Infinity ? bandPanels(polesFromAxis(system.A, discrete), band).length : Infinity;
  // Small models afford many panels.
  if (panels * Math.max(system.inputs, system.outputs) <= Math.max(20, 6000 / system.states))
    return (side) => bandGramianFactor(side.system.A, side.system.B, band, discrete);

  const operators = limitOperators(sides, { band });
  return (side) =>
    positiveFactor(
      (discrete ? stein : lyapunov)(side.system.A, sourceMatrix(limitedSourceOf(side, operators))),
    );
}

/** The factor of a Gramian without its negative rounding. Its range is found first, which shrinks the eigenproblem. */
function positiveFactor(gramian: DenseMatrix): DenseMatrix {
  const range = qr(compressFactor(gramian, 16 * Number.EPSILON)).q();
  const { values, vectors } = symmetricEigen(symmetrize(multiply(range.transpose(), gramian, range)));
  const first = values.filter((value) => value <= 0).length;
  return absoluteFactor({
    values: [...values.subarray(first)],
    vectors: range.mmul(vectors.sliceColumns(first)),
  });
}
