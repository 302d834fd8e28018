import {
  type COptions,
  type DataFile,
  encodeModel,
  encodeVariables,
  findModel,
  type ModelOptions,
  type WriteFormat,
} from '@mor/io';
import { MorError } from '@mor/linalg';
import { kindOf, kinds } from './kinds/index.js';
import type { Model } from './model.js';

/** A model from a file, and what had to be assumed to read it. */
export interface LoadedModel {
  readonly model: Model;
  readonly warnings: readonly string[];
}

/** The model of any kind among the variables that `@mor/io` has decoded. Their names tell the kind. */
export function loadModel(file: DataFile, options: ModelOptions = {}): LoadedModel {
  const source = findModel(file, options);
  const warnings: string[] = [];
  const kind = source.kind === 'roesser' && source.has('runs') ? 'image-filter' : source.kind;
  const model = kinds[kind].read(source, (message) => warnings.push(message));
  return { model, warnings: [...source.warnings, ...warnings] };
}

/** A model of any kind as the bytes of a file that `loadModel` reads back. The options apply to C. */
export function saveModel(model: Model, format: WriteFormat, options?: COptions): Uint8Array {
  const kind = kindOf(model);
  if (model.kind === 'state-space') return encodeModel(model, format, options);
  if (format === 'c' || format === 'csv') {
    throw new MorError(
      'unsupported-format',
      `A ${model.kind} model cannot be written as .${format}. Use .mat, .npz or .json.`,
    );
  }
  return encodeVariables(kind.variables(model), format, {
    kind: model.kind === 'image-filter' ? 'roesser' : model.kind,
  });
}
