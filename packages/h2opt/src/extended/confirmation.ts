// The kernels of these models are products of resolvents. A form of a model is confirmed by building them at its
// resonances twice: from the form, and from refined solves on the matrices as given.
import {
  Complex,
  type DenseMatrix,
  frobeniusNorm,
  hstack,
  identity,
  MorError,
  resolventProducts,
  scale,
  subtract,
  zeros,
} from '@mor/linalg';
import { type DirectSolver, refinedSolve, unlessBreakdown } from '@mor/linalg/internal';
import type { DenseStateSpace, MeasuredNorm, ModelError, StateSpace } from '@mor/lti';
import { AGREEMENT, axisPoles, chooseProbes, pencilSolver } from '@mor/lti/internal';
import { polesOf } from '../engine/poles.js';
import type { Limit } from '../focus/limit.js';

/** Samples of `(sE − A)⁻¹ B`, or of `(sE − A)⁻ᵀ Cᵀ`, as the columns of a rough factor of that Gramian. */
export type Samples = (side: 'input' | 'output') => DenseMatrix;

/** The leading kernels of a model, in the functions that the samples stand for. */
export type Kernels<Model> = (model: Model, samples: Samples) => DenseMatrix[];

/** How a form compares with the given model, in about the H2 norm. */
export interface Comparison {
  /** Where a solve fails, it is the whole size. */
  readonly discrepancy: number;
  readonly size: number;
}

/** A window is probed where a product of two resolvents has been damped by a factor of e up to its end. */
const DAMPING = 0.5;

/** The Frobenius norm of some kernels together. */
export function length(parts: readonly DenseMatrix[]): number {
  return Math.hypot(...parts.map(frobeniusNorm));
}

/** The same of the differences of two lists of kernels. */
export function lengthBetween(first: readonly DenseMatrix[], second: readonly DenseMatrix[]): number {
  return length(first.map((kernel, k) => subtract(kernel, second[k])));
}

/** Compares a model in Schur form with the model that it stands for, at the frequencies that decide its norm. */
export function compareForm<Model extends StateSpace>(
  given: Model,
  form: Model & DenseStateSpace,
  kernels: Kernels<Model>,
  limit?: Limit,
): Comparison {
  if (form.states === 0) return { discrepancy: 0, size: 0 };
  // Up to a time T the response is decided on a line Re s = α beyond every pole, to a factor of e^{αT}.
  const end = limit?.kind === 'window' ? limit.interval[1] : Infinity;
  const decay = end < Infinity ? DAMPING / end + Math.max(0, ...polesOf(form).map(({ re }) => re)) : 0;
  const amplification = end < Infinity ? Math.exp(decay * end) : 1;
  const poles = axisPoles(polesOf(form), false).map(({ re, im }) => Complex.of(re - decay, im));
  const band = limit?.kind === 'band' ? limit.interval : ([0, Infinity] as const);

  const solver = pencilSolver(given);
  const [fromForm, fromGiven] = [formSolve(form), directSolve(given, solver)];
  // A resonance of height h and half-width w holds the energy h² w.
  const sampled =
    (solve: Solve, probes: readonly { frequency: number; width: number }[]): Samples =>
    (side) =>
      hstack(
        ...probes.flatMap(({ frequency, width }) =>
          solve(Complex.of(decay, frequency), side).map((plane) =>
            scale(plane, amplification * Math.sqrt(width)),
          ),
        ),
      );
  const gains = (frequencies: readonly number[]): number[] =>
    frequencies.map((frequency) => length(kernels(form, sampled(fromForm, [{ frequency, width: 1 }]))));
  const compare = (): Comparison => {
    const probes = chooseProbes({ poles, marginal: [] }, band, gains, solver.cost(given.inputs));
    const found = kernels(form, sampled(fromForm, probes));
    const truth = unlessBreakdown(() => kernels(given, sampled(fromGiven, probes)));
    return { discrepancy: truth ? lengthBetween(found, truth) : length(found), size: length(truth ?? found) };
  };
  return unlessBreakdown(compare) ?? { discrepancy: Infinity, size: 0 };
}

/** A norm, which is exact if its form is and direct solves agree. */
export function confirmedNorm(value: number, exact: boolean, { discrepancy }: Comparison): MeasuredNorm {
  return discrepancy <= AGREEMENT.norm * value
    ? { value, exact }
    : { value, exact: false, uncertainty: discrepancy };
}

/** An error, which stays exact if direct solves agree with the forms of both models. */
export function confirmedError(error: ModelError, full: Comparison, reduced: Comparison): ModelError {
  const uncertainty = full.discrepancy + reduced.discrepancy;
  return uncertainty <= AGREEMENT.error * error.absolute ? error : { ...error, exact: false, uncertainty };
}

/** The real and the imaginary part of the state of one side at a point. */
type Solve = (point: Complex, side: Parameters<Samples>[0]) => DenseMatrix[];

function formSolve({ A, B, C, states }: DenseStateSpace): Solve {
  const I = identity(states);
  return (point, side) => {
    const [{ re, im }] =
      side === 'input' ? resolventProducts(A, B, I, [point]) : resolventProducts(A, I, C, [point]);
    return side === 'input' ? [re, im] : [re.transpose(), im.transpose()];
  };
}

function directSolve({ B, C }: StateSpace, solver: DirectSolver): Solve {
  return (point, side) => {
    const transposed = side === 'output';
    const factors = solver.factor([Complex.of(-1), point]);
    const { value, converged } = refinedSolve(factors, transposed ? C.transpose() : B, { transposed });
    if (!converged) throw new MorError('singular', 'The model has a pole at a probe, to working precision.');
    const [re, im = zeros(re.rows, re.columns)] = value;
    return [re, im];
  };
}
