import type { StateSpace } from '@mor/lti';
import { type DataFile, type DecodeOptions, naming } from '../data-file.js';
import { decodeFile } from '../decode.js';
import { findModel, linearModel, type ModelOptions } from './model-source.js';

/** A linear model, and what had to be assumed to read it. */
export interface DecodedModel {
  readonly model: StateSpace;
  readonly warnings: readonly string[];
}

/** Reads a linear state-space model from the bytes of a file. A model of another kind is an error. */
export async function decodeModel(
  bytes: Uint8Array | ArrayBuffer,
  options: DecodeOptions & ModelOptions = {},
): Promise<DecodedModel> {
  return modelOf(await decodeFile(bytes, options), options);
}

/** The linear model among a file's variables. */
export function modelOf(file: DataFile, options: DecodeOptions & ModelOptions): Promise<DecodedModel> {
  return naming(options.name, () => {
    const source = findModel(file, options);
    return { model: linearModel(source), warnings: source.warnings };
  });
}
