import { MorError } from '../errors.js';

import type { DenseMatrix } from '../matrix/dense-matrix.js';
import type { Pencil } from '../sparse/pencil.js';

import { AdiEquation } from './adi/equation.js';
import { type AdiOutcome, requireConverged, runAdi } from './adi/iteration.js';
import { balancePencil } from './balance.js';
import { spectralScale } from './krylov/subspace.js';
import { type LowRankOptions, requireStateRows } from './options.js';
import { complement, deflateUnstable } from './stability/deflation.js';
import { positive, type SignedFactor } from './tall.js';

const HARMLESS_IMBALANCE = 10;

/** X ≈ Z Zᵀ for Z = `factor`. */
export interface LowRankFactor {
  readonly factor: DenseMatrix;
  /** The 2-norm of the residual relative to that of the right-hand side. */
  readonly residual: number;
  readonly iterations: number;
}

/** Options of {@link lowRankLyapunov}. */
export interface LowRankLyapunovOptions extends LowRankOptions {
  /** The diagonal of J: 1 or −1 for each column of B. By default all are 1. */
  readonly signs?: readonly number[];
}

/**
 * Solves `A X Eᵀ + E X Aᵀ + B J Bᵀ = 0`, or `A X Aᵀ − E X Eᵀ + B J Bᵀ = 0` if `discrete`, as
 * X ≈ Z diag(signs) Zᵀ by low-rank ADI with its own shifts. The pencil must be stable and E regular.
 * The defaults are a relative residual of 1e-12 and at most 1000 steps.
 *
 * @throws `unstable` or `no-convergence`, with the residual reached.
 */
export function lowRankLyapunov(
  pencil: Pencil,
  B: DenseMatrix,
  options: LowRankLyapunovOptions = {},
): LowRankFactor & SignedFactor {
  requireStateRows(pencil, B, 'B');
  const { signs = positive(B).signs, discrete = false } = options;
  if (signs.length !== B.columns || signs.some((sign) => Math.abs(sign) !== 1))
    throw new MorError(
      'invalid-argument',
      `signs must hold 1 or −1 for each of the ${B.columns} columns of B.`,
    );
  const equation = new AdiEquation(pencil, { factor: B, signs }, discrete);
  const outcome = runAdi(pencil, [equation], 'low-rank ADI', options);
  requireConverged(outcome);
  return { ...equation.finish(), residual: outcome.residual, iterations: outcome.iterations };
}

/** Options of {@link lowRankGramians}. */
export interface LowRankGramiansOptions extends LowRankOptions {
  /** Split off up to 48 eigenvalues on or beyond the boundary, and give the Gramians of the rest. Default: false. */
  readonly deflate?: boolean;
}

/** The result of {@link lowRankGramians}. */
export interface LowRankGramians {
  readonly controllability: LowRankFactor;
  readonly observability: LowRankFactor;
  /**
   * With `deflate`: the right and left invariant subspaces of E⁻¹A that were split off, with `WᵀV = I`, and how far
   * rounding may have changed `WᵀE⁻¹AV`. They may hold some stable eigenvalues too.
   */
  readonly deflated?: { readonly V: DenseMatrix; readonly W: DenseMatrix; readonly margin: number };
}

/**
 * Factors of both Gramians of the standard form (E⁻¹A, E⁻¹B, C), from one set of factorisations: the
 * Hankel singular values are those of `observability.factorᵀ controllability.factor`. Badly scaled states
 * are rescaled inside, and the residuals are then those of the scaled model. Where the two Gramians still lie in
 * different states, the iteration goes on below the tolerance to make up for it. Otherwise as
 * {@link lowRankLyapunov}.
 */
export function lowRankGramians(
  pencil: Pencil,
  B: DenseMatrix,
  C: DenseMatrix,
  options: LowRankGramiansOptions = {},
): LowRankGramians {
  const { discrete = false, deflate = false } = options;
  const start = (thorough: boolean) => {
    const model = balancePencil(pencil, B, C, { thorough });
    const [side, dualSide] = [model.pencil, model.pencil.transposed];
    const split = deflate ? deflateUnstable(side, options) : undefined;
    const input = new AdiEquation(side, positive(model.B), discrete, split && complement(side, split));
    const dualRestriction = split && complement(dualSide, { V: split.W, W: split.V });
    const output = new AdiEquation(dualSide, positive(model.dualB), discrete, dualRestriction);
    const run = (tolerance?: number): AdiOutcome =>
      runAdi(model.pencil, [input, output], 'Gramians by low-rank ADI', { ...options, tolerance });
    return { model, split, input, output, run, first: run(options.tolerance) };
  };
  const quick = start(false);
  const { model, split, input, output, run, first } =
    quick.first.surged && !pencil.symmetric ? start(true) : quick;
  requireConverged(first);
  const excess = imbalance(input.diagonal, output.diagonal) / HARMLESS_IMBALANCE;
  const further = excess > 1 ? run(Math.max(first.tolerance / excess ** 2, 1e-100)) : undefined;
  if (further) requireConverged(further);
  const iterations = first.iterations + (further?.iterations ?? 0);
  return {
    controllability: { factor: input.finish(model.toStates).factor, residual: input.residual, iterations },
    observability: {
      factor: output.finish(model.toDualStates).factor,
      residual: output.residual,
      iterations,
    },
    deflated: split && {
      V: model.toStates(split.V),
      W: model.toDualStates(split.W),
      margin: 100 * Number.EPSILON * spectralScale(model.pencil),
    },
  };
}

/**
 * How much larger √(trace P · trace Q) is than in the best diagonal coordinates. A small residual can hide
 * states that are weak in one Gramian and strong in the other; its effect grows with the square of this.
 */
function imbalance(P: Float64Array, Q: Float64Array): number {
  const length = (diagonal: Float64Array): number =>
    Math.sqrt(diagonal.reduce((sum, entry) => sum + entry, 0));
  const least = P.reduce((sum, entry, i) => sum + Math.sqrt(entry) * Math.sqrt(Q[i]), 0);
  return least > 0 ? (length(P) * length(Q)) / least : 1;
}
