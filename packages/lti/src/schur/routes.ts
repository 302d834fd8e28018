// Three ways to a Schur form. The plain one is exact for a matrix within ε ‖A‖ of the standard form, which is too far
// for the slow poles of a stiff model and for the clustered roots of a polynomial. Each of those has a route of its own.
import {
  addIdentity,
  Complex,
  DenseMatrix,
  hstack,
  identity,
  lu,
  maxNorm,
  scale,
  scaleRows,
  schur,
  sparseIdentity,
  vstack,
} from '@mor/linalg';
import {
  countNonzeros,
  DirectSolver,
  ExtendedMatrix,
  refinedSolve,
  triangularBlocks,
} from '@mor/linalg/internal';
import { standardForm } from '../model/standard-form.js';
import { type DenseStateSpace, type StateSpace, stateSpace } from '../model/state-space.js';
import { toDense } from '../model/system-matrix.js';
import { pencilSolver } from '../response/witness.js';
import { atDepth } from './boundary.js';
import { type BlockedSchurForm, type Resolution, resolutionOf } from './resolution.js';
import { applyScaling, stateScaling } from './scaling.js';

/** A model with an upper quasi-triangular A, as a route leaves it. */
export interface Triangularization extends Resolution {
  readonly system: DenseStateSpace;
  /** In the order of the diagonal. */
  readonly poles: readonly Complex[];
  /** How far rounding may have moved a well-conditioned pole. */
  readonly margin: number;
}

/** How many of the leading inputs and outputs are the model's own. The others only follow its coordinates. */
export type Ports = Pick<StateSpace, 'inputs' | 'outputs'>;

/** The margin of a dense matrix, as a share of its largest entry. */
const MARGIN = 1e-13;
/** How much more error a division by a coupled E is allowed for. */
const MASS_MATRIX_GROWTH = 100;
/** The most multiplications in a residual of twice the working precision. That many take a second or two. */
const MAX_EXTENDED_PRODUCTS = 2e8;

/** The Schur form of the scaled standard form. */
export function plainRoute(system: StateSpace, ports: Ports): Triangularization {
  const scaled = scaledFor(standardForm(system), ports);
  const { form, model } = triangularize(scaled);
  const { sampleTime, E, states } = system;
  const growth = E && countNonzeros(E) > states ? MASS_MATRIX_GROWTH : 1;
  // A continuous A that is triangular but for 2 x 2 blocks shows its poles with no further error.
  const showsPoles = states > 2 && form.ends.every((end, k) => end - (form.ends[k - 1] ?? 0) <= 2);
  return {
    system: model,
    poles: form.eigenvalues,
    margin:
      sampleTime > 0
        ? MARGIN * Math.max(maxNorm(form.T), 1)
        : (showsPoles ? Number.EPSILON : MARGIN) * maxNorm(form.T),
    ...resolutionOf(form, (pole) => atDepth(pole, sampleTime), growth),
  };
}

/**
 * For a stiff continuous model: the Schur form T of `M = (σE − A)⁻¹E`, and from it `σI − T⁻¹`. A pole p then has the
 * relative error `ε · max(σ/|p|, |p|/σ)`, so a shift σ amid the poles halves the digits that are lost.
 */
export function shiftInvertRoute(system: StateSpace, ports: Ports, shift: number): Triangularization {
  const { A, B, C, D, states, E = sparseIdentity(states) } = system;
  const factors = pencilSolver(system).factor([Complex.of(-1), Complex.of(shift)]);
  const given = hstack(toDense(E), B);
  const [solved] =
    (countNonzeros(A) + countNonzeros(E)) * states <= MAX_EXTENDED_PRODUCTS
      ? refinedSolve(factors, given).value
      : factors.solve([given]);
  const inverted = stateSpace({ A: solved.sliceColumns(0, states), B: solved.sliceColumns(states), C, D });
  // 2σM − I is the Tustin image of the model, whose stable region is the unit disc.
  const image = { ...inverted, A: addIdentity(scale(inverted.A, 2 * shift), -1), sampleTime: 1 };
  const { form, model } = triangularize(applyScaling(inverted, stateScaling(withPorts(image, ports))));
  const nearestBoundary = ({ re, im }: Complex): Complex => {
    const edge = atDepth(Complex.of(2 * shift * re - 1, 2 * shift * im), 1);
    return Complex.of((edge.re + 1) / (2 * shift), edge.im / (2 * shift));
  };

  const undone = lu(model.A).solve(hstack(identity(states), model.B));
  const restored = triangularize({
    ...model,
    A: addIdentity(scale(undone.sliceColumns(0, states), -1), shift),
    B: undone.sliceColumns(states),
  });
  return {
    system: restored.model,
    poles: restored.form.eigenvalues,
    margin: MARGIN * shift,
    ...resolutionOf(form, nearestBoundary),
  };
}

/**
 * For ill-conditioned poles: the model is taken to its computed Schur basis X in twice the working precision. What
 * that leaves below the diagonal is tiny, so a scaling makes the poles well conditioned, and the plain route is right.
 */
export function extendedRoute(system: StateSpace, ports: Ports): Triangularization {
  const { A, B, C, D, states, sampleTime, E = sparseIdentity(states) } = system;
  const standard = standardForm(system, { keepCoordinates: true });
  const scaling = stateScaling(withPorts(standard, ports));
  const X = scaleRows(schur(applyScaling(standard, scaling).A).U, scaling);
  const { high, low } = ExtendedMatrix.product(E, X);
  const basis = new DirectSolver([high, low]).factor([Complex.of(1), Complex.of(1)]);
  const divide = (right: ExtendedMatrix | DenseMatrix): DenseMatrix =>
    refinedSolve(basis, right, { tolerance: Number.EPSILON ** 1.75 }).value[0];
  const transformed = stateSpace({
    A: divide(ExtendedMatrix.product(A, X)),
    B: divide(B),
    C: ExtendedMatrix.product(C, X).rounded(),
    D,
    sampleTime,
  });
  return plainRoute(transformed, ports);
}

/** Whether {@link extendedRoute} takes seconds at most. It forms some ten products of full matrices. */
export function fitsExtendedRoute({ states }: StateSpace): boolean {
  return 10 * states ** 3 <= MAX_EXTENDED_PRODUCTS;
}

/** The model with only its leading inputs and outputs. */
export function withPorts(model: DenseStateSpace, { inputs, outputs }: Ports): DenseStateSpace {
  if (inputs === model.inputs && outputs === model.outputs) return model;
  const [B, C, D] = [
    model.B.sliceColumns(0, inputs),
    model.C.slice(0, outputs),
    model.D.slice(0, outputs, 0, inputs),
  ];
  return { ...model, B, C, D, inputs, outputs };
}

function scaledFor(model: DenseStateSpace, ports: Ports): DenseStateSpace {
  return applyScaling(model, stateScaling(withPorts(model, ports)));
}

function triangularize(given: DenseStateSpace): { form: BlockedSchurForm; model: DenseStateSpace } {
  const { A, B, C, D, inputs } = given;
  // Only [Bᵀ; C] U is needed, never U itself.
  const { T, U, eigenvalues } = schur(A, { basis: vstack(B.transpose(), C) });
  return {
    form: { T, eigenvalues, ends: triangularBlocks(A).ends },
    model: { ...given, A: T, B: U.slice(0, inputs).transpose(), C: U.slice(inputs, U.rows), D: D.clone() },
  };
}
