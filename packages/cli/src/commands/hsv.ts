import { modelSingularValues } from '@mor/reduce';
import { openModel } from '../files/inputs.js';
import type { FileFlags, SolverFlags } from '../grammar/flags.js';
import type { Printer } from '../printer.js';
import { counted, table } from '../text/format.js';

interface Flags extends FileFlags, SolverFlags {
  readonly count?: number;
}

/** `mor hsv`. */
export async function main([source]: string[], flags: Flags, printer: Printer): Promise<void> {
  const model = await openModel(source, flags, printer);
  const { solver, boundary, count } = flags;
  printer.begin('balancing');
  const { values, unstablePoles, exact } = modelSingularValues(model, {
    solver,
    boundary,
    onProgress: printer.onProgress,
  });
  const lists = values.map((list) => list.slice(0, count));
  const hankelSingularValues = lists.length === 1 ? lists[0] : lists;

  printer.result({ hankelSingularValues, unstablePoles, exact, warnings: printer.warnings }, () => {
    const all = Math.max(...values.map((list) => list.length));
    const shown = Math.min(all, count ?? 30);
    const headings = values.length === 1 ? ['Value'] : ['Direction 1', 'Direction 2'];
    const cells = (k: number): string[] =>
      values.flatMap((list) =>
        k < list.length ? [list[k].toExponential(6), (list[k] / (list[0] || 1)).toExponential(1)] : ['', ''],
      );
    const rows = Array.from({ length: shown }, (_, k) => [String(k + 1), ...cells(k)]);
    return [
      table([['Index', ...headings.flatMap((heading) => [heading, 'Relative'])], ...rows]),
      shown < all && `${all - shown} more follow; --count or --json shows them.`,
      !exact && 'These are estimates of the leading values.',
      unstablePoles > 0 &&
        `They are those of the stable part, without ${counted(unstablePoles, 'unstable or marginal pole')}.`,
    ]
      .filter(Boolean)
      .join('\n');
  });
}
