import { MorError, reusable } from '@mor/lti';
import {
  describeModel,
  findMethods,
  type Model,
  type Order,
  orderOf,
  reduce,
  type ReduceOptions,
  type Reduction,
  saveModel,
} from '@mor/reduce';
import { openFocus } from '../files/focus.js';
import { forFurtherFile, openModel, openPlant } from '../files/inputs.js';
import { Outputs } from '../files/outputs.js';
import type { CodeFlags, FileFlags, FocusFlags, SolverFlags } from '../grammar/flags.js';
import type { Printer } from '../printer.js';
import { commandLine, counted, table } from '../text/format.js';
import {
  boundPhrase,
  candidateColumns,
  candidateRow,
  errorPhrase,
  findings,
  rivals,
} from '../text/phrases.js';
import { refuseFlags, UsageError } from '../usage-error.js';
import { methodsNamed } from './methods.js';

interface Flags
  extends
    FileFlags,
    FocusFlags,
    SolverFlags,
    CodeFlags,
    Pick<ReduceOptions, 'method' | 'keep' | 'allowUnstable' | 'effort'> {
  readonly order?: Order;
  readonly tol?: number;
  readonly set?: ReduceOptions['parameters'];
  readonly plant?: string;
  readonly output?: string;
  readonly report?: string;
}

const MOST_CANDIDATES = 8;

function requireUsage({ order, tol, plant, method = 'auto', set, keep, allowUnstable }: Flags): void {
  if (order === undefined && tol === undefined && plant === undefined)
    throw new UsageError(
      'Say how small the result is to be: --order N for N states, or --tol E for a relative error.',
    );
  const [{ name }] = methodsNamed(method);
  if (set && name === 'auto')
    throw new UsageError('--set gives a parameter to one method. Name it with --method.');
  if (allowUnstable && keep?.includes('stable'))
    throw new UsageError('--keep stable contradicts --allow-unstable. Drop one of the two.');
}

/** A fractional model passes, since it may reduce to a discrete state-space one. */
function requireWritableAsC(model: Model, source: string): void {
  if (model.kind === 'fractional' || (model.kind === 'state-space' && model.sampleTime > 0)) return;
  const fault = model.kind === 'state-space' ? 'continuous' : `a ${model.kind} model`;
  throw new MorError(
    'unsupported-format',
    `Only a discrete state-space model can be written as C, and ${source} is ${fault}. Write .mat, .json or .npz.`,
  );
}

function summary(full: Model, result: Reduction, options: ReduceOptions, { output, report }: Flags): string {
  const { method, order, error, stable, candidates } = result;
  const entry = findMethods(method).find(({ models }) =>
    models.includes(options.plant ? 'controller' : full.kind),
  );
  const facts = table([
    ['Method', entry ? `${method}: ${entry.title}` : method],
    ['Order', `${[order].flat().join(' + ')}, from ${counted(orderOf(full), 'state')}`],
    result.model.kind !== full.kind && ['Kind', result.model.kind],
    ['Error', errorPhrase(error, options)],
    ['Bound', boundPhrase(result)],
    ['Stable', stable ? 'yes' : describeModel(result.model).verdict === 'undecided' ? 'undecided' : 'no'],
    ...findings(result).map(({ label, value, detail }) => [label, detail ? `${value} (${detail})` : value]),
    ['Written', output ?? 'no model; -o FILE saves it'],
    report !== undefined && ['Report', report],
  ]);
  const shown = rivals(result, options).slice(0, MOST_CANDIDATES);
  if (shown.length < 2) return facts;
  const brief = (cell: string): string => (cell.length > 60 ? `${cell.slice(0, 57)}...` : cell);
  const rows = shown.map((candidate) => candidateRow(candidate, result).map(brief));
  const rest = candidates.length - shown.length;
  return `${facts}\n\n${table([candidateColumns, ...rows])}${rest > 0 ? `\n${rest} more were tried; --json lists them.` : ''}`;
}

/** `mor reduce`. */
export async function main([source]: string[], flags: Flags, printer: Printer): Promise<void> {
  requireUsage(flags);
  const { order, method, keep, allowUnstable, effort, boundary, precision, name } = flags;
  const outputs = new Outputs([source, flags.plant, flags.inputWeight, flags.outputWeight]);
  const output = await outputs.claim(flags.output, ['mat', 'json', 'npz', 'c']);
  const report = await outputs.claim(flags.report, ['html', 'htm']);
  if (output?.format !== 'c') refuseFlags({ precision, name }, 'no .c file is written');

  const model = await openModel(source, flags, printer);
  // The report then finds the factorisations of the reduction.
  const full = model.kind === 'state-space' ? reusable(model) : model;
  if (output?.format === 'c') requireWritableAsC(full, source);
  const options: ReduceOptions = {
    ...(await openFocus(full, flags, printer)),
    ...{ order, method, keep, allowUnstable, effort, boundary },
    tolerance: flags.tol,
    parameters: flags.set,
    plant: await openPlant(flags.plant, forFurtherFile(flags), printer),
  };
  printer.begin(`reducing ${counted(orderOf(full), 'state')}`);
  const result = reduce(full, options);
  printer.warn(result.warnings);

  const comment = `${commandLine(printer.args)}\nError: ${errorPhrase(result.error, options)}`;
  await outputs.write(
    output && { ...output, contents: saveModel(result.model, output.format, { precision, name, comment }) },
    report && {
      ...report,
      contents: (await import('../report/reduction.js')).reductionReport(
        { source, full, result, options },
        printer,
      ),
    },
  );
  const data = {
    ...result,
    model: undefined,
    singularValues: undefined,
    kind: result.model.kind,
    fullOrder: orderOf(full),
    warnings: printer.warnings,
    output: output?.path ?? null,
    report: report?.path ?? null,
  };
  printer.result(data, () => summary(full, result, options, flags));
}
