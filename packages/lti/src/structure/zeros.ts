import {
  balance,
  Complex,
  type DenseMatrix,
  eigenvalues,
  frobeniusNorm,
  hstack,
  qr,
  scaleColumns,
  scaleRows,
  solve,
  subtract,
  svd,
  vstack,
} from '@mor/linalg';
import { rowSquares } from '@mor/linalg/internal';
import { dual } from '../model/dual.js';
import { type DenseStateSpace, type StateSpace, stateSpace } from '../model/state-space.js';
import { scaleStates } from '../schur/scaling.js';

/**
 * The finite points where `[A − sE, B; C, D]` loses rank, smallest first, by the orthogonal deflation of
 * Emami-Naeini and Van Dooren (1982). The model need not be square. If it is not minimal, its hidden modes can
 * be among them.
 */
export function transmissionZeros(system: StateSpace): Complex[] {
  const { A, B, C, D, states, inputs, outputs } = scaleStates(system);
  // The units of the inputs and outputs must not sway the rank decisions.
  const size = frobeniusNorm(A) || 1;
  const toSize = (M: DenseMatrix): Float64Array =>
    rowSquares(M).map((square) => size / (Math.sqrt(square) || size));
  const columns = toSize(B.transpose());
  const feedthrough = scaleColumns(D, columns);
  const rows = toSize(hstack(C, feedthrough));
  const even = stateSpace({
    A,
    B: scaleColumns(B, columns),
    C: scaleRows(C, rows),
    D: scaleRows(feedthrough, rows),
  });

  const tolerance = 10 * (states + inputs + outputs) * Number.EPSILON * size;
  const core = deflate(dual(deflate(even, tolerance, size)), tolerance, size);
  const dynamics = core.inputs > 0 ? subtract(core.A, core.B.mmul(solve(core.D, core.C, 'D'))) : core.A;
  return eigenvalues(balance(dynamics).matrix).sort((a, b) => Complex.abs(a) - Complex.abs(b) || b.im - a.im);
}

/** A smaller model with the same zeros, whose D has full row rank. */
function deflate(system: DenseStateSpace, tolerance: number, size: number): DenseStateSpace {
  for (let { A, B, C, D } = system; ;) {
    const direct = compressRows(D, tolerance);
    [C, D] = [direct.rotate(C), direct.rotate(D).slice(0, direct.rank)];
    // The outputs with no feedthrough pin some states to zero, whose derivatives become outputs in turn.
    const pinned = compressRows(C.slice(direct.rank, C.rows).transpose(), tolerance);
    C = C.slice(0, direct.rank);
    if (pinned.rank === 0) return { ...system, A, B, C, D, states: A.rows, outputs: D.rows };
    // A weak pin fixes its direction poorly, and the later steps inherit that error.
    tolerance = Math.max(tolerance, Math.min((tolerance * size) / pinned.least, 1e-10 * size));
    const [k, n] = [pinned.rank, A.rows];
    const rotateColumns = (M: DenseMatrix): DenseMatrix =>
      pinned.rotate(M.transpose()).transpose().sliceColumns(k);
    const [rotatedA, rotatedB] = [rotateColumns(pinned.rotate(A)), pinned.rotate(B)];
    [A, B] = [rotatedA.slice(k, n), rotatedB.slice(k, n)];
    [C, D] = [vstack(rotatedA.slice(0, k), rotateColumns(C)), vstack(rotatedB.slice(0, k), D)];
  }
}

/** An orthogonal map that leaves only the first `rank` rows of M above the tolerance, and at least `least`. */
function compressRows(
  M: DenseMatrix,
  tolerance: number,
): { rank: number; least: number; rotate(X: DenseMatrix): DenseMatrix } {
  const decomposition = svd(M);
  const rank = decomposition.values.filter((value) => value > tolerance).length;
  if (rank === 0) return { rank, least: 0, rotate: (X) => X };
  const reflectors = qr(decomposition.left(rank));
  return { rank, least: decomposition.values[rank - 1], rotate: (X) => reflectors.applyQTransposed(X) };
}
