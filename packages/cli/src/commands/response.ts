import { encodeCsv } from '@mor/io';
import { Complex, type DenseMatrix } from '@mor/linalg';
import { type ModelResponse, modelResponse } from '@mor/reduce';
import { openModel } from '../files/inputs.js';
import { Outputs } from '../files/outputs.js';
import type { FileFlags } from '../grammar/flags.js';
import type { Range } from '../grammar/values.js';
import type { Printer } from '../printer.js';
import { counted, table, toJson } from '../text/format.js';

interface Flags extends FileFlags {
  readonly frequencies?: readonly number[];
  readonly band?: Range;
  readonly count?: number;
  readonly output?: string;
}

/** The entries of each matrix by rows, each with its name, as in `y2_u1`. */
function channels({ values }: ModelResponse): { name: string; entries: Complex[] }[] {
  const [{ rows, columns }] = values;
  return Array.from({ length: rows * columns }, (_, k) => {
    const [i, j] = [Math.floor(k / columns), k % columns];
    return { name: `y${i + 1}_u${j + 1}`, entries: values.map((value) => value.get(i, j)) };
  });
}

function asTable(response: ModelResponse): string {
  const all = channels(response);
  const digits = (value: number): string => String(Number(value.toPrecision(10)));
  const rows = Array.from(response.frequencies).flatMap((frequency, k) =>
    all.map(({ name, entries: { [k]: value } }) => [
      digits(frequency),
      name,
      ...[value.re, value.im, Complex.abs(value)].map(digits),
      ((Complex.arg(value) * 180) / Math.PI).toFixed(4),
      response.errors[k].toExponential(0),
    ]),
  );
  return table([['rad/s', 'Channel', 'Real', 'Imaginary', 'Gain', 'Degrees', 'Accuracy'], ...rows]);
}

function asCsv(response: ModelResponse): string {
  const parts = channels(response).flatMap(({ name, entries }) =>
    (['re', 'im'] as const).map((part) => [`${part}_${name}`, entries.map((value) => value[part])]),
  );
  return encodeCsv({ frequency: response.frequencies, ...Object.fromEntries(parts), error: response.errors });
}

/** `mor response`. */
export async function main([source]: string[], flags: Flags, printer: Printer): Promise<void> {
  const outputs = new Outputs([source]);
  const output = await outputs.claim(flags.output, ['csv', 'json']);
  const model = await openModel(source, flags, printer);
  printer.begin('solving');
  const { frequencies, band, count } = flags;
  const response = modelResponse(model, { frequencies, band, count, onProgress: printer.onProgress });
  const plane = (part: 're' | 'im'): ReturnType<DenseMatrix['to2DArray']>[] =>
    response.values.map((value) => value[part].to2DArray());
  const data = {
    frequencies: response.frequencies,
    re: plane('re'),
    im: plane('im'),
    errors: response.errors,
  };
  const { warnings } = printer;
  if (!output) return printer.result({ ...data, warnings }, () => asTable(response));
  await outputs.write({
    ...output,
    contents: output.format === 'csv' ? asCsv(response) : `${toJson(data)}\n`,
  });
  printer.result(
    { ...data, output: output.path, warnings },
    () => `Wrote the response at ${counted(response.frequencies.length, 'point')} to ${output.path}`,
  );
}
