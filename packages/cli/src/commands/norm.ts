import { modelNorms } from '@mor/reduce';
import { openFocus } from '../files/focus.js';
import { openModel } from '../files/inputs.js';
import type { FileFlags, FocusFlags, SolverFlags } from '../grammar/flags.js';
import type { Printer } from '../printer.js';
import { table } from '../text/format.js';
import { focusPhrase, normNames } from '../text/phrases.js';

/** `mor norm`. */
export async function main(
  [source]: string[],
  flags: FileFlags & FocusFlags & SolverFlags,
  printer: Printer,
): Promise<void> {
  const model = await openModel(source, flags, printer);
  const focus = await openFocus(model, flags, printer);
  printer.begin('measuring');
  const norms = modelNorms(model, focus);
  if (norms.uncertainty !== undefined)
    printer.warn([
      `Direct solves confirm these norms only to about ${norms.uncertainty.toExponential(0)} of their size.`,
    ]);
  const phrase = (value: number | null): string => {
    if (value === null) return `not defined for this ${model.kind} model`;
    if (value === Infinity) return norms.exact ? 'infinite' : 'infinite, unless the model is stable';
    return `${value.toPrecision(7)}${norms.exact ? '' : ' (an estimate)'}`;
  };
  printer.result({ ...norms, warnings: printer.warnings }, () =>
    table([
      [normNames.h2, phrase(norms.h2)],
      [normNames.hinf, phrase(norms.hinf)],
      focusPhrase(focus) !== '' && ['Focus', focusPhrase(focus)],
    ]),
  );
}
