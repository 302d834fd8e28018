import { describeModel } from '@mor/reduce';
import { openModel } from '../files/inputs.js';
import type { FileFlags, SolverFlags } from '../grammar/flags.js';
import type { Printer } from '../printer.js';
import { table } from '../text/format.js';
import { verdictWords } from '../text/phrases.js';

/** `mor info`. */
export async function main(
  [source]: string[],
  flags: FileFlags & SolverFlags,
  printer: Printer,
): Promise<void> {
  const model = await openModel(source, flags, printer);
  printer.begin('judging stability');
  const description = describeModel(model, { solver: flags.solver, onProgress: printer.onProgress });
  const { kind, states, inputs, outputs, sampleTime, verdict, summary, alpha, solver } = description;
  if (verdict === 'undecided') printer.warn([`The stability of the model is undecided. ${summary}`]);
  const descriptor = 'E' in model && model.E !== undefined;
  printer.result({ ...description, descriptor, warnings: printer.warnings }, () =>
    table([
      ['Kind', `${kind}${descriptor ? ', with E' : ''}`],
      ['States', [states].flat().join(' + ')],
      ['Inputs', String(inputs)],
      ['Outputs', String(outputs)],
      'sampleTime' in model && ['Time', sampleTime > 0 ? `discrete, every ${sampleTime} s` : 'continuous'],
      alpha !== undefined && ['Alpha', [alpha].flat().join(', ')],
      [
        'Stable',
        `${verdictWords[verdict]}. ${summary[0].toUpperCase()}${summary.slice(1).replace(/\.?$/, '.')}`,
      ],
      solver && ['Solver', solver],
    ]),
  );
}
