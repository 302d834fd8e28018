// Rounding in an orthogonal reduction of A perturbs G(s) by about ε ‖A‖ ‖x‖ ‖y‖, with x = (sI − A)⁻¹B and
// y = C(sI − A)⁻¹. Balancing A alone cannot see x and y: it leaves decoupled and triangular parts unscaled, and
// stalls on a chain whose scale drifts slowly. So the scaling here lowers that whole product.
import {
  addIdentity,
  balance,
  DenseMatrix,
  lu,
  maxNorm,
  MorError,
  scale,
  scaleColumns,
  scaleRows,
} from '@mor/linalg';
import { rowSquares, triangularBlocks } from '@mor/linalg/internal';
import { standardForm } from '../model/standard-form.js';
import type { DenseStateSpace, StateSpace } from '../model/state-space.js';
import { isSymmetric } from '../model/system-matrix.js';

/** Squared sizes, for each state, of the response to the inputs and of the influence on the outputs. */
interface Activity {
  readonly reach: Float64Array;
  readonly influence: Float64Array;
}

/** The model in standard form, with its states scaled so that rounding does least harm to its transfer function. */
export function scaleStates(system: StateSpace): DenseStateSpace {
  const standard = standardForm(system);
  return applyScaling(standard, stateScaling(standard));
}

/** The model in the coordinates z of `x = diag(scaling) z`. */
export function applyScaling(system: DenseStateSpace, scaling: Float64Array): DenseStateSpace {
  const inverse = scaling.map((factor) => 1 / factor);
  const { A, B, C } = system;
  return { ...system, A: similar(A, scaling), B: scaleRows(B, inverse), C: scaleColumns(C, scaling) };
}

/** Powers of two for {@link applyScaling}. A symmetric A stays symmetric. */
export function stateScaling(system: DenseStateSpace): Float64Array {
  const { A, sampleTime, states } = system;
  // At unit size their squares cannot overflow.
  const [inputSize, outputSize] = [system.B, system.C].map((M) => powerOfTwo(maxNorm(M)));
  const [B, C] = [scale(system.B, 1 / inputSize), scale(system.C, 1 / outputSize)];
  const scaling = new Float64Array(states).fill(1);
  const groups = coupledGroups(A);
  for (const group of groups) {
    if (group.length === 1) continue;
    const [first, second] = group;
    const ratio = group.length === 2 ? Math.abs(A.get(second, first) / A.get(first, second)) : 0;
    if (ratio > 0 && ratio < Infinity) {
      scaling[second] = powerOfTwo(Math.sqrt(ratio));
      continue;
    }
    const block = groups.length === 1 ? A : A.pick(group, group);
    if (isSymmetric(block)) continue;
    // A chain of integrators has no scale of its own, and would shrink without end. It takes that of the model.
    const paced = sampleTime === 0 && isNilpotent(block) ? addIdentity(block, -spectralScale(A)) : block;
    const factors = blockScaling(paced, B.pick(group), C.pick(null, group).transpose(), sampleTime > 0);
    group.forEach((state, k) => (scaling[state] = factors[k]));
  }

  // One factor for a whole group leaves A alone, and evens out its B and C.
  const [inputs, outputs] = [rowSquares(B), rowSquares(C.transpose())];
  const sizes = groups.map((group) => ({
    b: Math.sqrt(group.reduce((sum, i) => sum + inputs[i] / scaling[i] ** 2, 0)),
    c: Math.sqrt(group.reduce((sum, i) => sum + outputs[i] * scaling[i] ** 2, 0)),
  }));
  const smallest = Math.sqrt(sizes.reduce((least, { b, c }) => Math.min(least, b * c || Infinity), Infinity));
  groups.forEach((group, k) => {
    const { b, c } = sizes[k];
    const factor = powerOfTwo(b > 0 && c > 0 ? Math.sqrt(b / c) : b > 0 ? b / smallest : smallest / c);
    for (const state of group) scaling[state] *= factor;
  });
  const overall = powerOfTwo(Math.sqrt(inputSize) / Math.sqrt(outputSize));
  return scaling.map((factor) => factor * overall);
}

