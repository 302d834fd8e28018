import { MorError } from '../errors.js';
import { requireFinite, requireShape } from '../matrix/checks.js';
import type { DenseMatrix } from '../matrix/dense-matrix.js';
import type { RunOptions } from '../progress.js';
import type { Pencil } from '../sparse/pencil.js';

/** When an iteration on a large pencil stops. Each function states what it measures, and its defaults. */
export interface IterationOptions extends RunOptions {
  readonly tolerance?: number;
  readonly maxIterations?: number;
}

/** Options of the iterations that serve both `E x' = A x` and `E x(k+1) = A x(k)`. */
export interface LowRankOptions extends IterationOptions {
  /** Whether time is discrete. Default false. */
  readonly discrete?: boolean;
}

/** The checked limits of an iteration. */
export function stoppingRule(
  options: IterationOptions,
  defaults: { tolerance: number; maxIterations: number },
): { tolerance: number; maxIterations: number } {
  const { tolerance = defaults.tolerance, maxIterations = defaults.maxIterations } = options;
  if (!(tolerance > 0 && tolerance < 1))
    throw new MorError('invalid-argument', `The tolerance must lie between 0 and 1, but is ${tolerance}.`);
  if (!(Number.isInteger(maxIterations) && maxIterations > 0))
    throw new MorError(
      'invalid-argument',
      `maxIterations must be a whole number from 1, but is ${maxIterations}.`,
    );
  return { tolerance, maxIterations };
}

/** Throws unless the matrix is finite and has a row for each state. */
export function requireStateRows(pencil: Pencil, B: DenseMatrix, name: string): void {
  requireShape(B, pencil.size, B.columns, name);
  requireFinite(B, name);
}
