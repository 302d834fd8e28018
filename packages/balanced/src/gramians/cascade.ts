import {
  add,
  type DenseMatrix,
  frobeniusNorm,
  hstack,
  multiply,
  orthonormalBasis,
  scale,
  scaleRows,
  timesTranspose,
  vstack,
} from '@mor/linalg';
import { rowSquares } from '@mor/linalg/internal';
import { type DenseStateSpace, schurForm, type StateSpace } from '@mor/lti';
import { cascade, gramianFactor } from '@mor/lti/internal';
import type { Source } from './source.js';

/** The Gramian `[Z₁; Z₂] [Z₁; Z₂]ᵀ` of a model G behind a weight V, split between their states. */
export interface CascadeGramian {
  /** Z₁, the factor of the weighted Gramian of Enns (1984). */
  readonly factor: DenseMatrix;
  /** Z₂. */
  readonly weightFactor: DenseMatrix;
  /** The constant term of the Lyapunov equation in A alone that `Z₁ Z₁ᵀ` solves. */
  readonly source: Source;
}

/**
 * The Gramian of `G V`, for stable G and V. An upper quasi-triangular A needs no further Schur form. `inputOf`
 * may replace the input matrix of the cascade, which gives its other Gramians, such as the positive-real one.
 */
export function cascadeGramian(
  system: DenseStateSpace,
  weight: StateSpace,
  inputOf: (joined: DenseStateSpace) => DenseMatrix = ({ B }) => B,
): CascadeGramian {
  const { A, B, states: n, sampleTime } = system;
  const V = schurForm(weight);
  const discrete = sampleTime > 0;
  const joined = { ...cascade(V, system), sampleTime };
  const dynamics = (size: number): DenseMatrix => {
    const scaled = joined.A.clone();
    scaled.setBlock(0, n, scale(B.mmul(V.C), 1 / size));
    return scaled;
  };
  const input = inputOf(joined);
  const direct = input.slice(0, n);
  const solveWith = (size: number): DenseMatrix[] => {
    const Z = gramianFactor(
      dynamics(size),
      vstack(direct, scale(input.slice(n, input.rows), size)),
      discrete,
    );
    return [Z.slice(0, n), scale(Z.slice(n, Z.rows), 1 / size)];
  };

  // The factor is cut at rounding of its largest rows, so neither block may dwarf the other.
  let [factor, weightFactor] = solveWith(1);
  const ratio = frobeniusNorm(factor) / frobeniusNorm(weightFactor);
  if (ratio > 0 && ratio < Infinity && Math.abs(Math.log10(ratio)) > 2)
    [factor, weightFactor] = solveWith(ratio);

  const signal = V.C.mmul(weightFactor);
  const cross = timesTranspose(factor, signal);
  const right = discrete ? add(A.mmul(cross), B.mmul(timesTranspose(signal, signal)), 0.5) : cross;
  return {
    factor,
    weightFactor,
    source: { left: hstack(B, direct), right: hstack(right, scale(direct, 0.5)) },
  };
}

/** The factor of `P₁₁ − share² P₁₂ P₂₂⁺ P₁₂ᵀ`, by projection: nothing is inverted and no Gramian subtracted. */
export function decoupledFactor({ factor, weightFactor }: CascadeGramian, share: number): DenseMatrix {
  if (weightFactor.rows === 0) return factor;
  const lengths = rowSquares(weightFactor).map(Math.sqrt);
  const floor = 1e-14 * Math.max(...lengths);
  const rows = scaleRows(
    weightFactor,
    lengths.map((length) => (length > floor ? 1 / length : 0)),
  );
  const basis = orthonormalBasis(rows.transpose(), 1e-12);
  return add(factor, multiply(factor, basis, basis.transpose()), Math.sqrt(1 - share ** 2) - 1);
}