function blockScaling(A: DenseMatrix, B: DenseMatrix, Ct: DenseMatrix, discrete: boolean): Float64Array {
  let { scaling, matrix: scaled } = balance(A);
  if (isTightlyCoupled(scaled)) return scaling;
  for (let pass = 0; pass < 4; pass++) {
    const inverse = scaling.map((factor) => 1 / factor);
    const activity = findActivity(scaled, scaleRows(B, inverse), scaleRows(Ct, scaling), discrete);
    const correction = activity && lowerSensitivity(scaled, activity);
    if (!correction) break;
    scaling = scaling.map((factor, i) => factor * powerOfTwo(Math.sqrt(correction[i])));
    // A large correction means that the activity was found in poor coordinates, so look again.
    const sorted = correction.toSorted();
    if (sorted[sorted.length - 1] < 1e8 * sorted[0]) break;
    scaled = similar(A, scaling);
  }
  return scaling;
}

/** Whether no state acts on itself, directly or through others. */
function isNilpotent(A: DenseMatrix): boolean {
  return A.diag().every((entry) => entry === 0) && triangularBlocks(A).ends.length === A.rows;
}

/** Whether every state acts on, and feels, most others. Balancing A then leaves no room for drift. */
function isTightlyCoupled({ data, rows: n }: DenseMatrix): boolean {
  let squares = 0;
  for (let j = 0, at = 0; j < n; j++)
    for (let i = 0; i < n; i++, at++) if (i !== j) squares += data[at] * data[at];
  const least = Math.sqrt(squares) / (8 * n);
  for (let j = 0; j < n; j++) {
    let partners = 0;
    for (let i = 0; i < n && partners <= n / 2; i++)
      if (i !== j && Math.abs(data[i + j * n]) > least && Math.abs(data[j + i * n]) > least) partners++;
    if (partners <= n / 2) return false;
  }
  return true;
}

/** A two-point quadrature of the Gramians' diagonals: at the slow end of the spectrum and at the fast one. */
function findActivity(A: DenseMatrix, B: DenseMatrix, Ct: DenseMatrix, discrete: boolean): Activity | null {
  const fastest = spectralScale(A) + Number(discrete);
  try {
    const factors = lu(addIdentity(A, -Number(discrete) - 1.1e-6 * fastest));
    const X = factors.solve(B);
    const [x, y] = [rowSquares(X), rowSquares(factors.solveTransposed(Ct))];
    const slowest = overlap(x, y) / overlap(rowSquares(factors.solve(X)), y) || 1e-6 * fastest;
    const [b, c] = [rowSquares(B), rowSquares(Ct)];
    const reach = x.map((value, i) => slowest * value + b[i] / fastest);
    const influence = y.map((value, i) => slowest * value + c[i] / fastest);
    const usable = [reach, influence].every((sizes) => sum(sizes) > 0 && sum(sizes) < Infinity);
    return usable ? { reach, influence } : null;
  } catch (error) {
    if (error instanceof MorError) return null;
    throw error;
  }
}

/** Squared factors that lower ‖A‖² ‖x‖ ‖y‖, or `null` if there is little to gain. The product is log-convex. */
function lowerSensitivity(A: DenseMatrix, activity: Activity): Float64Array | null {
  const { reach, influence } = activity;
  const given = sensitivity(
    A,
    activity,
    reach.map(() => 1),
  );
  const neutral = sum(reach) / sum(influence);
  const even = reach.map((value, i) =>
    Math.sqrt(value > 0 && influence[i] > 0 ? value / influence[i] : neutral),
  );
  const evened = sensitivity(A, activity, even);
  const worthwhile = given.logarithm - Math.log(30);
  let best = evened.logarithm < given.logarithm ? evened : given;
  for (let sweep = 0, budget = Math.max(30, Math.min(500, 2e7 / A.data.length)); sweep < budget; sweep++) {
    const next = sensitivity(A, activity, best.improved);
    const gain = best.logarithm - next.logarithm;
    if (gain > 0) best = next;
    if (!(gain > (best.logarithm < worthwhile ? 0.02 : 0.1))) break;
  }
  return best.logarithm < worthwhile ? best.squares : null;
}

