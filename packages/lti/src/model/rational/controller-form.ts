import { blockDiagonal, DenseMatrix, hstack, vstack, zeros } from '@mor/linalg';
import { type DenseStateSpace, stateSpace } from '../state-space.js';
import { overCommonDenominator } from './common-factor.js';
import type { Coefficients, Ratio, RatioTable } from './polynomial.js';

/** Entries that are the same multiple of two others to this share are so but for their own rounding. */
const proportionRounding = 8 * Number.EPSILON;

/** The entries of a column that have one denominator, and their rows. */
interface Group {
  readonly rows: number[];
  ratios: Ratio[];
}

/** A companion matrix by its first row, with the first row of B and with C. */
interface Block {
  readonly feedback: readonly number[];
  readonly inputs: number[];
  readonly C: DenseMatrix;
}

/** The limit of a proper ratio at infinity. */
export function feedthrough({ numerator, denominator }: Ratio): number {
  return numerator.length === denominator.length ? numerator[0] / denominator[0] : 0;
}

/** Whether the ratio needs states. */
export function isDynamic({ numerator, denominator }: Ratio): boolean {
  return numerator.length > 0 && denominator.length > 1;
}

/**
 * The table without its feedthrough, with a controller form for each denominator of each column. Proportional
 * columns share one. With `merging`, denominators that share a root give way to their least common multiple.
 */
export function controllerForms(table: RatioTable, merging?: { discrete: boolean }): DenseStateSpace {
  const [outputs, inputs] = [table.length, table[0].length];
  const blocks: Block[] = [];
  for (let j = 0; j < inputs; j++) {
    const column = table.map((row) => row[j]);
    for (const { rows, ratios } of groupsOf(column, merging)) {
      const { denominator } = ratios[0];
      const feedback = denominator.slice(1).map((value) => -(value / denominator[0]));
      const C = zeros(outputs, feedback.length);
      ratios.forEach((ratio, k) => remainder(ratio).forEach((value, state) => C.set(rows[k], state, value)));
      const twin = blocks.find((block) => isSame(block.feedback, feedback) && multiple(block.C, C) !== null);
      if (twin) twin.inputs[j] += multiple(twin.C, C) ?? 0;
      else blocks.push({ feedback, inputs: table[0].map((_, k) => Number(k === j)), C });
    }
  }
  const companion = ({ feedback: row }: Block): DenseMatrix =>
    DenseMatrix.generate(row.length, row.length, (i, j) => (i === 0 ? row[j] : Number(i === j + 1)));
  const input = (block: Block): DenseMatrix =>
    DenseMatrix.generate(block.feedback.length, inputs, (i, j) => (i === 0 ? block.inputs[j] : 0));
  return stateSpace({
    A: blockDiagonal(zeros(0, 0), ...blocks.map(companion)),
    B: vstack(zeros(0, inputs), ...blocks.map(input)),
    C: hstack(zeros(outputs, 0), ...blocks.map(({ C }) => C)),
    D: zeros(outputs, inputs),
  });
}

function groupsOf(column: readonly Ratio[], merging?: { discrete: boolean }): Group[] {
  const groups: Group[] = [];
  const monic = (p: Coefficients): Coefficients => p.map((value) => value / p[0]);
  const join = (group: Group, ratio: Ratio): Ratio[] | null => {
    if (isSame(monic(group.ratios[0].denominator), monic(ratio.denominator))) return [...group.ratios, ratio];
    return merging ? overCommonDenominator(group.ratios, ratio, merging.discrete) : null;
  };
  // The highest degrees go first, as they are the likeliest to contain the others.
  const degree = (row: number): number => column[row].denominator.length;
  const rows = [...column.keys()].filter((row) => isDynamic(column[row]));
  for (const row of rows.sort((a, b) => degree(b) - degree(a))) {
    const placed = groups.some((group) => {
      const ratios = join(group, column[row]);
      if (!ratios) return false;
      group.ratios = ratios;
      group.rows.push(row);
      return true;
    });
    if (!placed) groups.push({ rows: [row], ratios: [column[row]] });
  }
  return groups;
}

/** The numerator of the ratio less its feedthrough, over the monic denominator. */
function remainder(ratio: Ratio): number[] {
  const { numerator, denominator } = ratio;
  const [lead, ...rest] = denominator;
  const [offset, direct] = [numerator.length - rest.length, feedthrough(ratio)];
  return rest.map((value, k) => (numerator[k + offset] ?? 0) / lead - direct * (value / lead));
}

function isSame(a: Coefficients, b: Coefficients): boolean {
  return a.length === b.length && a.every((value, k) => value === b[k]);
}

/** The factor that takes each entry of one matrix to that of the other, or `null`. */
function multiple({ data: from }: DenseMatrix, { data: to }: DenseMatrix): number | null {
  const first = from.findIndex((value) => value !== 0);
  const factor = to[first] / from[first];
  const fits = to.every(
    (value, k) => Math.abs(value - factor * from[k]) <= proportionRounding * Math.abs(value),
  );
  return fits ? factor : null;
}
