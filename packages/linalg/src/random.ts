import { DenseMatrix } from './matrix/dense-matrix.js';

/** A reproducible stream of random numbers. */
export interface Random {
  /** Uniform on (0, 1). */
  uniform(): number;
  /** Standard normal. */
  normal(): number;
  /** A matrix of independent standard normal entries. */
  matrix(rows: number, columns: number): DenseMatrix;
}

/** The stream for an integer seed. For starts and tests, not for cryptography. */
export function seededRandom(seed: number): Random {
  let state = seed | 0;
  // A Weyl sequence through a 32-bit avalanche mixer.
  const uniform = (): number => {
    state = (state + 0x9e3779b9) | 0;
    let bits = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    bits = Math.imul(bits ^ (bits >>> 15), 0x735a2d97);
    return (((bits ^ (bits >>> 15)) >>> 0) + 0.5) / 2 ** 32;
  };
  const normal = (): number => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
  return { uniform, normal, matrix: (rows, columns) => DenseMatrix.generate(rows, columns, normal) };
}
