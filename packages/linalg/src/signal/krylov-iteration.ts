// The loop that Lanczos and Golub-Kahan share. Step j applies the operator to basis vector j and appends
// what is new. Any vector may join the queue, so a restart only widens the band of the projected matrix.
import { MorError } from '../errors.js';
import type { DenseMatrix } from '../matrix/dense-matrix.js';
import type { Random } from '../random.js';
import { divide, type KrylovBasis, vectorNorm } from './krylov-basis.js';

/** Settings of {@link leadingEigenpairs} and {@link leadingSingularTriplets}. */
export interface LeadingValuesOptions {
  /** The residual of each pair, relative to its value; rounding level of the largest always suffices. Default 1e-12. */
  readonly tolerance?: number;
  /** The most steps. Default 600 + 10 count. */
  readonly maxIterations?: number;
  /** The caller knows that no wanted value is repeated, which saves the search for further copies. */
  readonly distinct?: boolean;
  readonly signal?: AbortSignal;
}

/** A Krylov process, as the loop sees it. */
export interface KrylovProcess<Ritz extends RitzPairs> {
  readonly basis: KrylovBasis;
  /** Works on a vector of the basis. Returns the coordinates of its image in the extended basis. */
  step(vector: Float64Array): Float64Array;
  /** The wanted pairs of the projected matrix, from the results of all steps so far. */
  ritz(images: readonly Float64Array[]): Ritz;
  /** A product that lengthens exactly the vectors whose value exceeds `level` in modulus. */
  amplify(x: Float64Array, level: number): Float64Array;
}

/** Approximate values, by falling modulus, and for each the combination of the images that is its residual. */
export interface RitzPairs {
  readonly values: Float64Array;
  readonly weights: DenseMatrix;
}

/** What is left of a vector below this fraction of the operator's norm is rounding. */
export const ROUNDING: number = 4 * Number.EPSILON;

/** Steps until the `count` leading pairs have converged and no larger value hides outside the basis. */
export function iterate<Ritz extends RitzPairs>(
  process: KrylovProcess<Ritz>,
  count: number,
  random: Random,
  options: LeadingValuesOptions,
): Ritz {
  const { basis } = process;
  const { tolerance = 1e-12, maxIterations = 600 + 10 * count } = options;
  if (!Number.isInteger(count) || count < 1 || count > basis.dimension) {
    throw new MorError(
      'invalid-argument',
      `The count must be a whole number from 1 to ${basis.dimension}, not ${count}.`,
    );
  }
  const images: Float64Array[] = [];
  for (let nextCheck = count; images.length < maxIterations;) {
    if (options.signal?.aborted) throw new MorError('aborted', 'The Krylov iteration was aborted.');
    if (images.length === basis.size) basis.absorb(basis.randomComplement(random), 0);
    const steps = images.push(process.step(basis.vectors[images.length]));
    if (steps === basis.dimension) return process.ritz(images);
    if (steps < nextCheck) continue;
    nextCheck = steps + Math.ceil(steps / 16);

    const ritz = process.ritz(images);
    const noise = ROUNDING * Math.abs(ritz.values[0]);
    const converged = (value: number, i: number): boolean =>
      residual(images, ritz.weights.columnData(i), basis.size) <=
      Math.max(tolerance * Math.abs(value), noise);
    if (!ritz.values.every(converged)) continue;
    if (options.distinct) return ritz;
    if (basis.size === basis.dimension) continue;
    const level = Math.abs(ritz.values[count - 1]) * (1 + 1e-8) + 16 * noise;
    const missed = level > 0 && findMissed(process, level, random);
    if (!missed) return ritz;
    basis.absorb(missed, 0);
    nextCheck = 2 * basis.size - steps;
  }
  throw new MorError(
    'no-convergence',
    `The ${count} leading values did not converge in ${maxIterations} steps. Raise maxIterations or the tolerance.`,
  );
}

/** The norm of the part of Σ weight_j image_j along the vectors that are still queued. */
function residual(images: readonly Float64Array[], weights: Float64Array, size: number): number {
  const queued = new Float64Array(size - images.length);
  images.forEach((image, j) => {
    for (let i = images.length; i < image.length; i++) queued[i - images.length] += weights[j] * image[i];
  });
  return vectorNorm(queued);
}

/**
 * One Krylov space holds one copy of each value. Power steps outside the basis would lengthen another
 * copy; they end when a random vector has shrunk far below its likely share of any one direction.
 */
function findMissed(
  process: KrylovProcess<RitzPairs>,
  level: number,
  random: Random,
): Float64Array | undefined {
  const { basis } = process;
  let x = basis.randomComplement(random);
  for (let step = 0, left = 1; step < 30 + basis.size && left > 1e-4 / Math.sqrt(basis.dimension); step++) {
    x = process.amplify(x, level);
    const growth = basis.orthogonalize(x)[basis.size];
    if (growth > 1) return x;
    left *= growth;
    divide(x, growth);
  }
  return undefined;
}
