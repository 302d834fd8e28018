// The deflation of Emami-Naeini and Van Dooren (1982), by elimination instead of rotations. A zero far from the
// poles lives in entries that are tiny beside the others. Elimination keeps them, and whether one counts is judged
// by its own sensitivity: the same steps run on copies of the model that differ from it by rounding.
import { blockMatrix, DenseMatrix, maxNorm, seededRandom } from '@mor/linalg';
import { countNonzeros } from '@mor/linalg/internal';
import type { DenseStateSpace } from '../model/state-space.js';

/** The matrices of a model, which may have no inputs or outputs left. */
export type Quadruple = Pick<DenseStateSpace, 'A' | 'B' | 'C' | 'D'>;

/** The relative error granted to each entry of a model, which was usually computed. */
const entryRounding = 1e-13;

/** The share of that error which a rotation passes from the largest entry of a matrix to all the others. */
const mixedShare = 0.1;

/** One copy could, by chance, leave an entry nearly as it is. */
const perturbedCopies = 2;

/** A difference below this share of its terms is their rounding. Making it zero keeps the model's structure. */
const cancelled = 32 * Number.EPSILON;

/** A smaller model with the same finite zeros, whose D is square and invertible. */
export function regularCore(system: DenseStateSpace): Quadruple {
  const matrix = new RosenbrockMatrix(system);
  if (countNonzeros(system.B) * system.outputs < countNonzeros(system.C) * system.inputs) matrix.transpose();
  // Each pin mixes the states that its port shows, so the ports with the fewest go first, from either side.
  for (const limit of [1, 2, 3, 4, Infinity]) {
    for (let side = 0; side < 2; side++) {
      matrix.deflateOutputs(limit);
      matrix.transpose();
    }
  }
  return matrix.blocks();
}

/** `A − B D⁻¹ C` of such a model, whose eigenvalues are its zeros. */
export function zeroDynamics(core: Quadruple): DenseMatrix {
  return new RosenbrockMatrix(core).schurComplement();
}

/** `[A, B; C, D]` and its perturbed copies. A state has the same index as a row and as a column. */
class RosenbrockMatrix {
  private copies: DenseMatrix[];
  private states: number[];
  private outputs: number[];
  private inputs: number[];

  constructor({ A, B, C, D }: Quadruple) {
    const [states, inputs, outputs] = [A.rows, D.columns, D.rows];
    const given = blockMatrix([
      [A, B],
      [C, D],
    ]);
    const random = seededRandom(1);
    // Without a single exact zero in B and C, the coordinates come from a rotation, which mixes the errors.
    const isMixed = [B, C].every(({ data }) => !data.includes(0));
    const sizes = [A, B, C].map(maxNorm);
    const spread = (i: number, j: number): number =>
      isMixed && (i < states || j < states) ? sizes[i >= states ? 2 : Number(j >= states)] : 0;
    const perturbed = Array.from({ length: perturbedCopies }, () =>
      DenseMatrix.generate(given.rows, given.columns, (i, j) => {
        const value = given.get(i, j);
        return (
          value &&
          value + entryRounding * random.normal() * Math.max(Math.abs(value), mixedShare * spread(i, j))
        );
      }),
    );
    const range = (start: number, length: number): number[] => Array.from({ length }, (_, k) => start + k);
    this.copies = [given, ...perturbed];
    [this.states, this.outputs, this.inputs] = [
      range(0, states),
      range(states, outputs),
      range(states, inputs),
    ];
  }

  /** Turns to the dual model, which has the same zeros. */
  transpose(): void {
    this.copies = this.copies.map((copy) => copy.transpose());
    [this.outputs, this.inputs] = [this.inputs, this.outputs];
  }

