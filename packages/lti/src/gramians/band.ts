import {
  addIdentity,
  complexLogm,
  ComplexMatrix,
  complexSolve,
  compressFactor,
  type DenseMatrix,
  frobeniusNorm,
  hstack,
  identity,
  maxNorm,
  resolventProducts,
  scale,
  schur,
  transposeTimes,
  zeros,
} from '@mor/linalg';
import { axisPoint, axisPoles } from '../schur/boundary.js';
import { integrateBand } from './quadrature.js';

/** A band and a window, as `normalizedBand` and `normalizedWindow` give them. */
export interface Limits {
  readonly band?: readonly [number, number];
  readonly window?: readonly [number, number];
}

/**
 * The real matrix F with which the band's Gramian solves the Lyapunov or Stein equation for `F B Bᵀ + B Bᵀ Fᵀ`:
 * `F = (1/π) Im log((jω₂I − A)(jω₁I − A)⁻¹)`, and in discrete time the same for the bilinear image of A and of
 * the band. The logarithm of the ratio is right for unstable A too; no pole may lie in the band.
 */
export function bandOperator(
  A: DenseMatrix,
  [low, high]: readonly [number, number],
  discrete: boolean,
): DenseMatrix {
  // A positive factor on either edge does not change the imaginary part.
  const edge = (frequency: number): ComplexMatrix => {
    if (discrete) {
      const cosine = frequency === Math.PI ? 0 : Math.cos(frequency / 2);
      return new ComplexMatrix(
        scale(addIdentity(A, -1), -cosine),
        scale(addIdentity(A, 1), Math.sin(frequency / 2)),
      );
    }
    const unit = identity(A.rows);
    return frequency < Infinity
      ? new ComplexMatrix(scale(A, -1), scale(unit, frequency))
      : new ComplexMatrix(zeros(A.rows, A.rows), scale(unit, low + maxNorm(A)));
  };
  return scale(complexLogm(complexSolve(edge(low), edge(high))).im, 1 / Math.PI);
}

/**
 * Z with `Z Zᵀ = (1/π) Re ∫ X Xᴴ dω` over a normalised band, `X = (jωI − A)⁻¹ B`, straight from the quadrature
 * samples: its small singular values keep the digits that a Lyapunov solution loses.
 */
export function bandGramianFactor(
  A: DenseMatrix,
  B: DenseMatrix,
  band: readonly [number, number],
  discrete: boolean,
): DenseMatrix {
  const { T, U, eigenvalues } = schur(A);
  const [input, unit] = [transposeTimes(U, B), identity(A.rows)];
  const samples = new Map<number, DenseMatrix>();
  const energy = (frequencies: number[]): number[] =>
    resolventProducts(
      T,
      input,
      unit,
      frequencies.map((frequency) => axisPoint(frequency, discrete)),
    ).map(({ re, im }, k) => {
      const sample = hstack(re, im);
      samples.set(frequencies[k], sample);
      return frobeniusNorm(sample) ** 2;
    });
  const { nodes, weights } = integrateBand(energy, axisPoles(eigenvalues, discrete), band);
  let Z = zeros(A.rows, 0);
  for (let first = 0; first < nodes.length; first += 512) {
    const batch = nodes
      .slice(first, first + 512)
      .map((node, k) => scale(samples.get(node) ?? Z, Math.sqrt(weights[first + k] / Math.PI)));
    Z = compressFactor(hstack(Z, ...batch), Number.EPSILON);
  }
  return U.mmul(Z);
}
