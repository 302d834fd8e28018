import { examples } from '@mor/reduce';
import type { GlobalFlags } from '../grammar/flags.js';
import type { Printer } from '../printer.js';
import { table } from '../text/format.js';

/** `mor examples`. */
export function main(_operands: string[], _flags: GlobalFlags, printer: Printer): void {
  printer.result(examples, () => {
    const rows = examples.map(({ name, title, unit, defaultSize }) => [
      `example:${name}`,
      `${defaultSize} ${unit}`,
      title,
    ]);
    return `${table([['Model', 'Default size', 'What it is'], ...rows])}\n\nexample:NAME:SIZE gives another size, as in example:heat:100.`;
  });
}
