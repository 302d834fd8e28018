import {
  add,
  Complex,
  type DenseMatrix,
  diagonal,
  discreteSylvester,
  eigen,
  innerProduct,
  MorError,
  multiply,
  scale,
  singularValues,
  spectralNorm as norm,
  subtract,
  symmetricEigenvalues,
  symmetrize,
  timesTranspose,
  transposeTimes,
} from '@mor/linalg';
import { type DenseStateSpace, modelError, type StateSpace, stateSpace, type TimeWindow } from '@mor/lti';
import {
  requireOrder,
  requireStable,
  requireTimeDomain,
  sampledMaximum,
  transition,
} from '@mor/lti/internal';
import { leastHermitianEigenvalue } from '../gramians/hermitian.js';
import { limitsOf } from './gramians.js';
import { timeLimitedAnalysis } from './methods.js';

/** `‖A^k‖ ≤ factor · rate^k`. */
export interface PowerBound {
  readonly factor: number;
  readonly rate: number;
}

/** A bound on ε² from the decay of the powers of A and of the reduced A. */
export interface DecayBound {
  readonly full: PowerBound;
  readonly reduced: PowerBound;
  /** `null` unless both rates are below 1. */
  readonly value: number | null;
}

/** What the balanced realisation says about a discrete time-limited truncation. */
export interface TimeLimitedDiagnostics {
  /** The whole balanced realisation, whose leading states are the reduced model. */
  readonly balanced: DenseStateSpace;
  /** ε in `max ‖y − yr‖ ≤ ε √(Σ ‖u‖²)` over the window: the H2 error there. */
  readonly outputBound: number;
  /** The three terms whose sum is ε². Over an endless window `horizon` is 0 and `discarded` bounds the sum. */
  readonly terms: { readonly discarded: number; readonly gramianGap: number; readonly horizon: number };
  /** The least eigenvalue of `Σ₁ − A₁₁ Σ₁ A₁₁ᵀ`. If it is positive the reduced model is stable; the converse is false. */
  readonly stabilityMargin: number;
  /** Loose bounds on ε²: for any model, from the eigenvalues, and from the numerical range. */
  readonly bounds: {
    readonly general: number;
    readonly spectral: DecayBound;
    readonly numericalRange: DecayBound;
  };
}

/**
 * The error identity, bounds and stability certificate of Pontes Duff and Kürschner (2019), with their Theorem 3.2
 * corrected. It needs a discrete model whose Gramians over the window `[0, end]` are positive definite.
 */
export function timeLimitedDiagnostics(
  system: StateSpace,
  options: { readonly window: TimeWindow; readonly order: number },
): TimeLimitedDiagnostics {
  const { balanced, sigma, steps } = balanceWholly(system, options);
  const { A, B, C, D, states: n, inputs: m, outputs: p, sampleTime } = balanced;
  const r = options.order;
  const [A11, A12, lastColumns] = [A.slice(0, r, 0, r), A.slice(0, r, r, n), A.sliceColumns(r)];
  const [B1, C1, C2] = [B.slice(0, r), C.sliceColumns(0, r), C.sliceColumns(r)];
  const [S1, S2] = [diagonal(sigma.subarray(0, r)), diagonal(sigma.subarray(r))];
  const power = transition(A, steps, true);
  const [F, G1, Gr] = [
    power.mmul(B),
    C.mmul(power.sliceColumns(0, r)),
    C1.mmul(transition(A11, steps, true)),
  ];
  const F1 = F.slice(0, r);
  const Z = powerSum(A.transpose(), transposeTimes(C, C1), A11, steps);
  const gap = subtract(powerSum(A11, timesTranspose(B1, B1), A11.transpose(), steps), S1);

  const next = sigma[r] ?? 0;
  const leading = (normZ: number): number =>
    next * (p * norm(C2) ** 2 + 2 * r * normZ * norm(A12) * norm(lastColumns));
  const decayBound = (powerBound: (matrix: DenseMatrix) => PowerBound): DecayBound => {
    const [full, reduced] = [powerBound(A), powerBound(A11)];
    if (!(Math.max(full.rate, reduced.rate) < 1 && full.factor * reduced.factor < Infinity))
      return { full, reduced, value: null };
    const [left, leftReduced] = [full, reduced].map(({ factor, rate }) => factor * rate ** steps);
    const outputs = norm(C) * norm(C1);
    const normZ =
      (full.factor * reduced.factor * (1 + left * leftReduced) * outputs) / (1 - full.rate * reduced.rate);
    const normGap =
      (reduced.factor ** 2 / (1 - reduced.rate ** 2)) *
      ((left * norm(B)) ** 2 + (leftReduced * norm(B1)) ** 2);
    const horizon = 2 * p * sigma[0] * left * leftReduced * outputs + 2 * m * normZ * (left * norm(B)) ** 2;
    return { full, reduced, value: leading(normZ) + p * norm(C1) ** 2 * normGap + horizon };
  };

  const model = stateSpace({ A: A11, B: B1, C: C1, D, sampleTime });
  return {
    balanced,
    outputBound: modelError(system, model, { norm: 'h2', window: options.window }).absolute,
    terms: {
      discarded:
        innerProduct(C2.mmul(S2), C2) + 2 * innerProduct(multiply(lastColumns, S2, A12.transpose()), Z),
      gramianGap: innerProduct(C1.mmul(gap), C1),
      horizon: 2 * innerProduct(G1.mmul(S1), Gr) - 2 * innerProduct(timesTranspose(F, F1), Z),
    },
    stabilityMargin: symmetricEigenvalues(symmetrize(subtract(S1, multiply(A11, S1, A11.transpose()))))[0],
    bounds: {
      general:
        leading(norm(Z)) +
        p * norm(C1) ** 2 * norm(gap) +
        2 * p * sigma[0] * norm(G1) * norm(Gr) +
        2 * m * norm(Z) * norm(F1) * norm(F),
      spectral: decayBound(spectralDecay),
      numericalRange: decayBound(numericalRangeDecay),
    },
  };
}

