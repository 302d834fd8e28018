import {
  add,
  addIdentity,
  balance,
  blockMatrix,
  Complex,
  type DenseMatrix,
  eigenvalues,
  frobeniusNorm,
  hstack,
  identity,
  lu,
  maxNorm,
  scaleColumns,
  scaleRows,
  seededRandom,
  subtract,
} from '@mor/linalg';
import { nearestPowerOfTwo, rowSquares, unlessBreakdown } from '@mor/linalg/internal';
import type { DenseStateSpace, StateSpace } from '../model/state-space.js';
import { distance } from '../schur/boundary.js';
import { scaleStates } from '../schur/scaling.js';
import { type Quadruple, regularCore, zeroDynamics } from './zero-deflation.js';

/** An eigenvalue below this share of its matrix has lost digits to the larger ones, and is sought again. */
const resolvedShare = 1e-3;

/** One that rounding moves by less than this share has lost too few to matter. */
const settledShare = 1e-11;

/** Each shift settles three decades or more; a zero at the origin would draw them on for ever. */
const shiftLimit = 8;

/** A shift is this multiple of the size of a zero: near it, but unlikely to be one. */
const shiftFactor = 1.37;

/**
 * The finite points where `[A − sE, B; C, D]` loses rank, smallest first. They may lie many decades from the poles
 * and from each other. The model need not be square. If it is not minimal, its hidden modes can be among them.
 */
export function transmissionZeros(system: StateSpace): Complex[] {
  const core = regularCore(withEvenPorts(scaleStates(system)));
  const dynamics = balance(zeroDynamics(core)).matrix;
  let zeros = eigenvalues(dynamics).sort(bySize);
  if (isSettled(dynamics, zeros)) return zeros;
  for (let pass = 0, level = maxNorm(dynamics); pass < shiftLimit; pass++) {
    const count = zeros.filter((zero) => Complex.abs(zero) < resolvedShare * level).length;
    if (count === 0) break;
    level = shiftFactor * Complex.abs(zeros[count - 1]) || Number.EPSILON * level;
    const smallest = zerosAround(core, level)?.slice(0, count);
    // A conjugate pair that is cut in two shows that the lists disagree.
    if (smallest?.length !== count || smallest.reduce((sum, { im }) => sum + Math.sign(im), 0) !== 0) break;
    zeros = [...smallest, ...zeros.slice(count)].sort(bySize);
  }
  return zeros;
}

/** Whether the small eigenvalues stay put when the entries change by rounding, as in a graded or triangular matrix. */
function isSettled(dynamics: DenseMatrix, values: readonly Complex[]): boolean {
  const limit = resolvedShare * maxNorm(dynamics);
  const small = values.filter((value) => Complex.abs(value) < limit);
  if (small.length === 0) return true;
  const random = seededRandom(1);
  // On the transpose, the QR algorithm neglects other entries.
  const copy = dynamics.transpose();
  copy.data.forEach((value, k) => (copy.data[k] = value * (1 + Number.EPSILON * random.normal())));
  const moved = eigenvalues(copy);
  return small.every((value) =>
    moved.some((other) => distance(value, other) <= settledShare * Complex.abs(value)),
  );
}

function bySize(a: Complex, b: Complex): number {
  return Complex.abs(a) - Complex.abs(b) || b.im - a.im;
}

/** The units of the inputs and outputs must not sway the choice of pivots. Powers of two change no digit. */
function withEvenPorts(system: DenseStateSpace): DenseStateSpace {
  const { A, B, C, D } = system;
  const size = frobeniusNorm(A) || 1;
  const toSize = (M: DenseMatrix): Float64Array =>
    rowSquares(M).map((square) => nearestPowerOfTwo(size / (Math.sqrt(square) || size)));
  const columns = toSize(B.transpose());
  const feedthrough = scaleColumns(D, columns);
  const rows = toSize(hstack(C, feedthrough));
  return { ...system, B: scaleColumns(B, columns), C: scaleRows(C, rows), D: scaleRows(feedthrough, rows) };
}

/**
 * The zeros, smallest first, and accurate where they are of the size of the shift σ: the block of the states in
 * `[A − σI, B; C, D]⁻¹` has the eigenvalues `1 / (zero − σ)`. None if σ is a zero.
 */
function zerosAround({ A, B, C, D }: Quadruple, shift: number): Complex[] | undefined {
  const states = A.rows;
  const M = blockMatrix([
    [addIdentity(A, -shift), B],
    [C, D],
  ]);
  return unlessBreakdown(() => {
    const [factors, unit] = [lu(M), identity(M.rows, states)];
    const X = factors.solve(unit);
    // One refinement makes the solution accurate entry by entry (Skeel, 1980).
    const inverse = add(X, factors.solve(subtract(unit, M.mmul(X)))).slice(0, states);
    return eigenvalues(inverse)
      .filter((value) => Complex.abs(value) > 0)
      .map((value) => Complex.divide(Complex.of(1), value))
      .map(({ re, im }) => Complex.of(re + shift, im || 0))
      .sort(bySize);
  });
}
