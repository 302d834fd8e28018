import type { MethodInfo, ReduceOptions } from '../../src/index.js';
import type { Measure } from '../reference/distance.js';
import { type Subject, subjects, weightFor } from './subjects.js';

/** A call of `reduce`. */
export interface Request {
  readonly name: string;
  readonly subject: Subject;
  readonly options: ReduceOptions & Measure;
}

// What methods refuse beyond what their entries say.
const forOneWeight = ['powi', 'muda-sreeram-iu'];
const forSquareModels = [
  'Passive balancing',
  'Relative error',
  'time-frequency-cross',
  'aldhaheri',
  'jazlan',
];
const forOneChannel = ['frac-cross-gramian'];
const forScalarWeights = ['2d-structured'];

/** Parameters that a method needs, in each setting that is tried. */
const settings: Record<string, ReduceOptions['parameters'][]> = {
  'gramian-pair': [{ pair: ['weighted', 'positive-real'] }, { pair: ['positive-real', 'weighted'] }],
  // The default length only costs time.
  'frac-fmr-bt': [{ length: 300 }],
  'frac-cross-gramian': [{ length: 300 }],
};

/** What a method claims to serve: each subject of its kinds and its time domain, in each focus that steers it. */
export function requestsFor(method: MethodInfo): Request[] {
  return method.models.flatMap((kind) => {
    const suited = subjects[kind]?.filter((subject) => suits(method, subject));
    if (!suited?.length) throw new Error(`subjects.ts has no ${kind} model for ${method.name}.`);
    // Where a request is slow, the subjects share out the foci.
    const slow = kind === 'roesser' || (method.name === 'auto' && kind !== 'controller');
    const stride = slow ? Math.min(3, suited.length) : 1;
    return suited.flatMap((subject, s) =>
      fociFor(method, subject)
        .filter((_, f) => (s + f) % stride === 0)
        .flatMap(([name, focus]) => requestsIn(method, subject, name, focus)),
    );
  });
}

function requestsIn(
  method: MethodInfo,
  subject: Subject,
  focusName: string,
  focus: Partial<Measure>,
): Request[] {
  const { order, plant } = subject;
  const norm = focus.band || focus.window ? 'h2' : subject.norm;
  return (settings[method.name] ?? [undefined]).map((parameters) => ({
    name: `${subject.name}, order ${order}, ${focusName} ${JSON.stringify(parameters) ?? ''}`.trim(),
    subject,
    options: { method: method.name, order, norm, plant, parameters, ...focus },
  }));
}

function suits({ name, time, family }: MethodInfo, { model }: Subject): boolean {
  if (!('sampleTime' in model)) return true;
  if (time !== 'both' && time !== (model.sampleTime > 0 ? 'discrete' : 'continuous')) return false;
  if (forOneChannel.includes(name)) return model.inputs === 1;
  return model.inputs === model.outputs || !forSquareModels.some((each) => each === name || each === family);
}

function fociFor(method: MethodInfo, { model, plant }: Subject): [string, Partial<Measure>][] {
  if (plant) return [['its loop', {}]];
  const limits = 'sampleTime' in model;
  const band = limits && method.focus.includes('band') && ([0.2, 1.6] as const);
  const window = limits && method.focus.includes('window') && ([0, 6] as const);
  const weighted =
    method.focus.includes('weights') &&
    !['bilinear', 'quadratic-output'].includes(model.kind) &&
    !(forScalarWeights.includes(method.name) && 'inputs' in model && model.inputs > 1);
  const [inputWeight, outputWeight] = (['input', 'output'] as const).map((side) =>
    weightFor(model, side, method.family === 'Passive balancing'),
  );
  const foci: Record<string, Partial<Measure> | false> = {
    'no focus': !method.needsFocus && {},
    'a band': band && { band },
    'a window': window && { window },
    'a band and a window': band &&
      window &&
      model.kind === 'state-space' &&
      method.needsFocus && { band, window },
    'an input weight': weighted && { inputWeight },
    'an output weight': weighted && { outputWeight },
    'two weights': weighted && !forOneWeight.includes(method.name) && { inputWeight, outputWeight },
  };
  return Object.entries(foci).flatMap(([name, focus]) => (focus ? [[name, focus]] : []));
}