function balanceWholly(
  system: StateSpace,
  options: { readonly window: TimeWindow; readonly order: number },
): { balanced: DenseStateSpace; sigma: Float64Array; steps: number } {
  requireTimeDomain(system, 'discrete', 'timeLimitedDiagnostics');
  const { window: [first, steps] = [0, Infinity] } = limitsOf(system, options, ['window']);
  requireOrder(options.order, system.states);
  if (first > 0)
    throw new MorError(
      'unsupported',
      `The diagnostics need a window that starts at 0, not at ${options.window[0]}.`,
    );
  if (steps === Infinity) requireStable(system, 'A model in an endless window', 'Give the window an end.');
  const analysis = timeLimitedAnalysis(system, { window: options.window });
  if (analysis.rank < system.states) {
    throw new MorError(
      'not-positive-definite',
      `The diagnostics need all ${system.states} states balanced, but the Gramians of this window have rank ` +
        `${analysis.rank}. For the output bound alone, measure the H2 error in the window with modelError.`,
    );
  }
  return { balanced: analysis.reduce({ order: system.states }).model, sigma: analysis.singularValues, steps };
}

/** `Σ left^k X right^k` over `k < steps`, by doubling. */
function powerSum(left: DenseMatrix, X: DenseMatrix, right: DenseMatrix, steps: number): DenseMatrix {
  if (steps === Infinity) return discreteSylvester(left, right, X);
  if (steps === 1) return X;
  if (steps % 2 === 1) return add(X, multiply(left, powerSum(left, X, right, steps - 1), right));
  return powerSum(left.mmul(left), add(X, multiply(left, X, right)), right.mmul(right), steps / 2);
}

/** The spectral radius, and the condition number of the eigenvectors, which have unit length. */
function spectralDecay(A: DenseMatrix): PowerBound {
  const { values, vectors } = eigen(A);
  const sizes = singularValues(vectors);
  return { factor: sizes[0] / sizes[sizes.length - 1], rate: Math.max(...values.map(Complex.abs)) };
}

/** The numerical radius, with the constant of Crouzeix and Palencia. */
function numericalRangeDecay(A: DenseMatrix): PowerBound {
  const support = (angle: number): number =>
    -leastHermitianEigenvalue({ re: scale(A, -Math.cos(angle)), im: scale(A, -Math.sin(angle)) });
  const angles = Array.from({ length: 65 }, (_, k) => (Math.PI * k) / 64);
  return { factor: 1 + Math.SQRT2, rate: sampledMaximum(support, angles).value };
}
