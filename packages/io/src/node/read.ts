import { readdir, readFile, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { MorError } from '@mor/linalg';
import type { StateSpace } from '@mor/lti';
import type { DataFile, DecodeOptions, NamedBytes } from '../data-file.js';
import { decodeFile, decodeFolder } from '../decode.js';
import { requireWithin } from '../limits.js';
import { modelOf } from '../model/decode-model.js';
import type { ModelOptions } from '../model/model-source.js';
import { decodeSignal, type Signal, type SignalOptions } from '../signal.js';
import { accessing } from './file-errors.js';

/** How to read a model from disk. */
export interface ReadModelOptions extends ModelOptions, Omit<DecodeOptions, 'name'> {
  /** Receives each assumption made. Default: `process.emitWarning`. */
  readonly onWarning?: (message: string) => void;
}

/** Reads the variables of a file, or of a folder with a file for each matrix. */
export async function readVariables(
  path: string,
  { decimal }: Omit<DecodeOptions, 'name'> = {},
): Promise<DataFile> {
  const options = { name: path, decimal };
  const status = await accessing('read', path, () => stat(path));
  return status.isDirectory()
    ? decodeFolder(await readFolder(path), options)
    : decodeFile(await readBytes(path), options);
}

/** Reads a linear state-space model from a file or folder. A model of another kind, such as a fractional one, is an error. */
export async function readModel(path: string, options: ReadModelOptions = {}): Promise<StateSpace> {
  const { onWarning = (message) => process.emitWarning(`${path}: ${message}`, 'MorWarning') } = options;
  const { model, warnings } = await modelOf(await readVariables(path, options), { ...options, name: path });
  for (const warning of warnings) onWarning(warning);
  return model;
}

/** Reads an input signal from a file; see `decodeSignal`. */
export async function readSignal(path: string, options: Omit<SignalOptions, 'name'>): Promise<Signal> {
  return decodeSignal(await readBytes(path), { ...options, name: path });
}

function readBytes(path: string): Promise<Uint8Array> {
  return accessing('read', path, async () => {
    const status = await stat(path);
    // A device may never end. A pipe does.
    if (status.isCharacterDevice() || status.isBlockDevice())
      throw new MorError('file-access', `Cannot read ${path}: it is a device, not a file.`);
    requireWithin('fileBytes', status.size, path);
    return readFile(path);
  });
}

async function readFolder(folder: string): Promise<NamedBytes[]> {
  const names = (await accessing('read', folder, () => readdir(folder)))
    .filter((name) => !name.startsWith('.'))
    .sort();
  requireWithin('files', names.length, folder);
  const statuses = await Promise.all(
    names.map((name) => accessing('read', join(folder, name), () => stat(join(folder, name)))),
  );
  requireWithin(
    'fileBytes',
    statuses.reduce((sum, { size }) => sum + size, 0),
    folder,
  );
  const files: NamedBytes[] = [];
  for (const [i, name] of names.entries()) {
    if (statuses[i].isFile()) files.push({ name, bytes: await readBytes(join(folder, name)) });
  }
  return files;
}
