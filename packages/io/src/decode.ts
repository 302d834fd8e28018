import { MorError } from '@mor/linalg';
import { type DataFile, type DecodeOptions, naming } from './data-file.js';
import { decodeMat4, isMat4 } from './formats/mat/level4.js';
import { decodeMat5, isMat5 } from './formats/mat/level5-read.js';
import { Budget } from './limits.js';

/** Reads the variables of a file. The format is recognised by content. */
export function decodeFile(bytes: Uint8Array, options: DecodeOptions = {}): Promise<DataFile> {
  return naming(options.name, (): DataFile => {
    if (isMat5(bytes)) return { format: 'mat-5', variables: decodeMat5(bytes, new Budget()), warnings: [] };
    if (isMat4(bytes)) return { format: 'mat-4', variables: decodeMat4(bytes, new Budget()), warnings: [] };
    throw new MorError('unsupported-format', 'This is not a MAT file.');
  });
}
