import { readFile } from 'node:fs/promises';
import type { StateSpace } from '@mor/lti';
import { type DataFile, type DecodeOptions, naming } from '../data-file.js';
import { decodeFile } from '../decode.js';
import { findModel, linearModel, type ModelOptions } from '../model/model-source.js';
import { accessing } from './file-errors.js';

/** How to read a model from disk. */
export interface ReadModelOptions extends ModelOptions, Pick<DecodeOptions, 'decimal'> {
  /** Receives each assumption made. Default: `process.emitWarning`. */
  readonly onWarning?: (message: string) => void;
}

/** Reads the variables of a file. */
export async function readVariables(path: string): Promise<DataFile> {
  return decodeFile(await accessing('read', path, () => readFile(path)), { name: path });
}

/** Reads a linear state-space model from a file. */
export async function readModel(path: string, options: ReadModelOptions = {}): Promise<StateSpace> {
  const file = await readVariables(path);
  const { onWarning = (message) => process.emitWarning(`${path}: ${message}`, 'MorWarning') } = options;
  return naming(path, () => {
    const source = findModel(file, options);
    const model = linearModel(source);
    for (const warning of source.warnings) onWarning(warning);
    return model;
  });
}
