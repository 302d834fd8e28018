export type { DataFile, DecodeOptions, NamedBytes, ReadFormat } from './data-file.js';
export { decodeFile, decodeFolder } from './decode.js';
export { limits, type Limits } from './limits.js';
export { decodeSignal, type Signal, type SignalOptions } from './signal.js';
export type {
  CellValue,
  DenseValue,
  NumericInput,
  NumericValue,
  SparseValue,
  StructValue,
  TextValue,
  UnreadableValue,
  Value,
  Variables,
} from './values.js';

export { type DecodedModel, decodeModel } from './model/decode-model.js';
export type { WantedShape } from './model/first-order.js';
export type { LookupOptions } from './model/lookup.js';
export { findModel, type ModelKind, type ModelOptions, type ModelSource } from './model/model-source.js';

export {
  encodeModel,
  type EncodeOptions,
  encodeVariables,
  formatOf,
  modelVariables,
  type NamedNumbers,
  numericVariables,
  type WriteFormat,
} from './encode.js';
export type { COptions } from './formats/c-source.js';
export { encodeCsv } from './formats/text/csv.js';
