import { MorError } from '@mor/linalg';
import type { Variables } from './values.js';

/** The formats that can be read. */
export type ReadFormat =
  'mat-4' | 'mat-5' | 'hdf5' | 'octave-text' | 'npy' | 'npz' | 'matrix-market' | 'table' | 'json' | 'folder';

/** The contents of a file or folder. */
export interface DataFile {
  readonly format: ReadFormat;
  readonly variables: Variables;
  /** What the reader had to assume. */
  readonly warnings: readonly string[];
}

/** A file in memory. */
export interface NamedBytes {
  readonly name: string;
  readonly bytes: Uint8Array;
}

/** How to read a file. */
export interface DecodeOptions {
  /** The file's name. It stands in messages, and names the matrix of a format that has no names. */
  readonly name?: string;
  /** The decimal mark of CSV and plain text. Default: found from the text. */
  readonly decimal?: '.' | ',';
}

/** Runs `action`, and puts the file's name in front of the message of its failure. */
export async function naming<T>(name: string | undefined, action: () => T | Promise<T>): Promise<T> {
  try {
    return await action();
  } catch (error) {
    if (!name || !(error instanceof MorError)) throw error;
    throw new MorError(error.code, `${name}: ${error.message}`, { cause: error });
  }
}
