import { encodeCsv, encodeVariables } from '@mor/io';
import { readSignal } from '@mor/io/node';
import { hstack, MorError, zeros } from '@mor/linalg';
import { type Model, simulate, type SimulationOptions } from '@mor/reduce';
import { encodePng, openImage } from '../files/image.js';
import { decoding, openModel } from '../files/inputs.js';
import { Outputs } from '../files/outputs.js';
import type { FileFlags, SolverFlags } from '../grammar/flags.js';
import type { Printer } from '../printer.js';
import { counted } from '../text/format.js';
import { refuseFlags, UsageError } from '../usage-error.js';

interface Flags
  extends FileFlags, SolverFlags, Pick<SimulationOptions, 'duration' | 'samples' | 'initialState' | 'hold'> {
  readonly input?: string;
  readonly step?: boolean;
  readonly impulse?: boolean;
  readonly dt?: number;
  readonly output?: string;
}

/** A response, in each of the forms that it can be handed over in. */
interface Response {
  readonly size: string;
  readonly exact: boolean;
  data(): object;
  csv(): string;
  encode(format: 'mat' | 'npz' | 'json' | 'png'): Uint8Array;
}

type Timed = Extract<Model, { sampleTime: number }>;

function isTestSignal(input: string | undefined): input is 'step' | 'impulse' | undefined {
  return input === undefined || input === 'step' || input === 'impulse';
}

async function driveOf(model: Timed, flags: Flags, printer: Printer): Promise<SimulationOptions> {
  const { input, duration, samples, dt, initialState, solver } = flags;
  if (isTestSignal(input)) {
    refuseFlags({ dt }, 'it spaces the samples of an input file; use --duration and --samples');
    if (input || !initialState) return { input, duration, samples };
    // The free response takes the times of the step response.
    const { times = [] } = simulate(model, { duration, samples, solver });
    return { input: zeros(times.length, model.inputs), times };
  }
  refuseFlags({ samples }, 'the input file sets the number of samples');
  const { values, time, warnings } = await readSignal(input, { ...decoding(flags), inputs: model.inputs });
  printer.warn(warnings, input);
  if (time) refuseFlags({ duration, dt }, `${input} has its own times`);
  else if (model.sampleTime > 0)
    refuseFlags({ duration, dt }, 'a discrete model takes one sample of the file at each step');
  else if (dt === undefined && duration === undefined)
    throw new MorError(
      'invalid-argument',
      `The model is continuous, and ${input} has no times. Add a first column t, or give --dt or --duration.`,
    );
  const times = dt === undefined ? time : Float64Array.from({ length: values.rows }, (_, k) => k * dt);
  return { input: values, times, duration };
}

async function overTime(model: Timed, flags: Flags, printer: Printer): Promise<Response> {
  const { initialState, hold, solver } = flags;
  const options = {
    ...(await driveOf(model, flags, printer)),
    initialState,
    hold,
    solver,
    onProgress: printer.onProgress,
  };
  const { times = [], outputs, names, exact } = simulate(model, options);
  const { rows, data } = outputs;
  const columns = Object.fromEntries(names.map((name, k) => [name, data.subarray(k * rows, (k + 1) * rows)]));
  return {
    size: `${counted(rows, 'sample')} of ${counted(names.length, 'response')}`,
    exact,
    data: () => ({ times, outputs: columns }),
    csv: () => encodeCsv({ t: times, ...columns }),
    encode: (format) => encodeVariables({ t: times, y: outputs }, format as 'mat' | 'npz' | 'json'),
  };
}

async function overImage(model: Model, flags: Flags, printer: Printer): Promise<Response> {
  const { input, duration, samples, dt, hold, initialState } = flags;
  refuseFlags({ duration, dt, hold, 'initial-state': initialState }, 'a 2-D model has no time');
  if (!isTestSignal(input)) refuseFlags({ samples }, 'the input file sets the size');
  const { channels, opacity } = isTestSignal(input)
    ? { channels: [input], opacity: undefined }
    : await openImage(input, flags, printer);
  const results = channels.map((channel) => simulate(model, { input: channel, samples }).outputs);
  const y = hstack(...results);
  const fits = opacity?.columns === results[0].columns;
  return {
    size: `an image of ${results[0].rows} x ${results[0].columns}`,
    exact: true,
    data: () => ({ image: y.to2DArray() }),
    csv: () => new TextDecoder().decode(encodeVariables({ y }, 'csv')),
    encode: (format) =>
      format === 'png'
        ? encodePng({ channels: results, opacity: fits ? opacity : undefined })
        : encodeVariables({ y }, format),
  };
}

/** `mor simulate`. */
export async function main([source]: string[], given: Flags, printer: Printer): Promise<void> {
  const flags = { ...given, input: given.step ? 'step' : given.impulse ? 'impulse' : given.input };
  const outputs = new Outputs([source, flags.input]);
  const output = await outputs.claim(flags.output, ['csv', 'mat', 'npz', 'json', 'png']);
  const model = await openModel(source, flags, printer);
  if (output?.format === 'png' && ('sampleTime' in model || isTestSignal(flags.input)))
    throw new UsageError(
      'A .png takes a picture that a 2-D model has filtered. For other responses write .csv, .mat, .npz or .json.',
    );
  printer.begin('simulating');
  const response = await ('sampleTime' in model
    ? overTime(model, flags, printer)
    : overImage(model, flags, printer));
  const facts = { exact: response.exact, warnings: printer.warnings };
  if (!output) return printer.result(flags.json && { ...response.data(), ...facts }, response.csv);
  await outputs.write({
    ...output,
    contents: output.format === 'csv' ? response.csv() : response.encode(output.format),
  });
  printer.result({ output: output.path, ...facts }, () => `Wrote ${response.size} to ${output.path}`);
}
