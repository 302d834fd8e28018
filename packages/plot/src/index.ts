export {
  type Axis,
  type Coordinates,
  type Figure,
  type FigureOptions,
  type ImageMark,
  isFigure,
  type Mark,
  type OutlineMark,
  type Panel,
  type RuleMark,
  type SeriesMark,
  type ShadeMark,
  type Stack,
} from './figure.js';

export { bodeFigure, type BodeOptions, errorFigure, type ErrorFigureOptions } from './figures/bode.js';
export type { Channel, ChannelOptions } from './figures/channels.js';
export {
  type FrequencyOptions,
  type SampledResponse,
  sampleResponses,
  type MatrixSamples,
} from './figures/frequency-samples.js';
export { imageFigure, type ImageOptions, type Pixels } from './figures/image.js';
export { lineFigure, type LineFigureOptions } from './figures/line.js';
export { poleFigure, type PoleOptions } from './figures/poles.js';
export { singularValueFigure, type SingularValueOptions } from './figures/singular-values.js';
export { type SampledStep, stepFigure, type StepOptions } from './figures/step.js';
