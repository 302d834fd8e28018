import type { DataFile, DecodeOptions } from '@mor/io';
import { readVariables } from '@mor/io/node';
import { MorError, type StateSpace } from '@mor/lti';
import { exampleModel, loadModel, type Model } from '@mor/reduce';
import type { FileFlags } from '../grammar/flags.js';
import type { Printer } from '../printer.js';
import { UsageError } from '../usage-error.js';

/** Whether the argument names a generated model, and not a path. */
export function isExample(source: string): boolean {
  return source.startsWith('example:');
}

/** How to read text files. */
export function decoding({ decimal }: FileFlags): Pick<DecodeOptions, 'decimal'> {
  return { decimal: decimal && (decimal === 'comma' ? ',' : '.') };
}

/** The flags that hold for a command's further files: names and kind describe only the first. */
export function forFurtherFile({ ts, decimal }: FileFlags): FileFlags {
  return { ts, decimal };
}

/** Runs the action, and puts the name of the file in front of its error. */
export function naming<Result>(source: string, action: () => Result): Result {
  try {
    return action();
  } catch (cause) {
    if (!(cause instanceof MorError) || cause.message.includes(source)) throw cause;
    throw new MorError(cause.code, `${source}: ${cause.message}`, { cause });
  }
}

/** The variables of a file or folder. */
export function openFile(source: string, flags: FileFlags, printer: Printer): Promise<DataFile> {
  printer.begin(`reading ${source}`);
  return readVariables(source, decoding(flags));
}

function openExample(source: string, { ts }: FileFlags): Model {
  const [, name, size] = /^example:([^:]+)(?::(\d+(?:e\d)?))?$/.exec(source) ?? [];
  if (!name)
    throw new UsageError(
      `An example is example:NAME or example:NAME:SIZE, not ${source}. "mor examples" lists them.`,
    );
  const model = exampleModel(name, size === undefined ? undefined : Number(size));
  if (ts === undefined || !('sampleTime' in model) || ts === model.sampleTime) return model;
  const own = model.sampleTime > 0 ? `has the sample time ${model.sampleTime} s` : 'is continuous';
  throw new MorError(
    'sample-time-mismatch',
    `${source} ${own}, and --ts is only for a file that has no sample time. Drop --ts.`,
  );
}

/** The model that an argument names: a file, a folder or an example. */
export async function openModel(source: string, flags: FileFlags, printer: Printer): Promise<Model> {
  if (isExample(source)) return openExample(source, flags);
  const file = await openFile(source, flags, printer);
  const { variable, names, kind, ts: sampleTime } = flags;
  const { model, warnings } = naming(source, () => loadModel(file, { variable, names, kind, sampleTime }));
  printer.warn(warnings, source);
  return model;
}

/** The plant of a loop, if one is named. */
export async function openPlant(
  source: string | undefined,
  flags: FileFlags,
  printer: Printer,
): Promise<StateSpace | undefined> {
  if (source === undefined) return undefined;
  const plant = await openModel(source, flags, printer);
  if (plant.kind === 'state-space') return plant;
  throw new MorError(
    'unsupported',
    `The plant must be a state-space model, but ${source} is a ${plant.kind} one. Reduce it to one first.`,
  );
}
