// The McMillan degree is the sum, over the poles, of the ranks of the Hankel matrices of their principal parts
// (Gilbert, 1963; Kalman, 1965). Those come from contour integrals, which stay accurate where roots do not.
import {
  add,
  addIdentity,
  Complex,
  DenseMatrix,
  identity,
  multiply,
  qr,
  scale,
  scaleColumns,
  scaleRows,
  subtract,
  svd,
  transposeTimes,
  zeros,
} from '@mor/linalg';
import { unlessSingular } from '@mor/linalg/internal';
import { evaluateDense } from '../evaluate.js';
import { distance, stabilityDepth } from '../../schur/boundary.js';
import { parallel } from '../interconnect.js';
import { type DenseStateSpace, stateSpace, staticGain } from '../state-space.js';
import { feedthrough, isDynamic } from './controller-form.js';
import { type Coefficients, type Ratio, ratioAt, type RatioTable } from './polynomial.js';
import { responseCheck } from './response-check.js';
import { coefficientRounding, linkedGroups, middle, type RootCluster, rootClusters } from './roots.js';

/**
 * Close poles have large residues that cancel, so those within this share of their distance from the axis form one
 * group. Small groups give the sharpest ranks; the wider ones are tried if the response fails.
 */
const closeShares = [0.01, 0.1, 0.5, 2];

/** A contour lies twice as far out as the poles inside, and half as far as those outside. */
const clearance = 2;

/** With that clearance, the error of the trapezoidal rule halves with each point. */
const contourPoints = 64;

/** No state is dropped that carries more than this share of an entry, however sensitive its polynomials. */
const largestNoise = 1e-9;

/** A Hankel matrix with more rows or columns than this takes too long to decompose. */
const hankelLimit = 1000;

/** Poles that one contour encloses. */
interface PoleGroup {
  readonly clusters: readonly RootCluster[];
  readonly centre: Complex;
  readonly extent: number;
}

/**
 * The table without its feedthrough, with the fewest states for each group of poles. `null` unless that takes
 * fewer than `states`, and has the response of every entry.
 */
export function partialFractions(
  table: RatioTable,
  discrete: boolean,
  states: number,
): DenseStateSpace | null {
  const denominators = new Set(
    table.flatMap((row) => row.filter(isDynamic).map((ratio) => ratio.denominator)),
  );
  const poles = [...denominators].flatMap(rootClusters);
  for (const closeShare of closeShares) {
    const groups = poleGroups(poles, closeShare, discrete);
    const upper = groups.filter(({ centre }) => centre.im >= 0);
    const parts = upper.flatMap(
      (group) => principalPart(table, group, contourRadius(group, groups, discrete)) ?? [],
    );
    if (parts.length < upper.length || parts.reduce((sum, part) => sum + part.states, 0) >= states) break;
    const model = parallel(staticGain(zeros(table.length, table[0].length)), ...parts);
    if (hasResponse(model, table, poles, discrete)) return model;
  }
  return null;
}

function poleGroups(clusters: readonly RootCluster[], closeShare: number, discrete: boolean): PoleGroup[] {
  const groupOf = (parts: readonly RootCluster[]): PoleGroup => {
    const members = parts.flatMap((part) => part.members);
    const centre = middle(members);
    return { clusters: parts, centre, extent: Math.max(...members.map((pole) => distance(pole, centre))) };
  };
  const depth = ({ centre }: RootCluster): number => Math.abs(stabilityDepth(centre, Number(discrete)));
  let groups = linkedGroups(
    clusters,
    (a, b) => distance(a.centre, b.centre) <= a.radius + b.radius + closeShare * Math.min(depth(a), depth(b)),
  ).map(groupOf);
  for (;;) {
    const merged = linkedGroups(groups, (a, b) => {
      const room = clearance ** 2 * Math.max(a.extent, b.extent) + Math.min(a.extent, b.extent);
      return distance(a.centre, b.centre) <= room;
    });
    if (merged.length === groups.length) return groups;
    groups = merged.map((parts) => groupOf(parts.flatMap((part) => part.clusters)));
  }
}

/** The radius follows the frequency of the poles, so that each group is judged on its own time scale. */
function contourRadius(group: PoleGroup, groups: readonly PoleGroup[], discrete: boolean): number {
  const { centre, extent, clusters } = group;
  const rest = Complex.of(Number(discrete));
  const gap = Math.min(
    ...groups.map((other) => (other === group ? Infinity : distance(centre, other.centre) - other.extent)),
  );
  const integrates = clusters.some((cluster) => distance(cluster.centre, rest) <= cluster.drift);
  const frequency = integrates ? (gap < Infinity ? gap : 1) : distance(centre, rest);
  return Math.max(clearance * extent, Math.min(gap, frequency) / clearance);
}

