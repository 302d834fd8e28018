import {
  type DataFile,
  encodeVariables,
  findModel,
  type ModelKind,
  type NamedNumbers,
  numericVariables,
} from '@mor/io';
import { MorError } from '@mor/linalg';
import { loadModel, saveModel } from '@mor/reduce';
import { isExample, naming, openFile, openModel } from '../files/inputs.js';
import { Outputs } from '../files/outputs.js';
import type { CodeFlags, FileFlags } from '../grammar/flags.js';
import type { Printer } from '../printer.js';
import { counted, listed } from '../text/format.js';
import { refuseFlags, UsageError } from '../usage-error.js';

interface Flags extends FileFlags, CodeFlags {
  readonly only?: readonly string[];
  readonly model?: boolean;
}

function kindIn(file: DataFile): ModelKind | undefined {
  try {
    const { kind } = loadModel(file).model;
    return kind === 'image-filter' ? 'roesser' : kind;
  } catch (error) {
    if (error instanceof MorError) return undefined;
    throw error;
  }
}

function chosenNumbers(
  file: DataFile,
  { only, ts }: Flags,
  warn: (messages: readonly string[]) => void,
): NamedNumbers {
  const { numbers, skipped } = numericVariables(file.variables);
  const names = Object.keys(numbers);
  if (names.length === 0)
    throw new MorError(
      'missing-variable',
      `There are no numbers to convert${skipped.length > 0 ? `: it holds only ${listed(skipped)}` : ''}.`,
    );
  const missing = only?.find((name) => !names.includes(name));
  if (missing !== undefined)
    throw new MorError(
      'missing-variable',
      `There is no numeric variable "${missing}". There are: ${listed(names)}.`,
    );
  warn(file.warnings);
  if (!only && skipped.length > 0) warn([`Left out, because they are not numbers: ${listed(skipped)}.`]);
  const chosen = Object.fromEntries((only ?? names).map((name) => [name, numbers[name]]));
  if (ts === undefined) return chosen;
  // Looking the sample time up refuses one that contradicts the file's own.
  findModel(file, { sampleTime: ts });
  return findModel(file).sampleTime === undefined ? { ...chosen, Ts: ts } : chosen;
}

/** `mor convert`. */
export async function main([source, target]: string[], flags: Flags, printer: Printer): Promise<void> {
  const { only, precision, name } = flags;
  const outputs = new Outputs([source]);
  const output = await outputs.claim(target, ['mat', 'npz', 'json', 'csv', 'c']);
  if (output.format !== 'c') refuseFlags({ precision, name }, 'no .c file is written');

  if (
    flags.model ||
    flags.variable ||
    flags.names ||
    flags.kind ||
    output.format === 'c' ||
    isExample(source)
  ) {
    if (only)
      throw new UsageError(
        '--only picks among the variables of a file, but this command writes a whole model. Drop it.',
      );
    const model = await openModel(source, flags, printer);
    await outputs.write({ ...output, contents: saveModel(model, output.format, { precision, name }) });
    return printer.result(
      { output: target, kind: model.kind, warnings: printer.warnings },
      () => `Wrote the ${model.kind} model to ${target}`,
    );
  }
  const file = await openFile(source, flags, printer);
  const numbers = naming(source, () =>
    chosenNumbers(file, flags, (messages) => printer.warn(messages, source)),
  );
  const variables = Object.keys(numbers);
  if (output.format === 'csv' && variables.length > 1)
    throw new MorError(
      'unsupported-format',
      `A .csv file holds one matrix. Choose it with --only, among ${listed(variables)}.`,
    );
  const kind = output.format === 'json' && !only ? kindIn(file) : undefined;
  await outputs.write({ ...output, contents: encodeVariables(numbers, output.format, { kind }) });
  printer.result(
    { output: target, variables, warnings: printer.warnings },
    () => `Wrote ${counted(variables.length, 'variable')} to ${target}: ${listed(variables)}`,
  );
}
