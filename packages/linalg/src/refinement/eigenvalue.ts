import { unlessBreakdown } from '../attempt.js';
import { Complex } from '../complex.js';
import { add, innerProduct, scale, scaleRows } from '../matrix/arithmetic.js';
import { DenseMatrix } from '../matrix/dense-matrix.js';
import { seededRandom } from '../random.js';
import { SparseMatrix } from '../sparse/sparse-matrix.js';
import { type DirectSolver, type Planes } from './direct-solver.js';
import { ExtendedMatrix, type StoredMatrix } from './extended-matrix.js';
import { normOf, rounded, withModuli } from './refined-solve.js';

/** An eigenvalue of the matrices as they are stored. */
export interface RefinedEigenvalue {
  readonly value: Complex;
  /** How far rounding the entries can move it, to first order. It is large for a defective one. */
  readonly radius: number;
}

const STEPS = 3;
/** At a defective eigenvalue the quotient creeps, and its error is some times its last change. */
const SLOW_CONVERGENCE = 10;

/**
 * The eigenvalue of a solver's pencil `[A, E]` near an estimate: inverse iteration on both sides, then the Rayleigh
 * quotient in twice the working precision. The radius is `ε |y|ᵀ(|A| + |λ||E|)|x| / |yᵀE x|` (Higham and Higham,
 * 1998, theorem 3.2), plus the error of the quotient. A singular shift is moved by multiples of `nudge`.
 */
export function refineEigenvalue(
  solver: DirectSolver,
  estimate: Complex,
  nudge: number,
): RefinedEigenvalue | undefined {
  for (const stride of [0, 1, 1e2, 1e4, 1e6]) {
    const found = unlessBreakdown(() => iterate(solver, Complex.add(estimate, Complex.of(stride * nudge))));
    if (found && Number.isFinite(Complex.abs(found.value) + found.radius)) return found;
  }
  return undefined;
}

/**
 * About the relative change that rounding the entries of a solver's pencil makes in a solution at a point. Near 1, the
 * point is an eigenvalue for all that the entries can tell.
 */
export function roundingSensitivity(solver: DirectSolver, point: Complex): number {
  const [A, E] = solver.matrices;
  const random = seededRandom(1);
  const estimate = (): number => {
    const factors = solver.factor([Complex.of(1), Complex.scale(point, -1)]);
    const noise = (sizes: DenseMatrix): Planes =>
      Array.from({ length: factors.isReal ? 1 : 2 }, () => scaleRows(random.matrix(A.rows, 1), sizes.data));
    const x = moduli(factors.solve(noise(DenseMatrix.generate(A.rows, 1, () => 1))));
    const terms = add(withModuli(A).mmul(x), withModuli(E).mmul(x), Complex.abs(point));
    return (Number.EPSILON * normOf(factors.solve(noise(terms)))) / normOf([x]);
  };
  return unlessBreakdown(estimate) ?? Infinity;
}

function iterate(solver: DirectSolver, shift: Complex): RefinedEigenvalue {
  const [A, E] = solver.matrices;
  const Et = E instanceof SparseMatrix ? E.transposed() : E.transpose();
  const factors = solver.factor([Complex.of(1), Complex.scale(shift, -1)]);
  const random = seededRandom(1);
  const start = (): Planes => Array.from({ length: factors.isReal ? 1 : 2 }, () => random.matrix(A.rows, 1));
  const times = (M: StoredMatrix, X: Planes): Planes => X.map((plane) => M.mmul(plane));
  const unit = (X: Planes): Planes => X.map((plane) => scale(plane, 1 / normOf(X)));

  let [x, y] = [start(), start()];
  let [value, change] = [shift, 0];
  for (let step = 0; step < STEPS; step++) {
    [x, y] = [unit(factors.solve(times(E, x))), unit(factors.solve(times(Et, y), true))];
    const residual = x.map(() => new ExtendedMatrix(new DenseMatrix(A.rows, 1)));
    factors.subtractProduct(residual, x);
    const next = Complex.subtract(shift, Complex.divide(dot(y, rounded(residual)), dot(y, times(E, x))));
    [value, change] = [next, Complex.abs(Complex.subtract(next, value))];
  }
  const [right, left] = [moduli(x), moduli(y)];
  const weight = (M: StoredMatrix): number => innerProduct(left, withModuli(M).mmul(right));
  const condition = (weight(A) + Complex.abs(value) * weight(E)) / Complex.abs(dot(y, times(E, x)));
  return { value, radius: Number.EPSILON * condition + SLOW_CONVERGENCE * change };
}

/** yᵀ x, with no conjugation. */
function dot([yr, yi]: Planes, [xr, xi]: Planes): Complex {
  if (!xi) return Complex.of(innerProduct(yr, xr));
  return Complex.of(innerProduct(yr, xr) - innerProduct(yi, xi), innerProduct(yr, xi) + innerProduct(yi, xr));
}

function moduli([re, im]: Planes): DenseMatrix {
  return DenseMatrix.generate(re.rows, 1, (i) => Math.hypot(re.data[i], im?.data[i] ?? 0));
}
