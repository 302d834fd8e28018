import { Complex, polynomialRoots } from '@mor/linalg';
import { distance } from '../../schur/boundary.js';
import { type Coefficients, derivative, sizeAt, valueAt, withoutRoot } from './polynomial.js';

/** Roots that the coefficients cannot tell apart, such as a multiple root that rounding has scattered. */
export interface RootCluster {
  readonly members: readonly Complex[];
  /** Where they lie if they are one multiple root. */
  readonly centre: Complex;
  /** How far rounding of the coefficients can move the centre. */
  readonly drift: number;
  /** How far from the centre it can move a member. */
  readonly radius: number;
}

/** The relative error granted to a coefficient: it was usually computed, by products or from eigenvalues. */
export const coefficientRounding: number = 128 * Number.EPSILON;

/** Above this degree the roots cost much, and double coefficients hardly determine them. */
const degreeLimit = 100;

/** Newton's method needs a few steps; those beyond serve a poor start. */
const refinementSteps = 30;

const known = new WeakMap<Coefficients, readonly RootCluster[]>();

/** The roots of p. Those that are exactly 0 or 1 come out exact, and are the only ones above the degree limit. */
export function rootClusters(p: Coefficients): readonly RootCluster[] {
  const clusters = known.get(p) ?? findClusters(p);
  known.set(p, clusters);
  return clusters;
}

/** Whether s is a root of p, to the rounding of its coefficients. */
export function isRoot(p: Coefficients, s: Complex, rounding: number = coefficientRounding): boolean {
  const limit = rounding * sizeAt(p, s);
  const degree = s.im === 0 ? 1 : 2;
  return p.length > degree && limit < Infinity && Complex.abs(valueAt(p, s)) <= limit;
}

/** How often a real point is exactly a root, and the polynomial without it. */
export function exactRoots(p: Coefficients, point: 0 | 1): { count: number; rest: Coefficients } {
  const s = Complex.of(point);
  let rest = p;
  while (rest.length > 1 && (point === 0 ? rest.at(-1) : valueAt(rest, s).re) === 0)
    rest = withoutRoot(rest, s);
  return { count: p.length - rest.length, rest };
}

/** The middle of the smallest box around the points. It is exactly real if they come in conjugate pairs. */
export function middle(points: readonly Complex[]): Complex {
  const half = (values: number[]): number => (Math.min(...values) + Math.max(...values)) / 2;
  return Complex.of(half(points.map(({ re }) => re)), half(points.map(({ im }) => im)));
}

/** The connected components of a symmetric relation. */
export function linkedGroups<Item>(items: readonly Item[], linked: (a: Item, b: Item) => boolean): Item[][] {
  const left = new Set(items);
  const groups: Item[][] = [];
  for (const first of left) {
    const group = [first];
    left.delete(first);
    for (const member of group)
      for (const other of left) if (linked(member, other) && left.delete(other)) group.push(other);
    groups.push(group);
  }
  return groups;
}

function findClusters(p: Coefficients): RootCluster[] {
  const origin = exactRoots(p, 0);
  const { count, rest } = exactRoots(origin.rest, 1);
  const exact = [origin.count, count].flatMap((times, point) => {
    const centre = Complex.of(point);
    return times > 0
      ? [{ members: new Array<Complex>(times).fill(centre), centre, drift: 0, radius: 0 }]
      : [];
  });
  if (rest.length > degreeLimit + 1 || !rest.every((value) => Number.isFinite(value / rest[0]))) return exact;

  const roots = refined(rest, polynomialRoots(rest));
  const discs = roots.map((root) => ({ root, radius: uncertainty(rest, root, roots) }));
  const groups = linkedGroups(discs, (a, b) => distance(a.root, b.root) <= a.radius + b.radius);
  const found = groups.map((group) => {
    const members = group.map(({ root }) => root);
    // A root of multiplicity m is a simple one of the derivative of order m − 1.
    const simple = derivative(rest, members.length - 1);
    const [centre] = members.length > 1 ? refined(simple, [middle(members)]) : members;
    const slope = Complex.abs(valueAt(derivative(simple), centre));
    const radius = Math.max(...group.map((disc) => distance(disc.root, centre) + disc.radius));
    const drift = (coefficientRounding * sizeAt(simple, centre)) / slope;
    return { members, centre, drift: drift < radius ? drift : radius, radius };
  });
  return [...exact, ...found];
}

/**
 * The iteration of Aberth (1973), which is Newton's for a single start. Eigenvalues of the companion matrix are
 * accurate only beside the largest. Real starts stay real, and a conjugate follows its partner.
 */
function refined(p: Coefficients, starts: readonly Complex[]): Complex[] {
  const slope = derivative(p);
  const roots = [...starts];
  for (let step = 0, moved = true; moved && step < refinementSteps; step++) {
    moved = false;
    for (let k = 0; k < roots.length; k++) {
      const root = roots[k];
      const value = valueAt(p, root);
      const pull = roots.reduce(
        (sum, other, i) =>
          i === k ? sum : Complex.subtract(sum, Complex.divide(value, Complex.subtract(root, other))),
        valueAt(slope, root),
      );
      const { re, im } = Complex.subtract(root, Complex.divide(value, pull));
      const next = Complex.of(re, starts[k].im === 0 ? 0 : im);
      if (Complex.abs(valueAt(p, next)) < Complex.abs(value)) [roots[k], moved] = [next, true];
      if (starts[k].im > 0 && ++k < roots.length) roots[k] = Complex.conjugate(roots[k - 1]);
    }
  }
  return roots;
}

/** The ρ at which `|p₀| Π max(ρ, |root − other|)` reaches the rounding of p: how far that can move the root. */
function uncertainty(p: Coefficients, root: Complex, roots: readonly Complex[]): number {
  const gaps = roots.map((other) => distance(root, other)).sort((a, b) => a - b);
  let logarithm = Math.log((coefficientRounding * sizeAt(p, root)) / Math.abs(p[0]));
  let least = Infinity;
  for (let k = gaps.length; k > 0; logarithm -= Math.log(gaps[--k])) least = Math.min(least, logarithm / k);
  return least < Infinity ? Math.exp(least) : 0;
}
