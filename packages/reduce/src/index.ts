export { type ErrorCode, MorError } from '@mor/linalg';

export { reduce, type Reducer, reducer } from './reduce.js';
export type {
  Effort,
  ErrorOptions,
  FocusPart,
  ParameterValue,
  Property,
  ReduceOptions,
  ReducerOptions,
  Target,
} from './options.js';
export type { Candidate, Details, Reduction } from './result.js';

export { findMethods, methods } from './catalogue/index.js';
export type { MethodInfo } from './catalogue/method.js';

export {
  type ImageKernel,
  imageKernel,
  type Model,
  type Order,
  orderOf,
  type ReducedModel,
} from './model.js';
export { type ExampleInfo, exampleModel, examples } from './examples.js';
export { type LoadedModel, loadModel, saveModel } from './files.js';

export {
  compareModels,
  describeModel,
  modelNorms,
  modelResponse,
  modelSingularValues,
  simulate,
} from './inspect/inspect.js';
export type { ModelResponse, ResponseOptions } from './inspect/response.js';
export type { Simulation, SimulationOptions } from './inspect/signals.js';
export type { ModelDescription, ModelNorms, SingularValues } from './inspect/types.js';
