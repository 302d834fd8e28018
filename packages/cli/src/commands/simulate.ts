import { encodeCsv, encodeVariables, type NamedNumbers, numericVariables } from '@mor/io';
import { readSignal } from '@mor/io/node';
import { DenseMatrix, MorError, zeros } from '@mor/linalg';
import { type Model, simulate, type Simulation, type SimulationOptions } from '@mor/reduce';
import { decoding, openFile, openModel } from '../files/inputs.js';
import { Outputs } from '../files/outputs.js';
import type { FileFlags, SolverFlags } from '../grammar/flags.js';
import type { Printer } from '../printer.js';
import { counted } from '../text/format.js';
import { UsageError } from '../usage-error.js';

interface Flags
  extends FileFlags, SolverFlags, Pick<SimulationOptions, 'duration' | 'samples' | 'initialState' | 'hold'> {
  readonly input?: string;
  readonly dt?: number;
  readonly output?: string;
}

type Drive = Pick<SimulationOptions, 'input' | 'times'>;

function refuseIdle(flags: Readonly<Record<string, unknown>>, reason: string): void {
  const idle = Object.keys(flags).find((name) => flags[name] !== undefined);
  if (idle) throw new UsageError(`--${idle} does not apply: ${reason}.`);
}

async function openImage(path: string, flags: Flags, printer: Printer): Promise<DenseMatrix> {
  const file = await openFile(path, flags, printer);
  printer.warn(file.warnings, path);
  const matrices = Object.entries(numericVariables(file.variables).numbers);
  const image = matrices.length === 1 ? matrices[0][1] : matrices.find(([name]) => name === 'u')?.[1];
  if (image?.shape.length === 2 && !image.im)
    return image.type === 'sparse'
      ? image.re.toDense()
      : new DenseMatrix(image.shape[0], image.shape[1], image.re);
  const found = matrices.map(([name, { shape }]) => `${name} (${shape.join(' x ')})`).join(', ');
  throw new MorError(
    'invalid-file',
    `${path} must hold one real matrix, or one named u, but holds ${found || 'no numbers'}.`,
  );
}

async function driveOf(model: Model, flags: Flags, printer: Printer): Promise<Drive> {
  const { input, duration, samples, dt, hold, initialState } = flags;
  if (!('sampleTime' in model))
    refuseIdle({ duration, dt, hold, 'initial-state': initialState }, 'a 2-D model has no time');
  if (input === undefined || input === 'step' || input === 'impulse') {
    refuseIdle({ dt }, 'it spaces the samples of an input file; use --duration and --samples');
    if (input || !initialState || !('sampleTime' in model)) return { input };
    const steps =
      model.sampleTime > 0 && duration !== undefined
        ? Math.floor(duration / model.sampleTime + 1e-9) + 1
        : undefined;
    return { input: zeros(steps ?? samples ?? 501, model.inputs) };
  }
  refuseIdle({ samples }, 'the input file sets the number of samples');
  if (!('sampleTime' in model)) return { input: await openImage(input, flags, printer) };
  const { values, time, warnings } = await readSignal(input, { ...decoding(flags), inputs: model.inputs });
  printer.warn(warnings, input);
  if (time) refuseIdle({ duration, dt }, `${input} has its own times`);
  else if (model.sampleTime > 0)
    refuseIdle({ duration, dt }, 'a discrete model takes one sample of the file at each step');
  else if (dt === undefined && duration === undefined)
    throw new MorError(
      'invalid-argument',
      `The model is continuous, and ${input} has no times. Add a first column t, or give --dt or --duration.`,
    );
  return {
    input: values,
    times: dt === undefined ? time : Float64Array.from({ length: values.rows }, (_, k) => k * dt),
  };
}

/** A column for each output; or, of a 2-D model, an image for each. */
function byName({ times, outputs, names }: Simulation): Record<string, Float64Array | number[][]> {
  const { rows, columns, data } = outputs;
  const size = data.length / names.length;
  const part = (k: number): Float64Array => data.slice(k * size, (k + 1) * size);
  const image = (k: number): number[][] => new DenseMatrix(rows, columns / names.length, part(k)).to2DArray();
  return Object.fromEntries(names.map((name, k) => [name, times ? part(k) : image(k)]));
}

function asCsv(simulation: Simulation): string {
  const { times, outputs } = simulation;
  if (times) return encodeCsv({ t: times, ...(byName(simulation) as Record<string, Float64Array>) });
  return new TextDecoder().decode(encodeVariables({ y: outputs }, 'csv'));
}

/** `mor simulate`. */
export async function main([source]: string[], flags: Flags, printer: Printer): Promise<void> {
  const outputs = new Outputs([source, flags.input]);
  const output = await outputs.claim(flags.output, ['csv', 'mat', 'npz', 'json']);
  const model = await openModel(source, flags, printer);
  const { duration, samples, initialState, hold, solver } = flags;
  const drive = await driveOf(model, flags, printer);
  printer.begin('simulating');
  const simulation = simulate(model, {
    ...drive,
    duration,
    samples,
    initialState,
    hold,
    solver,
    onProgress: printer.onProgress,
  });
  const { times, names, exact } = simulation;
  const { warnings } = printer;
  if (!output) {
    const data = {
      times,
      get outputs() {
        return byName(simulation);
      },
      exact,
      warnings,
    };
    return printer.result(data, () => asCsv(simulation));
  }
  const variables: NamedNumbers = { ...(times && { t: times }), y: simulation.outputs };
  await outputs.write({
    ...output,
    contents: output.format === 'csv' ? asCsv(simulation) : encodeVariables(variables, output.format),
  });
  const { rows, columns } = simulation.outputs;
  const size = times
    ? `${counted(rows, 'sample')} of ${counted(columns, 'response')}`
    : `a ${rows} x ${columns} image`;
  printer.result(
    { output: output.path, samples: rows, names, exact, warnings },
    () => `Wrote ${size} to ${output.path}`,
  );
}