/** The logarithm of the product at the given squared factors, and a damped step towards its minimum. */
function sensitivity(
  { data, rows: n }: DenseMatrix,
  { reach, influence }: Activity,
  squares: Float64Array,
): { logarithm: number; squares: Float64Array; improved: Float64Array } {
  const inverse = squares.map((value) => 1 / value);
  const [rows, columns] = [new Float64Array(n), new Float64Array(n)];
  for (let j = 0, at = 0; j < n; j++) {
    const factor = squares[j];
    let column = 0;
    for (let i = 0; i < n; i++, at++) {
      const entry = data[at] * data[at] * factor * inverse[i];
      rows[i] += entry;
      column += entry;
    }
    columns[j] = column;
  }
  const x = reach.map((value, i) => value * inverse[i]);
  const y = influence.map((value, i) => value * squares[i]);
  const [a, xs, ys] = [sum(rows), sum(x), sum(y)];
  const floor = 1e-12 / n;
  const improved = squares.map(
    (value, i) =>
      value * (((2 * rows[i]) / a + x[i] / xs + floor) / ((2 * columns[i]) / a + y[i] / ys + floor)) ** 0.3,
  );
  return { logarithm: Math.log(a) + (Math.log(xs) + Math.log(ys)) / 2, squares, improved };
}

/** The size of the largest poles, from the cycles of length one and two, which no scaling changes. */
function spectralScale(A: DenseMatrix): number {
  const { data, rows: n } = A;
  let largest = 0;
  for (let j = 0; j < n; j++)
    for (let i = 0; i <= j; i++) largest = Math.max(largest, Math.abs(data[i + j * n] * data[j + i * n]));
  return Math.sqrt(largest) || maxNorm(A);
}

/** The sets of states that A connects, in either direction. */
function coupledGroups({ data, rows: n }: DenseMatrix): number[][] {
  const parent = Int32Array.from({ length: n }, (_, i) => i);
  const root = (i: number): number => {
    while (parent[i] !== i) i = parent[i] = parent[parent[i]];
    return i;
  };
  for (let j = 0, count = n; j < n && count > 1; j++) {
    for (let i = 0; i < n; i++) {
      if (data[i + j * n] === 0 || root(i) === root(j)) continue;
      parent[root(i)] = root(j);
      count--;
    }
  }
  const groups: number[][] = Array.from({ length: n }, () => []);
  for (let i = 0; i < n; i++) groups[root(i)].push(i);
  return groups.filter((group) => group.length > 0);
}

function similar({ data, rows: n }: DenseMatrix, scaling: Float64Array): DenseMatrix {
  const inverse = scaling.map((factor) => 1 / factor);
  const result = new Float64Array(n * n);
  for (let j = 0, at = 0; j < n; j++)
    for (let i = 0; i < n; i++, at++) result[at] = data[at] * (scaling[j] * inverse[i]);
  return new DenseMatrix(n, n, result);
}

/** Σ √(xᵢ yᵢ) of two lists of squares. */
export function overlap(x: Float64Array, y: Float64Array): number {
  return x.reduce((total, value, i) => total + Math.sqrt(value) * Math.sqrt(y[i]), 0);
}

function sum(values: Float64Array): number {
  return values.reduce((total, value) => total + value, 0);
}

function powerOfTwo(value: number): number {
  return value > 0 && value < Infinity ? 2 ** Math.max(-900, Math.min(900, Math.round(Math.log2(value)))) : 1;
}
