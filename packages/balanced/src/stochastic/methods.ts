import {
  add,
  type DenseMatrix,
  identity,
  multiply,
  qr,
  scale,
  solveTriangular,
  subtract,
  timesTranspose,
  transposeTimes,
  vstack,
} from '@mor/linalg';
import type { DenseStateSpace, RunOptions, StateSpace, TimeWindow } from '@mor/lti';
import {
  bilinearToContinuous,
  checkpoint,
  gramianFactor,
  requireTimeDomain,
  squareRootBalancing,
  stableDecomposition,
  windowGramianFactor,
} from '@mor/lti/internal';
import { analyzeBalancing, type BalancedOptions, type BalancedResult } from '../engine/analysis.js';
import { keptPart } from '../engine/kept-poles.js';
import { reduceOnce } from '../engine/reduce-once.js';
import type { FocusedAnalysis } from '../gramians/sides.js';
import { limitsOf } from '../limited/gramians.js';
import { outerInverse, withInvertibleFeedthrough } from './spectral-factor.js';

/** Options of {@link stochasticAnalysis}. */
export interface StochasticOptions extends RunOptions {
  /** Limits both Gramians to a time window. Continuous time only. Default: all time. */
  readonly window?: TimeWindow;
  /** A singular D counts as this times the identity; the result has the true D. Default: 1e-4. */
  readonly regularization?: number;
}

/** The result of a stochastic truncation. Its `errorBound`, an absolute one, is `null`. */
export interface StochasticResult extends BalancedResult {
  /**
   * `Π (1 + σ) / (1 − σ) − 1` over the discarded values, which bounds `‖G⁻¹ (G − Gr)‖∞` (Green, 1988). It is `null`
   * with a window, a regularised D or unstable poles, or if a discarded value is 1.
   */
  readonly relativeErrorBound: number | null;
  /** The multiple of the identity that stood for D, or 0. The result depends strongly on it. */
  readonly regularization: number;
}

/**
 * Balanced stochastic truncation (Desai and Pal, 1984), once for all orders: it makes the relative error
 * `G⁻¹ (G − Gr)` of a square model small. Without a window the result is stable, and each unstable zero has a singular
 * value of 1. Unstable poles are split off and kept. A discrete model is taken through its bilinear image, whose D is G(−1).
 */
export function stochasticAnalysis(
  system: StateSpace,
  options: StochasticOptions = {},
): FocusedAnalysis<StochasticResult> {
  const { window } = limitsOf(system, { window: options.window }, []);
  if (window) requireTimeDomain(system, 'continuous', 'Stochastic truncation in a window');
  checkpoint(options, { stage: 'Schur form' });
  const { stable, unstable } = stableDecomposition(system);
  const discrete = system.sampleTime > 0;
  const continuous = discrete ? bilinearToContinuous(stable.system, 1) : stable.system;
  const { system: regular, regularization } = withInvertibleFeedthrough(continuous, options.regularization);

  checkpoint(options, { stage: 'Gramians' });
  const phase = phaseGramian(regular);
  const { A, B } = regular;
  const kept = keptPart(unstable);
  if (regularization > 0)
    kept.warnings.push(
      `${discrete ? 'G(−1)' : 'D'} is singular, so the error is relative to the model with ${regularization} · I in its place.`,
    );
  const analysis = analyzeBalancing(stable.system, {
    ...kept,
    keepsStability: !window,
    balancing: squareRootBalancing({
      controllability: windowGramianFactor(A, B, window ?? [0, Infinity], false),
      observability: window
        ? windowGramianFactor(A.transpose(), phase.output.transpose(), window, false)
        : phase.factor,
    }),
  });

  const bounded = !window && regularization === 0 && analysis.keptStates === 0;
  return {
    ...analysis,
    reduce(target) {
      const result = analysis.reduce(target);
      const discarded = analysis.singularValues.subarray(result.model.states);
      const applies = bounded && result.stable && !(discarded[0] > 1 - 1e-8);
      const logarithm = discarded.reduce((sum, value) => sum + 2 * Math.atanh(value), 0);
      return { ...result, relativeErrorBound: applies ? Math.expm1(logarithm) : null, regularization };
    },
  };
}

/** Reduction for a small relative error; see {@link stochasticAnalysis}. */
export function stochasticTruncation(
  system: StateSpace,
  options: StochasticOptions & BalancedOptions,
): StochasticResult {
  return reduceOnce(stochasticAnalysis, ['window'], system, options);
}

/**
 * The observability Gramian X of the spectral factor of `G G*`, and that factor's output matrix. The outer factor
 * of G turns the Riccati equation for X into two Lyapunov equations, which survive a D near zero.
 */
function phaseGramian(system: DenseStateSpace): { factor: DenseMatrix; output: DenseMatrix } {
  const { A, C, D } = system;
  const W = outerInverse(system);
  const outerInput = scale(W.B.mmul(D), -1);
  const Z = gramianFactor(A, outerInput, false);
  const L = gramianFactor(W.A.transpose(), W.C.transpose(), false);
  // X = L (I + Lᵀ Z Zᵀ L)⁻¹ Lᵀ
  const { R } = qr(vstack(transposeTimes(Z, L), identity(L.columns)));
  const factor = solveTriangular(R, L.transpose(), { transposed: true }).transpose();
  const input = add(Z.mmul(C.mmul(Z).transpose()), timesTranspose(outerInput, D));
  return { factor, output: W.D.mmul(subtract(C, multiply(input.transpose(), factor, factor.transpose()))) };
}
