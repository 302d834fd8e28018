import { type ModelError, MorError } from '@mor/lti';
import { compareModels, describeModel, type ErrorOptions, type Model } from '@mor/reduce';
import { openFocus } from '../files/focus.js';
import { forFurtherFile, naming, openModel } from '../files/inputs.js';
import type { FileFlags, FocusFlags, SolverFlags } from '../grammar/flags.js';
import type { Printer } from '../printer.js';
import { figure, table } from '../text/format.js';
import { measurePhrase, trustPhrase, verdictWords } from '../text/phrases.js';

function measure(
  full: Model,
  reduced: readonly Model[],
  focus: ErrorOptions,
  sources: readonly string[],
): ModelError[] {
  try {
    return compareModels(full, reduced, focus);
  } catch (error) {
    // One by one, to name the file that does not fit.
    if (error instanceof MorError && error.code.endsWith('mismatch') && reduced.length > 1)
      reduced.forEach((model, k) => naming(sources[k], () => compareModels(full, [model], focus)));
    throw error;
  }
}

/** `mor compare`. */
export async function main(
  [source, ...others]: string[],
  flags: FileFlags & FocusFlags & SolverFlags,
  printer: Printer,
): Promise<void> {
  const full = await openModel(source, flags, printer);
  const focus = await openFocus(full, flags, printer);
  const reduced: Model[] = [];
  for (const other of others) reduced.push(await openModel(other, forFurtherFile(flags), printer));
  printer.begin('measuring');
  const rows = measure(full, reduced, focus, others).map((error, k) => {
    const { states, stable, verdict } = describeModel(reduced[k]);
    return { model: others[k], order: states, stable, verdict, error };
  });
  printer.result(rows, () => {
    const cells = rows.map(({ model, order, verdict, error }) => [
      model,
      String(order),
      verdictWords[verdict],
      figure(error.relative),
      figure(error.absolute),
      trustPhrase(error),
    ]);
    const headings = ['Model', 'Order', 'Stable', 'Relative error', 'Absolute error', 'Figure'];
    const reference = rows.some(({ error }) => error.ofStablePart)
      ? '; relative to the stable part of the full model'
      : '';
    return `${table([headings, ...cells])}\nNorm: ${measurePhrase(rows[0].error.norm, focus)}${reference}`;
  });
}
