import {
  add,
  DenseMatrix,
  discreteSylvester,
  frobeniusNorm,
  identity,
  type MatrixLike,
  MorError,
  multiply,
  sylvester,
  zeros,
} from '@mor/linalg';
import { requireFinite, requireShape } from '@mor/linalg/internal';
import type { BoundaryOptions, RunOptions, StateSpace } from '@mor/lti';
import type { BalancedOptions } from '../engine/analysis.js';
import { reduceOnce } from '../engine/reduce-once.js';
import { reverseRows, stableSides } from '../gramians/sides.js';
import { crossDominance, type DominantAnalysis, dominantAnalysis, type DominantResult } from './dominant.js';
import { limitOperators, limitsOf } from './gramians.js';
import type { BandAndWindow } from './time-frequency.js';

/** Options of {@link crossGramianAnalysis}. */
export interface CrossGramianOptions extends BandAndWindow, BoundaryOptions, RunOptions {
  /**
   * The inputs x outputs matrix U of `B U C`. The default, the identity, suits single-channel and symmetric models.
   * `sum` adds up all inputs and all outputs; it suits any model, but is blind to what cancels in those sums.
   */
  readonly pairing?: MatrixLike | 'sum';
}

/**
 * Projects on the dominant eigenvectors of the cross Gramian of a band (Aldhaheri), a window (Jazlan et al.,
 * 2015) or both (Zulfiqar and Liaquat, 2018). For a symmetric model that equals balancing the two Gramians of those
 * limits, from one equation. Nothing is guaranteed. Unstable poles are split off and kept.
 */
export function crossGramianAnalysis(
  system: StateSpace,
  options: CrossGramianOptions = {},
): DominantAnalysis {
  const limits = limitsOf(system, options, []);
  const U = pairingOf(system, options.pairing);
  const sides = stableSides(system, options, false);
  const { input, output } = sides;
  const { A, B } = input.system;
  const [b, c] = [B.mmul(U), output.system.B];
  const terms = frobeniusNorm(B) * frobeniusNorm(U) * frobeniusNorm(c);
  if (frobeniusNorm(b.mmul(c.transpose())) < 1e-13 * terms) {
    throw new MorError(
      'no-solution',
      'The cross Gramian is zero: the channels cancel under this pairing. Give another, or use timeFrequencyTruncation.',
    );
  }

  const { filter, advance } = limitOperators(sides, limits);
  let source = zeros(A.rows, A.rows);
  for (const [left, right] of [
    [filter(input, b), c],
    [b, filter(output, c)],
  ]) {
    const rights = advance(output, right);
    advance(input, left).forEach((column, end) => {
      source = add(source, multiply(column, reverseRows(rights[end]).transpose()), end ? -1 : 1);
    });
  }
  return dominantAnalysis(
    sides,
    crossDominance((input.discrete ? discreteSylvester : sylvester)(A, A, source)),
  );
}

/** Reduction by a limited cross Gramian; see {@link crossGramianAnalysis}. */
export function crossGramianTruncation(
  system: StateSpace,
  options: CrossGramianOptions & BalancedOptions,
): DominantResult {
  return reduceOnce(crossGramianAnalysis, ['band', 'window'], system, options);
}

function pairingOf({ inputs, outputs }: StateSpace, pairing: CrossGramianOptions['pairing']): DenseMatrix {
  if (pairing === 'sum') return DenseMatrix.generate(inputs, outputs, () => 1);
  if (pairing === undefined && inputs !== outputs) {
    throw new MorError(
      'dimension-mismatch',
      `A cross Gramian needs as many inputs as outputs, but the model has ${inputs} and ${outputs}. ` +
        `Give a ${inputs} x ${outputs} pairing, or pairing: 'sum'.`,
    );
  }
  const U = pairing === undefined ? identity(inputs) : DenseMatrix.from(pairing, 'The pairing');
  requireShape(U, inputs, outputs, 'The pairing');
  requireFinite(U, 'The pairing');
  return U;
}
