import { DenseMatrix } from '@mor/linalg';
import { distance } from '../../schur/boundary.js';
import { dual } from '../dual.js';
import { parallel } from '../interconnect.js';
import type { DenseStateSpace } from '../state-space.js';
import { lowestTerms } from './common-factor.js';
import { controllerForms, feedthrough, isDynamic } from './controller-form.js';
import { partialFractions } from './partial-fractions.js';
import type { Coefficients, Ratio, RatioTable } from './polynomial.js';
import { linkedGroups, rootClusters } from './roots.js';

const absent: Ratio = { numerator: [], denominator: [1] };

/** A minimal realisation of a table of proper ratios, but for its sample time. */
export function realizeTable(given: RatioTable, discrete: boolean): DenseStateSpace {
  const table = withSharedDenominators(given);
  const denominators = new Set(
    table.flatMap((row) => row.filter(isDynamic).map((ratio) => ratio.denominator)),
  );
  // Entries can share states only if they share poles.
  const families = denominators.size > 0 ? linkedGroups([...denominators], sharesRoot) : [[]];
  const [first, ...others] = families.map((family) =>
    leastForm(
      table.map((row) => row.map((ratio) => (family.includes(ratio.denominator) ? ratio : absent))),
      discrete,
    ),
  );
  const D = DenseMatrix.generate(first.outputs, first.inputs, (i, j) => feedthrough(table[i][j]));
  return { ...parallel(first, ...others), D };
}

/**
 * The first of the forms with the fewest states. They are tried from the most exact: the coefficients as given,
 * which keep every structural zero; then common factors removed; then rank decisions on the residues.
 */
function leastForm(table: RatioTable, discrete: boolean): DenseStateSpace {
  const lowest = table.map((row) =>
    row.map((ratio) => (isDynamic(ratio) ? lowestTerms(ratio, discrete) : ratio)),
  );
  const forms = [...byColumnsAndRows(table), ...byColumnsAndRows(lowest, { discrete })];
  const least = forms.reduce((best, form) => (form.states < best.states ? form : best));
  const entries = lowest.flat().filter(isDynamic);
  // No realisation is smaller than that of one of its entries.
  const floor = entries.reduce((most, { denominator }) => Math.max(most, denominator.length - 1), 0);
  return (least.states > floor && partialFractions(table, discrete, least.states)) || least;
}

function byColumnsAndRows(table: RatioTable, merging?: { discrete: boolean }): DenseStateSpace[] {
  const transposed = table[0].map((_, j) => table.map((row) => row[j]));
  return [controllerForms(table, merging), dual(controllerForms(transposed, merging))];
}

/** Equal denominators become one object, whose roots are found once. */
function withSharedDenominators(table: RatioTable): RatioTable {
  const seen = new Map<string, Coefficients>();
  return table.map((row) =>
    row.map((ratio) => {
      const key = ratio.denominator.join();
      const denominator = seen.get(key) ?? ratio.denominator;
      seen.set(key, denominator);
      return { ...ratio, denominator };
    }),
  );
}

function sharesRoot(a: Coefficients, b: Coefficients): boolean {
  return rootClusters(a).some((first) =>
    rootClusters(b).some((second) => distance(first.centre, second.centre) <= first.radius + second.radius),
  );
}
