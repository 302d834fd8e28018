import {
  add,
  addIdentity,
  blockMatrix,
  Complex,
  eigenvalues,
  identity,
  maxNorm,
  MorError,
  scale,
  solve,
  symmetricEigenvalues,
  symmetrize,
} from '@mor/linalg';
import type { DenseStateSpace, StateSpace } from '@mor/lti';
import {
  bilinearToContinuous,
  evaluateDense,
  goldenMaximum,
  requireStateSpace,
  type SchurRealization,
  schurRealization,
  unstablePolesOf,
} from '@mor/lti/internal';
import { leastHermitianEigenvalue } from '../gramians/hermitian.js';

/** A passivity verdict. */
export interface Passivity {
  readonly stable: boolean;
  /** Stable, with a margin of 0 or more to within rounding. A lossless model counts as neither. */
  readonly passive: boolean;
  /** Stable, with a margin above rounding, as the passive methods need. */
  readonly strict: boolean;
  /** The least eigenvalue of `(G + Gᴴ) / 2` over all frequencies; `null` for an unstable model. */
  readonly margin: number | null;
  /** Where the margin is taken, in rad/s; it may be `Infinity`. */
  readonly frequency: number | null;
}

/** Whether a square model is passive (positive real), and by what margin. No dip between samples is missed. */
export function passivity(system: StateSpace): Passivity {
  requireStateSpace(system);
  if (system.inputs !== system.outputs || system.inputs === 0) {
    throw new MorError(
      'dimension-mismatch',
      `Passivity needs one output for each input, but the model has ${system.inputs} inputs and ${system.outputs} outputs.`,
    );
  }
  const realization = schurRealization(system);
  if (unstablePolesOf(realization).length > 0)
    return { stable: false, passive: false, strict: false, margin: null, frequency: null };
  const { sampleTime } = system;
  const continuous =
    sampleTime > 0 ? schurRealization(bilinearToContinuous(realization.system, 1)) : realization;
  const { margin, at, size } = leastDissipation(continuous);
  const frequency = sampleTime > 0 ? (2 * Math.atan(at)) / sampleTime : at;
  return { stable: true, passive: margin >= -1e-12 * size, strict: margin > 1e-12 * size, margin, frequency };
}

/** The margin of a strictly passive model. Throws for any other; `name` starts the sentence. */
export function requireStrictlyPassive(system: StateSpace, name: string, advice: string): number {
  const { strict, passive, margin, frequency } = passivity(system);
  if (margin === null)
    throw new MorError(
      'not-passive',
      `${name} is not passive: it has poles on or beyond the stability boundary.`,
    );
  if (strict) return margin;
  const where = frequency === Infinity ? 'infinite frequency' : `${frequency?.toPrecision(4)} rad/s`;
  throw new MorError(
    'not-passive',
    `${name} is ${passive ? 'passive, but not strictly' : 'not passive (positive real)'}: its margin is ` +
      `${passive ? 0 : margin.toPrecision(4)} at ${where}, and must be above 0. ${advice}`,
  );
}

/** Level-set iteration: between the frequencies where an eigenvalue meets the lowest level so far lies any lower one. */
function leastDissipation({ system, poles }: SchurRealization): { margin: number; at: number; size: number } {
  let best = { margin: symmetricEigenvalues(symmetrize(system.D))[0], at: Infinity };
  let size = maxNorm(system.D);
  const sample = (frequencies: number[]): number[] =>
    evaluateDense(
      system,
      frequencies.map((frequency) => Complex.of(0, frequency)),
    ).map((G, k) => {
      const margin = leastHermitianEigenvalue(G);
      size = Math.max(size, maxNorm(G.re), maxNorm(G.im));
      if (margin < best.margin) best = { margin, at: frequencies[k] };
      return margin;
    });
  const search = (points: number[]): void => {
    const edges = [...new Set([0, ...points])].sort((a, b) => a - b);
    const grid = edges.flatMap((edge, k) => [edge, (edge + (edges[k + 1] ?? 3 * edge)) / 2]);
    const values = sample(grid);
    const k = values.indexOf(Math.min(...values));
    goldenMaximum((frequency) => -sample([frequency])[0], grid[k - 1] ?? 0, grid[k + 1] ?? 4 * grid[k]);
  };
  if (system.states === 0) return { ...best, size };

  search(poles.flatMap((pole) => [Complex.abs(pole), Math.abs(pole.im)]));
  const typical = Math.exp(poles.reduce((sum, pole) => sum + Math.log(Complex.abs(pole)), 0) / poles.length);
  for (let step = 0; step < 50 && size > 0; step++) {
    const level = best.margin - 1e-10 * Math.abs(best.margin) - 1e-13 * size;
    search(crossings(system, level, typical));
    if (best.margin >= level) break;
  }
  return { ...best, size };
}

/**
 * Frequencies among which are all those where `G + Gᴴ` has the eigenvalue `2 level`: the imaginary parts of the zeros
 * of `G(s) + G(−s)ᵀ − 2 level I`. Inverting the pencil at a point, not its feedthrough, allows a level near that of D.
 */
function crossings({ A, B, C, D, states: n }: DenseStateSpace, level: number, typical: number): number[] {
  const feedthrough = addIdentity(add(D, D.transpose()), -2 * level);
  for (let shift = 0.737 * typical, tries = 0; ; shift *= 1.93, tries++) {
    const pencil = blockMatrix([
      [addIdentity(A, -shift), null, B],
      [null, addIdentity(scale(A.transpose(), -1), -shift), scale(C.transpose(), -1)],
      [C, B.transpose(), feedthrough],
    ]);
    try {
      return eigenvalues(solve(pencil, identity(pencil.rows, 2 * n), 'The passivity pencil').slice(0, 2 * n))
        .map((inverted) => Math.abs(Complex.divide(Complex.of(1), inverted).im))
        .filter(Number.isFinite);
    } catch (error) {
      if (!(error instanceof MorError) || error.code !== 'singular' || tries === 3) throw error;
    }
  }
}
