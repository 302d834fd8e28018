import {
  add,
  balance,
  blockDiagonal,
  blockMatrix,
  Complex,
  eigenvalues,
  identity,
  lu,
  scale,
} from '@mor/linalg';
import { bilinearToContinuous } from '../design/discretize.js';
import { denseGramianFactors, orderWithin, squareRootBalancing } from '../gramians/square-root.js';
import { truncate } from '../gramians/truncate.js';
import type { DenseStateSpace } from '../model/state-space.js';
import { type Peak, sampledMaximum } from './peak-search.js';

/** The largest singular value of a response at each normalised frequency. */
export type Gains = (frequencies: readonly number[]) => number[];

/** The most states for which the level sets are computed: their eigenproblem has twice as many. */
const levelSetLimit = 800;

/** The largest gain near the resonances, on a logarithmic grid and at the extra frequencies. */
export function sampledPeak(
  gains: Gains,
  poles: readonly Complex[],
  [low, high]: readonly [number, number],
  extra: readonly number[],
): Peak {
  const sizes = poles.map(Complex.abs).filter((size) => size > 0);
  const top =
    high < Infinity ? high : 100 * sizes.reduce((a, b) => Math.max(a, b), low || Math.min(1, ...sizes));
  const bottom = Math.max(low, sizes.reduce((a, b) => Math.min(a, b), top) / 100, 1e-20 * top);
  // A fixed lattice lets every candidate reuse the samples of the full model.
  const points = extra.map((at) => ({ at, resolution: 1e-9 * at }));
  for (let k = Math.ceil(12 * Math.log10(bottom)); 10 ** (k / 12) < top; k++)
    points.push({ at: 10 ** (k / 12), resolution: 1e-9 * 10 ** (k / 12) });
  for (const { re, im } of poles) {
    if (Math.abs(re) > 0.2 * im) continue;
    for (const offset of [-re, 0, re]) points.push({ at: im + offset, resolution: Math.abs(re) / 10 });
  }
  const grid = [low];
  for (const { at, resolution } of points.sort((a, b) => a.at - b.at))
    if (at > grid[grid.length - 1] + resolution && at < top) grid.push(at);
  grid.push(top);
  return refine(gains, grid);
}

/**
 * Raises a sampled peak to the supremum by level sets (Boyd and Balakrishnan, 1990; Bruinsma and Steinbuch, 1990):
 * a singular value crosses γ at ω exactly where a Hamiltonian matrix has the eigenvalue jω. Eigenvalues only
 * suggest where to look; every value comes from `gains`. `exact` tells whether the test could be trusted.
 */
export function certifiedPeak(
  gains: Gains,
  model: DenseStateSpace,
  stable: boolean,
  start: Peak,
  [low, high]: readonly [number, number],
): Peak & { readonly exact: boolean } {
  let small = model;
  let floor = 0;
  if (stable) {
    // Balancing turns a small difference of two large responses into a model whose B and C are small.
    const balancing = squareRootBalancing(denseGramianFactors(model));
    const order = Math.min(balancing.rank, orderWithin(balancing.singularValues, 1e-9 * start.value));
    if (order > levelSetLimit) return { ...start, exact: false };
    small = truncate(model, balancing, order);
    floor = 1e-8 * (balancing.singularValues[0] ?? 0);
  }
  if (small.states === 0) return { ...start, exact: true };
  if (small.states > levelSetLimit || start.value === 0) return { ...start, exact: false };
  const discrete = model.sampleTime > 0;
  if (discrete) small = bilinearToContinuous(small, 1);

  let peak = start;
  for (let step = 0; step < 30; step++) {
    const level = peak.value * (1 + 1e-9);
    const crossings = levelCrossings(small, level).map((at) => (discrete ? 2 * Math.atan(at) : at));
    const edges = [...new Set([low, ...crossings.filter((at) => at > low && at < high)])].sort(
      (a, b) => a - b,
    );
    edges.push(high < Infinity ? high : 4 * edges[edges.length - 1]);
    const middles = edges.slice(1).map((end, k) => (edges[k] > 0 ? Math.sqrt(edges[k] * end) : end / 2));
    const values = gains(middles);
    const best = values.reduce((index, value, k) => (value > values[index] ? k : index), 0);
    if (values[best] <= level) return { ...peak, exact: peak.value >= floor };
    peak = refine(gains, [edges[best], middles[best], edges[best + 1]]);
  }
  return { ...peak, exact: false };
}

/** The frequencies of all the Hamiltonian's eigenvalues: no threshold then decides which lie on the axis. */
function levelCrossings({ A, B, C, D, inputs, outputs }: DenseStateSpace, level: number): number[] {
  const coupling = blockMatrix([
    [scale(D, -1), scale(identity(outputs), level)],
    [scale(identity(inputs), level), scale(D.transpose(), -1)],
  ]);
  const closed = blockDiagonal(B, scale(C.transpose(), -1)).mmul(
    lu(coupling).solve(blockDiagonal(C, B.transpose())),
  );
  const hamiltonian = add(blockDiagonal(A, scale(A.transpose(), -1)), closed);
  return eigenvalues(balance(hamiltonian).matrix).map(({ im }) => im);
}

function refine(gains: Gains, grid: readonly number[]): Peak {
  return sampledMaximum((at) => gains([at])[0], grid, gains(grid));
}
