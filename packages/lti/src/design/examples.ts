import { DenseMatrix, MorError, SparseMatrix, zeros } from '@mor/linalg';
import { type StateSpace, stateSpace } from '../model/state-space.js';
import type { SystemMatrix } from '../model/system-matrix.js';
import { requirePositive, requireWholeNumber } from '../reduction/target.js';

/**
 * The example of Penzl (2006), known as FOM: resonances at 100, 200 and 400 rad/s above real poles at
 * −1, ..., −`realPoles` (default 1000, which gives 1006 states).
 */
export function penzlModel({ realPoles = 1000 }: { readonly realPoles?: number } = {}): StateSpace {
  requireWholeNumber(realPoles, 'The number of real poles', 0);
  const states = 6 + realPoles;
  const A = assemble(states, 2, (put) => {
    for (let i = 0; i < states; i++) put(i, i, i < 6 ? -1 : 5 - i);
    [100, 200, 400].forEach((frequency, k) => {
      put(2 * k, 2 * k + 1, frequency);
      put(2 * k + 1, 2 * k, -frequency);
    });
  });
  const B = DenseMatrix.generate(states, 1, (i) => (i < 6 ? 10 : 1));
  return stateSpace({ A, B, C: B.transpose() });
}

/** Options of {@link massSpringDamper}, in SI units. */
export interface ChainOptions {
  /** Default: 50. Each has two states, its position and its velocity. */
  readonly masses?: number;
  /** Default: 4. */
  readonly mass?: number;
  /** Default: 4. */
  readonly stiffness?: number;
  /** Default: 1. */
  readonly damping?: number;
}

/**
 * A row of masses joined by springs, each with a damper to the ground and the last sprung to a wall. The input is
 * a force on the first mass, and the output its position.
 */
export function massSpringDamper({
  masses = 50,
  mass = 4,
  stiffness = 4,
  damping = 1,
}: ChainOptions = {}): StateSpace {
  requireWholeNumber(masses, 'The number of masses');
  for (const [name, value] of Object.entries({ mass, stiffness, damping }))
    requirePositive(value, `The ${name}`);
  const states = 2 * masses;
  const A = assemble(states, 3, (put) => {
    for (let position = 0; position < states; position += 2) {
      const velocity = position + 1;
      put(position, velocity, 1);
      put(velocity, velocity, -damping / mass);
      put(velocity, position, ((position === 0 ? -1 : -2) * stiffness) / mass);
      if (position > 0) put(velocity, position - 2, stiffness / mass);
      if (position + 2 < states) put(velocity, position + 2, stiffness / mass);
    }
  });
  return stateSpace({ A, B: zeros(states, 1).set(1, 0, 1 / mass), C: zeros(1, states).set(0, 0, 1) });
}

/** Options of {@link rlcLadder}, in SI units. */
export interface LadderOptions {
  /** Default: 50. Each has two states, a voltage and a current. */
  readonly sections?: number;
  /** In series with each inductor, and with the port. Default: 0.2. */
  readonly resistance?: number;
  /** Default: 1. */
  readonly inductance?: number;
  /** Default: 1. */
  readonly capacitance?: number;
  /** In parallel with each capacitor. Default: 0.1. */
  readonly conductance?: number;
}

/** The impedance at the port of a lossy LC ladder whose far end is shorted. It is strictly passive. */
export function rlcLadder(options: LadderOptions = {}): StateSpace {
  const { sections = 50, resistance = 0.2, inductance = 1, capacitance = 1, conductance = 0.1 } = options;
  requireWholeNumber(sections, 'The number of sections');
  for (const [name, value] of Object.entries({ resistance, inductance, capacitance, conductance }))
    requirePositive(value, `The ${name}`);
  const states = 2 * sections;
  const A = assemble(states, 3, (put) => {
    for (let i = 0; i < states; i++) {
      const [storage, loss] = i % 2 === 0 ? [capacitance, conductance] : [inductance, resistance];
      put(i, i, -loss / storage);
      if (i > 0) put(i, i - 1, 1 / storage);
      if (i + 1 < states) put(i, i + 1, -1 / storage);
    }
  });
  return stateSpace({
    A,
    B: zeros(states, 1).set(0, 0, 1 / capacitance),
    C: zeros(1, states).set(0, 0, 1),
    D: resistance,
  });
}

/**
 * Heat conduction on the unit square with cold edges, by five-point differences on `gridSize²` inner points
 * (default 30²). The input heats the left quarter; the output is the mean temperature of the right half.
 */
export function heat2d({ gridSize: size = 30 }: { readonly gridSize?: number } = {}): StateSpace {
  requireWholeNumber(size, 'The grid size', 2);
  const [states, weight] = [size * size, (size + 1) ** 2];
  const A = assemble(states, 5, (put) => {
    for (let i = 0; i < states; i++) {
      put(i, i, -4 * weight);
      if (i % size > 0) put(i, i - 1, weight);
      if (i % size < size - 1) put(i, i + 1, weight);
      if (i >= size) put(i, i - size, weight);
      if (i + size < states) put(i, i + size, weight);
    }
  });
  const [heated, measured] = [Math.ceil(size / 4) * size, Math.floor(size / 2) * size];
  const [B, C] = [zeros(states, 1), zeros(1, states)];
  B.data.fill(1, 0, heated);
  C.data.fill(1 / measured, states - measured);
  return stateSpace({ A, B, C });
}

/** A matrix with at most `perRow` entries in an average row: dense up to 200 states, sparse above. */
function assemble(
  states: number,
  perRow: number,
  fill: (put: (row: number, column: number, value: number) => void) => void,
): SystemMatrix {
  if (states > 1e7)
    throw new MorError('too-large', `An example model is limited to 1e7 states, but this one has ${states}.`);
  const room = states * perRow;
  const [rowIndices, columnIndices, values] = [
    new Int32Array(room),
    new Int32Array(room),
    new Float64Array(room),
  ];
  let count = 0;
  fill((row, column, value) => {
    rowIndices[count] = row;
    columnIndices[count] = column;
    values[count++] = value;
  });
  // The unused room holds zeros, which the assembly drops.
  const matrix = SparseMatrix.fromTriplets(states, states, { rowIndices, columnIndices, values });
  return states > 200 ? matrix : matrix.toDense();
}
