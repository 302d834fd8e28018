import { butterworth, type ButterworthOptions, MorError } from '@mor/lti';
import type { ErrorOptions, Model } from '@mor/reduce';
import type { FileFlags, FocusFlags, SolverFlags } from '../grammar/flags.js';
import { frequencies } from '../grammar/values.js';
import type { Printer } from '../printer.js';
import { UsageError } from '../usage-error.js';
import { forFurtherFile, naming, openModel } from './inputs.js';

/** The filter of a short form such as `bandpass:2:5:10Hz`, or `undefined` if the text is a path. */
function filterOf(text: string): ButterworthOptions | undefined {
  const [, name, rest] = /^(butter(?:worth)?|(?:low|high|band)pass|bandstop):(.*)$/.exec(text) ?? [];
  if (!name) return undefined;
  const type = name.startsWith('butter') ? undefined : (name as ButterworthOptions['type']);
  const [order, ...rawEdges] = rest.split(':');
  const edges = frequencies(rawEdges);
  const counts = !type ? [1, 2] : type.startsWith('band') ? [2] : [1];
  const rising = edges.every((edge, k) => edge > (edges[k - 1] ?? 0) && edge < Infinity);
  if (/^[1-9]\d*$/.test(order) && counts.includes(edges.length) && rising)
    return { type, order: Number(order), cutoff: edges.length === 1 ? edges[0] : [edges[0], edges[1]] };
  const forms = counts.map((count) => `${name}:ORDER:${count === 1 ? 'CUTOFF' : 'LO:HI'}`);
  throw new UsageError(
    `The weight ${text} must be ${forms.join(' or ')}, with rising positive frequencies in rad/s or with Hz.`,
  );
}

/** What the flags say about measuring this model. A short form is built for its channels and sample time. */
export async function openFocus(
  model: Model,
  flags: FocusFlags & FileFlags & SolverFlags,
  printer: Printer,
): Promise<ErrorOptions> {
  const weight = async (text: string | undefined, side: 'inputs' | 'outputs'): Promise<Model | undefined> => {
    if (text === undefined) return undefined;
    const filter = filterOf(text);
    if (!filter) return openModel(text, forFurtherFile(flags), printer);
    if (!('sampleTime' in model))
      throw new MorError(
        'unsupported',
        `${text} is a filter in time. The weight of a 2-D model is a file with a Roesser model.`,
      );
    return naming(text, () =>
      butterworth({ ...filter, channels: model[side], sampleTime: model.sampleTime }),
    );
  };
  const { band, window, norm, solver } = flags;
  const inputWeight = await weight(flags.inputWeight, 'inputs');
  const outputWeight = await weight(flags.outputWeight, 'outputs');
  return { band, window, norm, solver, inputWeight, outputWeight, onProgress: printer.onProgress };
}
