// Maxima and integrals of functions of frequency.

export type Range = readonly [low: number, high: number];

/** Stands for an infinite frequency. */
export const FAR = 1e12;

/** `count + 1` evenly spaced points. */
export function evenPoints([low, high]: Range, count: number): number[] {
  return Array.from({ length: count + 1 }, (_, k) => low + ((high - low) * k) / count);
}

/** The ends of the range, and so many points in each decade between the powers of ten. */
function gradedPoints([low, high]: Range, powers: Range, perDecade: number): number[] {
  const inner = evenPoints(powers, (powers[1] - powers[0]) * perDecade).map((power) => 10 ** power);
  return [low, ...inner.filter((at) => at > low && at < high), Math.min(high, FAR)];
}

/** Points that resolve the slow and the fast end of a range. */
export function sweepPoints(range: Range): number[] {
  const even = range[1] < Infinity ? evenPoints(range, 60) : evenPoints([range[0], range[0] + 6], 60);
  const points = [...gradedPoints(range, [-4, 4], 8), ...even.slice(1, -1)].sort((a, b) => a - b);
  return points.filter((at, k) => k === 0 || at > points[k - 1] * (1 + 1e-9));
}

/** The largest value: a sweep over rising points, in which every local peak is narrowed down by halving. */
export function maximum(f: (x: number) => number, points: readonly number[]): number {
  const values = points.map((at) => f(at));
  const peaks = points.map((at, k) => {
    const neighbours = [values[k - 1], values[k + 1]].filter((value) => value !== undefined);
    const flat = neighbours.every((value) => Math.abs(values[k] - value) <= 1e-9 * Math.abs(value));
    if (flat || neighbours.some((value) => value > values[k])) return values[k];
    return climb(f, [points[k - 1] ?? at, at, points[k + 1] ?? at], values[k]);
  });
  return Math.max(...peaks);
}

function climb(f: (x: number) => number, [left, middle, right]: number[], best: number): number {
  for (let step = 0; step < 20; step++) {
    const [before, after] = [(left + middle) / 2, (middle + right) / 2];
    const [valueBefore, valueAfter] = [f(before), f(after)];
    if (valueBefore > Math.max(best, valueAfter)) [middle, right, best] = [before, middle, valueBefore];
    else if (valueAfter > best) [left, middle, best] = [middle, after, valueAfter];
    else [left, right] = [before, after];
  }
  return best;
}

const [inner, outer] = [-1, 1].map((sign) => Math.sqrt(5 + sign * 2 * Math.sqrt(10 / 7)) / 3);
const [heavy, light] = [1, -1].map((sign) => (322 + sign * 13 * Math.sqrt(70)) / 900);

/** The five nodes of Gauss and Legendre on a range, each with its weight. */
export function gaussNodes([low, high]: Range): [at: number, weight: number][] {
  const half = (high - low) / 2;
  const weights = [light, heavy, 128 / 225, heavy, light];
  return [-outer, -inner, 0, inner, outer].map((node, k) => [low + half * (1 + node), half * weights[k]]);
}

/** The integral of a function that is nowhere negative, to about nine digits, by halving panels until they agree. */
export function integral(f: (x: number) => number, range: Range): number {
  // Beyond the last edge the variable is 1/x, in which a tail like 1/x² is flat.
  const edges = gradedPoints([range[0], Math.min(range[1], 1e3)], [-3, 3], 1);
  const panels = edges.slice(1).map((end, k) => ({ f, range: [edges[k], end] as Range }));
  if (range[1] > 1e3) panels.push({ f: (x) => f(1 / x) / x ** 2, range: [1 / range[1], 1e-3] });
  const rough = panels.map((panel) => gauss(panel.f, panel.range));
  const tolerance = 1e-9 * sum(rough);
  return sum(panels.map((panel, k) => refined(panel.f, panel.range, rough[k], tolerance)));
}

function refined(
  f: (x: number) => number,
  [low, high]: Range,
  rough: number,
  tolerance: number,
  depth = 0,
): number {
  const halves: Range[] = [
    [low, (low + high) / 2],
    [(low + high) / 2, high],
  ];
  const parts = halves.map((half) => gauss(f, half));
  if (Math.abs(sum(parts) - rough) <= tolerance) return sum(parts);
  if (depth === 40) throw new Error(`The integral does not converge near ${low}.`);
  return sum(halves.map((half, k) => refined(f, half, parts[k], tolerance, depth + 1)));
}

function gauss(f: (x: number) => number, range: Range): number {
  return sum(gaussNodes(range).map(([at, weight]) => weight * f(at)));
}

export function sum(terms: readonly number[]): number {
  return terms.reduce((total, term) => total + term, 0);
}
