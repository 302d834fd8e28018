import { type SchurRealization, schurRealization, unstablePolesOf } from '../structure/schur-form.js';
import { type PlainGramians, truncate } from './plain.js';
import { orderWithin, tailSum } from './square-root.js';

/** A small model that matches the stable part of a large one about as well as its Gramians are known. */
export interface StandIn {
  readonly realization: SchurRealization;
  /** Roughly its H∞ distance from that part. */
  readonly error: number;
}

/** Balanced truncation at the level of the noise. */
export function standIn({ system, balancing, accuracy }: PlainGramians): StandIn {
  const { singularValues, rank } = balancing;
  // States at the level of the noise can come out unstable; the cut then moves up.
  for (let cut = accuracy * (singularValues[0] ?? 0); ; cut *= 10) {
    const order = Math.min(rank, orderWithin(singularValues, cut));
    const realization = schurRealization(truncate(system, balancing, order));
    if (unstablePolesOf(realization).length === 0)
      return { realization, error: cut + 2 * tailSum(singularValues, order) };
  }
}
