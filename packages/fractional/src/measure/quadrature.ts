import { MorError } from '@mor/linalg';
import { gaussLegendre, type QuadratureRule } from '@mor/lti/internal';

/** Whether one Gauss rule is enough between two frequencies. */
export type Resolution = (from: number, to: number) => boolean;

/** The nodes of a panel. */
export const POINTS = 12;
const MAX_PANELS = 20_000;
/** The graded panels reach down to this many octaves below the top of the axis. */
const OCTAVES = 43;

let unitRule: QuadratureRule | undefined;

/**
 * A rule for a band of frequencies. Panels that halve toward 0 absorb the θ^α singularity there; each is then
 * halved until every test passes, and gets 12 Gauss-Legendre points. An infinite band ends at π 2⁴³.
 */
export function bandQuadrature(
  [low, high]: readonly [number, number],
  tests: readonly Resolution[],
): QuadratureRule {
  const graded = Array.from({ length: 2 * OCTAVES + 1 }, (_, k) => Math.PI * 2 ** (k - OCTAVES));
  const edges = [
    low,
    ...graded.filter((edge) => edge > low && edge < high),
    ...(high < Infinity ? [high] : []),
  ];
  const panels: QuadratureRule[] = [];
  const cover = (from: number, to: number): void => {
    if (panels.length === MAX_PANELS) {
      throw new MorError(
        'no-convergence',
        `${MAX_PANELS} panels do not resolve the frequency response beyond ${from}. A weight must be a smooth function of frequency; otherwise narrow the band.`,
      );
    }
    const narrowest = to - from < 1e-13 * to || to < 1e-30;
    if (narrowest || tests.every((resolves) => resolves(from, to))) panels.push(gaussPanel(from, to));
    else for (const [start, end] of halves(from, to)) cover(start, end);
  };
  for (let k = 1; k < edges.length; k++) cover(edges[k - 1], edges[k]);
  return { nodes: panels.flatMap(({ nodes }) => nodes), weights: panels.flatMap(({ weights }) => weights) };
}

/**
 * What lies beyond the end of the rule for an infinite band, where a density falls like a power of the frequency.
 * It is infinite unless that power is steeper than 1/ω, and 0 if it is rounding beside the `integral` so far.
 */
export function tailIntegral(
  density: (frequencies: readonly number[]) => number[],
  integral: number,
): number {
  const end = Math.PI * 2 ** OCTAVES;
  const [before, last] = density([end / 2, end]);
  if (last * end <= 1e-14 * integral) return 0;
  const excess = Math.log2(before / last) - 1;
  return excess > 1e-4 ? (last * end) / excess : Infinity;
}

/** The test that halving a panel leaves the integral of a density as it is, for a response with no known poles. */
export function resolutionByHalving(density: (frequencies: readonly number[]) => number[]): Resolution {
  const integral = (from: number, to: number): number => {
    const { nodes, weights } = gaussPanel(from, to);
    return density(nodes).reduce((sum, value, k) => sum + weights[k] * value, 0);
  };
  let typical: number | undefined;
  return (from, to) => {
    // Where the response is nothing but rounding, no halving would make the two figures agree.
    typical ??= Math.max(...density([1e-9, 1e-6, 1e-3, 0.1, 1, 3]));
    const finer = halves(from, to).reduce((sum, half) => sum + integral(...half), 0);
    return Math.abs(integral(from, to) - finer) <= 1e-9 * finer + 1e-16 * typical * (to - from);
  };
}

function halves(from: number, to: number): [number, number][] {
  const middle = (from + to) / 2;
  return [
    [from, middle],
    [middle, to],
  ];
}

function gaussPanel(from: number, to: number): QuadratureRule {
  unitRule ??= gaussLegendre(POINTS);
  const radius = (to - from) / 2;
  return {
    nodes: unitRule.nodes.map((x) => from + radius * (1 + x)),
    weights: unitRule.weights.map((weight) => radius * weight),
  };
}