  /** Removes the outputs that have no feedthrough and show at most `limit` states. With no limit, D gets full row rank. */
  deflateOutputs(limit: number): void {
    const isSparse = (row: number): boolean =>
      this.states.filter((j) => this.copies[0].get(row, j) !== 0).length <= limit;
    for (let free = this.eliminateFeedthrough([]); free.length > 0; free = this.eliminateFeedthrough([])) {
      const pivot = this.pivotAmong(free.filter(isSparse), this.states);
      if (!pivot && limit < Infinity) return;
      const spent = pivot ? [pivot.row] : free;
      this.outputs = this.outputs.filter((row) => !spent.includes(row));
      if (pivot) this.pin(pivot.row, pivot.column);
    }
  }

  schurComplement(): DenseMatrix {
    this.copies.length = 1;
    this.eliminateFeedthrough(this.states);
    return this.copies[0].pick(this.states, this.states);
  }

  blocks(): Quadruple {
    const { copies, states, inputs, outputs } = this;
    const [A, B, C, D] = [states, outputs].flatMap((rows) =>
      [states, inputs].map((columns) => copies[0].pick(rows, columns)),
    );
    return { A, B, C, D };
  }

  /** Brings D to echelon form, clears its columns in the `further` rows, and returns the outputs left without any. */
  private eliminateFeedthrough(further: readonly number[]): number[] {
    let [free, open] = [this.outputs, this.inputs];
    for (let pivot; (pivot = this.pivotAmong(free, open));) {
      const { row, column } = pivot;
      [free, open] = [free.filter((i) => i !== row), open.filter((j) => j !== column)];
      const rows = [...free, ...further];
      for (const copy of this.copies) eliminate(copy, row, column, rows, [...this.states, ...open]);
    }
    for (const copy of this.copies) for (const i of free) for (const j of open) copy.set(i, j, 0);
    return free;
  }

  /** An output without feedthrough becomes a state and is pinned to zero, so its derivative is an output in turn. */
  private pin(output: number, state: number): void {
    const others = this.states.filter((i) => i !== state);
    for (const copy of this.copies) {
      const { data, rows: height } = copy;
      const shares = others.map((j) => copy.get(output, j) / copy.get(output, state));
      const involved = others.filter((_, k) => shares[k] !== 0);
      const weights = shares.filter((share) => share !== 0);
      eliminate(copy, output, state, [...this.states, ...this.outputs], involved);
      for (const j of [...others, ...this.inputs]) {
        let sum = data[state + j * height];
        for (let k = 0; k < involved.length; k++)
          sum = less(sum, -weights[k] * data[involved[k] + j * height]);
        data[state + j * height] = sum;
      }
    }
    this.states = others;
    this.outputs.push(state);
  }

  /** The largest of the entries that the copies agree on. */
  private pivotAmong(
    rows: readonly number[],
    columns: readonly number[],
  ): { row: number; column: number } | null {
    const [given, ...perturbed] = this.copies;
    let [pivot, largest]: [{ row: number; column: number } | null, number] = [null, 0];
    for (const column of columns) {
      for (const row of rows) {
        const value = given.get(row, column);
        const size = Math.abs(value);
        if (size > largest && perturbed.every((copy) => Math.abs(copy.get(row, column) - value) < size))
          [pivot, largest] = [{ row, column }, size];
      }
    }
    return pivot;
  }
}

/** Subtracts from some rows the multiples of the pivot's row that clear its column. */
function eliminate(
  { data, rows: height }: DenseMatrix,
  row: number,
  column: number,
  rows: readonly number[],
  columns: readonly number[],
): void {
  const start = column * height;
  const involved = rows.filter((i) => data[i + start] !== 0);
  for (const j of columns) {
    const [at, factor] = [j * height, data[row + j * height] / data[row + start]];
    if (factor !== 0) for (const i of involved) data[i + at] = less(data[i + at], factor * data[i + start]);
  }
  for (const i of involved) data[i + start] = 0;
}

function less(value: number, term: number): number {
  const rest = value - term;
  return Math.abs(rest) < cancelled * Math.abs(value) ? 0 : rest;
}
