export type { DataFile, DecodeOptions, NamedBytes, ReadFormat } from './data-file.js';
export { decodeFile } from './decode.js';
export { findModel, type ModelKind, type ModelOptions, type ModelSource } from './model/model-source.js';
