import { Complex } from '@mor/linalg';

/** `∫ f ≈ Σ weights[k] f(nodes[k])`. */
export interface QuadratureRule {
  readonly nodes: readonly number[];
  readonly weights: readonly number[];
}

/** The Gauss-Legendre rule on `[−1, 1]`, with ascending nodes. */
export function gaussLegendre(count: number): QuadratureRule {
  const [nodes, weights]: number[][] = [[], []];
  for (let k = 0; k < count; k++) {
    let x = -Math.cos((Math.PI * (k + 0.75)) / (count + 0.5));
    let slope = 1;
    for (let step = 0; step < 6; step++) {
      const value = legendre(count, x);
      slope = (count * (x * value - legendre(count - 1, x))) / (x * x - 1);
      x -= value / slope;
    }
    nodes.push(x);
    weights.push(2 / ((1 - x * x) * slope * slope));
  }
  return { nodes, weights };
}

/**
 * The edges of panels on a finite band, each narrow against its distance from every pole (given as `axisPoles`).
 * They come from bisection, so models with similar poles share most of their panels.
 */
export function bandPanels(poles: readonly Complex[], [low, high]: readonly [number, number]): number[] {
  const edges = [low];
  const divide = (start: number, end: number, candidates: readonly Complex[]): void => {
    const [centre, half] = [(start + end) / 2, (end - start) / 2];
    const near = candidates.filter(({ re, im }) => Math.hypot(re, im - centre) < 1.25 * half);
    if (near.length === 0 || half < 1e-14 * (centre || 1) || half < 1e-30 * high) return void edges.push(end);
    divide(start, centre, near);
    divide(centre, end, near);
  };
  divide(low, high, poles);
  return edges;
}

/** A rule fitted to an integrand, with the integral that it gives. */
export interface AdaptedRule extends QuadratureRule {
  readonly integral: number;
  /** False if the budget of panels ran out. */
  readonly converged: boolean;
}

interface Panel extends QuadratureRule {
  readonly start: number;
  readonly end: number;
  readonly integral: number;
  /** The size of the last Legendre coefficients against the mean. The relative error is about its square. */
  readonly roughness: number;
  settled: boolean;
}

const panelNodes = 16;
const splitBudget = 1500;

/**
 * Integrates a smooth, non-negative function of frequency over a band, which may be infinite. It starts from
 * {@link bandPanels} and splits until the relative error is about 1e-10. An integral below `negligible` is
 * rounding noise and is not refined.
 */
export function integrateBand(
  integrand: (frequencies: number[]) => number[],
  poles: readonly Complex[],
  [low, high]: readonly [number, number],
  negligible: number = 0,
): AdaptedRule {
  const rule = gaussLegendre(panelNodes);
  const probes = [1, 2].map((k) =>
    rule.nodes.map((x, i) => panelNodes * rule.weights[i] * legendre(panelNodes - k, x)),
  );
  // Beyond the knee, the variable t in [knee, 2 knee) stands for the frequency knee² / (2 knee − t).
  const reach = poles.reduce((largest, pole) => Math.max(largest, Complex.abs(pole)), low) || 1;
  const knee = high < Infinity ? high : 2 ** Math.ceil(Math.log2(3 * reach));
  const stretch = (t: number): number => (t > knee ? knee / (2 * knee - t) : 1);

  const sample = (ranges: number[][]): Panel[] => {
    const points = ranges.map(([start, end]) =>
      rule.nodes.map((x) => (start + end) / 2 + (x * (end - start)) / 2),
    );
    const nodes = points.map((list) => list.map((t) => Math.min(t, knee) * stretch(t)));
    const values = integrand(nodes.flat());
    return ranges.map(([start, end], k) => {
      const f = points[k].map((t, i) => values[k * panelNodes + i] * stretch(t) ** 2);
      const weights = points[k].map((t, i) => (rule.weights[i] * stretch(t) ** 2 * (end - start)) / 2);
      const mean = dot(rule.weights, f) / 2;
      const roughness = Math.hypot(...probes.map((probe) => dot(probe, f))) / mean || 0;
      return {
        start,
        end,
        nodes: nodes[k],
        weights,
        integral: mean * (end - start),
        roughness,
        settled: false,
      };
    });
  };

  const edges = [...bandPanels(poles, [low, knee]), ...(high < Infinity ? [] : [2 * knee])];
  let panels = sample(edges.slice(1).map((end, k) => [edges[k], end]));
  for (let splits = 0; ;) {
    const integral = panels.reduce((sum, panel) => sum + panel.integral, 0);
    const isRough = (panel: Panel): boolean =>
      !panel.settled && panel.integral * panel.roughness ** 2 > 1e-10 * integral;
    const rough = integral > negligible ? panels.filter(isRough) : [];
    splits += rough.length;
    if (rough.length === 0 || splits > splitBudget) {
      const [nodes, weights] = [
        panels.flatMap((panel) => panel.nodes),
        panels.flatMap((panel) => panel.weights),
      ];
      return { nodes, weights, integral, converged: rough.length === 0 };
    }
    const halves = sample(
      rough.flatMap(({ start, end }) => [
        [start, (start + end) / 2],
        [(start + end) / 2, end],
      ]),
    );
    rough.forEach((parent, k) => {
      // Slight roughness that splitting does not lower is the rounding noise of the integrand.
      const pair = halves.slice(2 * k, 2 * k + 2);
      const change = Math.abs(pair[0].integral + pair[1].integral - parent.integral) / parent.integral;
      const noisy = parent.roughness < 1e-2 && pair.every((half) => half.roughness > parent.roughness / 8);
      for (const half of pair) half.settled = noisy || change < 1e-11;
    });
    panels = [...panels.filter((panel) => !isRough(panel)), ...halves];
  }
}

function legendre(degree: number, x: number): number {
  let [previous, value] = [0, 1];
  for (let k = 1; k <= degree; k++)
    [previous, value] = [value, ((2 * k - 1) * x * value - (k - 1) * previous) / k];
  return value;
}

function dot(a: readonly number[], b: readonly number[]): number {
  return a.reduce((sum, value, i) => sum + value * b[i], 0);
}