/** A least realisation of the poles of a group and of their conjugates, by the method of Ho and Kalman (1966). */
function principalPart(table: RatioTable, group: PoleGroup, radius: number): DenseStateSpace | null {
  const { centre, extent } = group;
  const [outputs, inputs] = [table.length, table[0].length];
  const count = (denominator: Coefficients): number =>
    rootClusters(denominator).reduce(
      (sum, one) => sum + (group.clusters.includes(one) ? one.members.length : 0),
      0,
    );
  const degree = (line: readonly Ratio[]): number => {
    const counts = [...new Set(line.filter(isDynamic).map((ratio) => ratio.denominator))].map(count);
    return extent === 0 ? Math.max(0, ...counts) : counts.reduce((sum, value) => sum + value, 0);
  };
  const depth = Math.max(...[...table, ...table[0].map((_, j) => table.map((row) => row[j]))].map(degree));
  // A complex number acts as the real block [re, −im; im, re].
  const planes = centre.im === 0 ? 1 : 2;
  const [height, width] = [planes * outputs, planes * inputs];
  if (depth * Math.max(height, width) > hankelLimit) return null;

  const entries = table.map((row) =>
    row.map((ratio) =>
      isDynamic(ratio) && count(ratio.denominator) > 0 ? moments(ratio, centre, radius, 2 * depth) : null,
    ),
  );
  const noise = entries.map((row) => row.map((entry) => entry?.noise ?? 0));
  if (!noise.flat().every(Number.isFinite)) return null;
  const units = channelUnits(noise);
  const hankel = (shift: number): DenseMatrix =>
    DenseMatrix.generate(depth * height, depth * width, (row, column) => {
      const [i, j] = [row % outputs, column % inputs];
      const moment = entries[i][j]?.values[Math.floor(row / height) + Math.floor(column / width) + shift];
      if (!moment) return 0;
      const turn = Math.floor((row % height) / outputs) - Math.floor((column % width) / inputs);
      return (turn === 0 ? moment.re : turn * moment.im) / units.rows[i] / units.columns[j];
    });

  const H = hankel(0);
  const decomposition = svd(H);
  // In these units no entry has more noise than 1.
  const threshold = Math.sqrt(Math.max(H.rows, H.columns));
  const order =
    planes * decomposition.values.filter((value, k) => k % planes === 0 && value > threshold).length;
  if (order === 0) return staticGain(zeros(outputs, inputs));
  const weights = decomposition.values.slice(0, order).map((value) => value ** -0.5);
  const basis = decomposition.left(order);
  const [U, V] = [scaleColumns(basis, weights), scaleColumns(decomposition.right(order), weights)];
  const isSimple = extent === 0 && depth === 1;
  const part = stateSpace({
    A: isSimple ? zeros(order, order) : scale(multiply(U.transpose(), hankel(1), V), radius),
    B: scale(scaleColumns(transposeTimes(U, H.sliceColumns(0, inputs)), units.columns), planes * radius),
    C: scaleRows(H.slice(0, outputs).mmul(V), units.rows),
  });
  if (planes === 1) {
    const { A, B, C } = extent === 0 && !isSimple ? strictlyTriangular(part) : part;
    return stateSpace({ A: addIdentity(A, centre.re), B, C });
  }
  const turned = DenseMatrix.generate(H.rows, order, (row, k) =>
    row % height < outputs ? -basis.get(row + outputs, k) : basis.get(row - outputs, k),
  );
  const J = transposeTimes(basis, turned);
  return { ...part, A: addIdentity(add(part.A, subtract(J, J.transpose()), centre.im / 2), centre.re) };
}

/** The means of `G(s) wᵏ⁺¹` on the circle `s = centre + radius · w`, and what rounding may add to each. */
function moments(
  ratio: Ratio,
  centre: Complex,
  radius: number,
  count: number,
): { values: Complex[]; noise: number } {
  const points = contourPoints + count;
  const values = new Array<Complex>(count).fill(Complex.of(0));
  let noise = 0;
  for (let at = 0; at < points; at++) {
    const angle = (2 * Math.PI * at) / points;
    const { value, sensitivity } = ratioAt(ratio, Complex.add(centre, Complex.polar(radius, angle)));
    noise += Math.min(coefficientRounding * sensitivity, largestNoise * Complex.abs(value)) / points;
    for (let k = 0; k < count; k++) {
      const weight = Complex.polar(1 / points, (2 * Math.PI * ((at * (k + 1)) % points)) / points);
      values[k] = Complex.add(values[k], Complex.multiply(value, weight));
    }
  }
  return { values, noise };
}

/** Units of the outputs and inputs in which the largest size of each row and column is 1. */
function channelUnits(sizes: readonly (readonly number[])[]): { rows: number[]; columns: number[] } {
  const rows = sizes.map((row) => Math.max(...row) || 1);
  return { rows, columns: sizes[0].map((_, j) => Math.max(...sizes.map((row, i) => row[j] / rows[i])) || 1) };
}

/** Triangularises an A that is nilpotent but for rounding, so that a multiple pole, such as 0 or 1, stays exact. */
function strictlyTriangular({ A, B, C, states: n }: DenseStateSpace): Pick<DenseStateSpace, 'A' | 'B' | 'C'> {
  for (let k = 0; k < n; k++) {
    const kernel = svd(A.slice(k, n, k, n))
      .right()
      .sliceColumns(n - k - 1);
    const Q = identity(n).setBlock(k, k, qr(kernel).q(n - k));
    [A, B, C] = [
      multiply(Q.transpose(), A, Q).setBlock(k, k, zeros(n - k, 1)),
      transposeTimes(Q, B),
      C.mmul(Q),
    ];
  }
  return { A, B, C };
}

/** An entry without poles is left out: its moments are exact zeros, which the ranks above have respected. */
function hasResponse(
  model: DenseStateSpace,
  table: RatioTable,
  poles: readonly RootCluster[],
  discrete: boolean,
): boolean {
  return table.every((row, i) =>
    row.every((ratio, j) => {
      if (!isDynamic(ratio)) return true;
      const check = responseCheck(ratio, discrete, poles);
      const [B, C] = [model.B.sliceColumns(j, j + 1), model.C.slice(i, i + 1)];
      const entry = stateSpace({ A: model.A, B, C, D: [[feedthrough(ratio)]] });
      // None if the model has a pole where the entry is finite.
      const values = unlessSingular(() => evaluateDense(entry, check.points));
      return values !== undefined && check.accepts(values.map((value) => value.get(0, 0)));
    }),
  );
}
