import { allocate, heap, kernels } from '../kernel/arena.js';
import type { Block } from '../kernel/block.js';

/** The first nonzero row of each column of T, in the arena. With it, a decoupled T costs O(n) per solve. */
export function columnProfile(T: Block): number {
  const profile = allocate(T.columns);
  const values = heap;
  for (let j = 0; j < T.columns; j++) {
    const column = T.at(0, j);
    let top = 0;
    while (top < j && values[column + top] === 0) top++;
    values[profile + j] = top;
  }
  return profile;
}

interface Options {
  readonly discrete?: boolean;
  /** From `columnProfile`. */
  readonly profile?: number;
  /** If positive, the smallest pivot allowed; R is then scaled down where X would overflow. */
  readonly floor?: number;
}

/**
 * Overwrites R, of one or two columns, with the X of T X + X M = R, or of T X M − X = R if `discrete`.
 * T is upper quasi-triangular. Returns the factor by which R was scaled.
 */
export function solveColumns(
  T: Block,
  M: Block,
  R: Block,
  { discrete = false, profile = 0, floor = 0 }: Options,
): number {
  const wide = R.columns === 2;
  // prettier-ignore
  return kernels.solveColumns(
    T.rows, T.offset, T.columnStep, profile, discrete,
    R.columns, M.get(0, 0), wide ? M.get(1, 0) : 0, wide ? M.get(0, 1) : 0, wide ? M.get(1, 1) : 0,
    R.offset, R.columnStep, floor,
  );
}
