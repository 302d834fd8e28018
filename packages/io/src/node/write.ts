import { randomUUID } from 'node:crypto';
import type { BigIntStats } from 'node:fs';
import { access, constants, open, readdir, realpath, rename, rm, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { MorError } from '@mor/linalg';
import type { StateSpace } from '@mor/lti';
import { encodeModel, type EncodeOptions, encodeVariables, formatOf, type NamedNumbers } from '../encode.js';
import type { COptions } from '../formats/c-source.js';
import { accessing } from './file-errors.js';

/** How to write a file. */
export interface WriteOptions {
  /** Files and folders that were read. None of their files is overwritten, under whatever name or link. */
  readonly inputs?: readonly string[];
}

/** Writes a state-space model as `.mat`, `.npz`, `.json` or `.c`, by the extension. */
export async function writeModel(
  path: string,
  system: StateSpace,
  options: WriteOptions & COptions = {},
): Promise<void> {
  await writeWhole(path, encodeModel(system, formatOf(path), options), options);
}

/** Writes named numbers as `.mat`, `.npz`, `.json` or `.csv`, by the extension. */
export async function writeVariables(
  path: string,
  numbers: NamedNumbers,
  options: WriteOptions & EncodeOptions = {},
): Promise<void> {
  await writeWhole(path, encodeVariables(numbers, formatOf(path), options), options);
}

/** Writes a file whole or not at all: to a temporary file beside it, which then takes its place. */
export async function writeWhole(
  path: string,
  contents: Uint8Array | string,
  options: WriteOptions = {},
): Promise<void> {
  await checkOutput(path, options);
  await accessing('write', path, async () => {
    const existing = await statusOf(path);
    // A link keeps pointing at the file that it named.
    const target = existing ? await realpath(path) : path;
    const temporary = join(dirname(target), `.${basename(target).slice(0, 40)}.${randomUUID()}.tmp`);
    const file = await open(temporary, 'wx', existing && Number(existing.mode));
    try {
      await file
        .writeFile(contents)
        .then(() => file.sync())
        .finally(() => file.close());
      await rename(temporary, target);
    } catch (error) {
      await rm(temporary, { force: true });
      throw error;
    }
  });
}

/** Throws if the path cannot be written or is one of the inputs. Call it before long work, to fail early. */
export function checkOutput(path: string, { inputs = [] }: WriteOptions = {}): Promise<void> {
  return accessing('write', path, async () => {
    const existing = await statusOf(path);
    const refusal = (reason: string): MorError =>
      new MorError('file-access', `Cannot write ${path}: ${reason}. Choose another name.`);
    if (existing && !existing.isFile())
      throw refusal(existing.isDirectory() ? 'it is a folder' : 'it is not a regular file');
    for (const input of existing ? inputs : []) {
      const members = (await statusOf(input))?.isDirectory()
        ? (await readdir(input)).map((name) => join(input, name))
        : [input];
      const statuses = await Promise.all(members.map(statusOf));
      if (statuses.some((status) => status && status.dev === existing?.dev && status.ino === existing.ino)) {
        throw refusal(`that would overwrite the input ${input}`);
      }
    }
    await access(existing ? path : dirname(path), constants.W_OK);
  });
}

function statusOf(path: string): Promise<BigIntStats | undefined> {
  return stat(path, { bigint: true }).catch(() => undefined);
}
