import type { WriteFormat } from '@mor/io';
import { type Progress, reusable } from '@mor/lti';
import {
  describeModel,
  type Model,
  type ModelDescription,
  reducer,
  type Reduction,
  saveModel,
} from '@mor/reduce';
import { rememberLast } from '../../compute/remember';
import { brief, type Findings } from '../findings';
import { prepareFigures } from './figures';
import { load } from './load';
import { optionsOf, type ReduceRequest } from './request';

export interface ReduceFindings extends Findings {
  readonly description: ModelDescription;
  /** The request as it was served: its order is at most `largestOrder`. */
  readonly served: ReduceRequest;
  readonly largestOrder: number;
  /** The middle of the frequencies at which a linear model is plotted, in rad/s. */
  readonly typicalFrequency?: number;
  /** The reduced model in each format that can hold it. */
  readonly files: Partial<Record<WriteFormat, Uint8Array>>;
}

const lastModel = rememberLast<ReturnType<typeof load>>();
const lastSession = rememberLast<ReturnType<typeof prepare>>();

export async function reduceModel(
  request: ReduceRequest,
  onProgress: (progress: Progress) => void,
): Promise<ReduceFindings> {
  const source = [request.source, request.reading];
  const { model, warnings } = await lastModel(source, () => {
    onProgress({ stage: 'reading the model' });
    return load(request);
  });
  const { description, reduce, draw, typicalFrequency } = lastSession([source, optionsOf(request)], () =>
    prepare(model, request, onProgress),
  );
  const largestOrder = Math.max(...[description.states].flat());
  const order = Math.min(request.order, largestOrder);
  const reduction = reduce({ order });
  return {
    description,
    served: { ...request, order },
    largestOrder,
    typicalFrequency,
    facts: factsOf(description, reduction),
    warnings: [...new Set([...warnings, ...reduction.warnings])],
    figures: draw(reduction),
    files: Object.fromEntries(
      formatsOf(reduction.model).map((format) => [format, saveModel(reduction.model, format)]),
    ),
  };
}

/** All that the order does not change. */
function prepare(given: Model, request: ReduceRequest, onProgress: (progress: Progress) => void) {
  const model = given.kind === 'state-space' ? reusable(given) : given;
  const options = optionsOf(request);
  const { reduce } = reducer(model, { ...options, onProgress });
  onProgress({ stage: 'analysing the full model' });
  const { draw, frequencies } = prepareFigures(model, options);
  return {
    reduce,
    description: describeModel(model, { onProgress }),
    draw,
    typicalFrequency: Array.from(frequencies).at(frequencies.length / 2),
  };
}

function factsOf(
  { states }: ModelDescription,
  { order, method, stable, error, errorBound }: Reduction,
): Findings['facts'] {
  const norm = error.norm === 'h2' ? 'H2' : 'H∞';
  const about = error.exact ? '' : '≈ ';
  return {
    States: [states, order].map((size) => [size].flat().join(' × ')).join(' → '),
    Method: method,
    Stable: stable ? 'yes' : 'no',
    [`Relative ${norm} error`]: about + brief(error.relative),
    'Absolute error': about + brief(error.absolute),
    ...(errorBound !== null && { 'Error bound': brief(errorBound) }),
  };
}

function formatsOf(model: Model): WriteFormat[] {
  const runsInC = model.kind === 'state-space' && model.sampleTime > 0;
  return ['mat', 'npz', 'json', ...(runsInC ? (['c'] as const) : [])];
}
