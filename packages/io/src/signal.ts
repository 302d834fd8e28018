import { type DenseMatrix, MorError } from '@mor/linalg';
import { requireFinite } from '@mor/linalg/internal';
import { type DecodeOptions, naming } from './data-file.js';
import { type Decoded, decodeInDetail } from './decode.js';
import { denseMatrix, realMatrix } from './model/matrices.js';
import { findName } from './model/scope.js';
import { describeVariables, isNumeric } from './values.js';

/** How to read an input signal. */
export interface SignalOptions extends DecodeOptions {
  /** The number of inputs of the model. */
  readonly inputs: number;
}

/** A sampled input signal. */
export interface Signal {
  /** A row for each sample and a column for each input. */
  readonly values: DenseMatrix;
  /** Strictly increasing times in seconds, if the file has them. */
  readonly time?: Float64Array;
  readonly warnings: readonly string[];
}

const TIME_HEADER = /^(t|time|times|seconds|zeit|temps|tiempo)(?![a-z\d])/i;
const secondsPer: Partial<Record<string, number>> = {
  ns: 1e-9,
  us: 1e-6,
  µs: 1e-6,
  μs: 1e-6,
  ms: 1e-3,
  min: 60,
  h: 3600,
};

/**
 * Reads an input signal: a table with a column for each input and perhaps one for time, which is the first unless
 * the header says otherwise; or the variables `u` and, optionally, `t` of any other format.
 */
export async function decodeSignal(bytes: Uint8Array | ArrayBuffer, options: SignalOptions): Promise<Signal> {
  const { inputs, decimal } = options;
  let file = await decodeInDetail(bytes, options);
  if (file.table?.dialect.ambiguous && !decimal) {
    // Rows such as "1,5" are one number only if there is one input and 1 cannot be a time.
    const { re, shape } = file.table.value;
    const mayBeTimed = shape[1] === 2 && firstNotIncreasing(re.subarray(0, shape[0])) < 0;
    if (inputs !== 1 || !mayBeTimed)
      file = await decodeInDetail(bytes, { ...options, decimal: inputs === 1 ? ',' : '.' });
  }
  return naming(options.name, () => signalOf(file, inputs));
}

function signalOf({ variables, table, warnings }: Decoded, inputs: number): Signal {
  const named = (...names: string[]) => names.map((name) => findName(variables, name)).find(Boolean);
  const times = table ? undefined : named('t', 'time');
  const numeric = [...variables].filter(([name, value]) => isNumeric(value) && name !== times?.name);
  const found =
    named('u', 'input') ?? (numeric.length === 1 ? { name: numeric[0][0], value: numeric[0][1] } : undefined);
  if (!found) {
    throw new MorError(
      'missing-variable',
      `The input signal must be the variable u. The file holds ${describeVariables(variables)}.`,
    );
  }
  let values = denseMatrix(realMatrix(found), found.name);
  const fits = (count: number): boolean => count === inputs || (!times && count === inputs + 1);
  const isRow = values.rows === 1 && inputs === 1;
  if (!table?.header && (isRow || (!fits(values.columns) && fits(values.rows)))) values = values.transpose();
  requireFinite(values, 'The signal');

  const headed = values.columns > 1 ? (table?.header?.findIndex((name) => TIME_HEADER.test(name)) ?? -1) : -1;
  const timeColumn = headed >= 0 ? headed : !times && values.columns === inputs + 1 ? 0 : -1;
  const columns = Array.from({ length: values.columns }, (_, j) => j).filter((j) => j !== timeColumn);
  if (columns.length !== inputs || values.rows === 0) {
    throw new MorError(
      'dimension-mismatch',
      `The signal has ${values.rows} rows and ${values.columns} columns${headed >= 0 ? ', one of them for time' : ''}, but the model has ` +
        `${inputs} input${inputs === 1 ? '' : 's'}. Give a column for each input, after an optional column of times.`,
    );
  }
  const unit = /[([_/\s]\s*(\p{L}+)[)\]]?$/u.exec(table?.header?.[timeColumn] ?? '')?.[1] ?? '';
  const scale = (Object.hasOwn(secondsPer, unit) && secondsPer[unit]) || 1;
  const time = times
    ? denseMatrix(realMatrix(times), times.name).data
    : timeColumn < 0
      ? undefined
      : values.columnData(timeColumn).map((t) => t * scale);
  if (time) requireTimes(time, values.rows);
  return { values: values.pick(null, columns), time, warnings };
}

function firstNotIncreasing(time: Float64Array): number {
  return time.findIndex((t, k) => !Number.isFinite(t) || (k > 0 && t <= time[k - 1]));
}

function requireTimes(time: Float64Array, samples: number): void {
  if (time.length !== samples)
    throw new MorError('dimension-mismatch', `There are ${time.length} times for ${samples} samples.`);
  const k = firstNotIncreasing(time);
  if (k < 0) return;
  throw new MorError(
    'invalid-file',
    `The times must increase, but sample ${k + 1} is at ${time[k]}${k > 0 ? `, after ${time[k - 1]}` : ''}. ` +
      'A column beyond the number of inputs is taken as time.',
  );
}
