import { decodeFile, decodeFolder, type NamedBytes } from '@mor/io';
import { exampleModel, type LoadedModel, loadModel, MorError } from '@mor/reduce';
import type { ReduceRequest } from './request';

/** The example, or the model in the files. Several files are read as a folder with a file for each matrix. */
export async function load({ source, reading }: ReduceRequest): Promise<LoadedModel> {
  if (typeof source === 'string') return { model: exampleModel(source), warnings: [] };
  const files = await Promise.all(source.files.map(read));
  if (files.length > 1) return loadModel(await decodeFolder(files), reading);
  const [{ name, bytes }] = files;
  const file = await decodeFile(bytes, { name });
  try {
    return loadModel(file, reading);
  } catch (error) {
    throw error instanceof MorError ? new MorError(error.code, `${name}: ${error.message}`) : error;
  }
}

async function read(file: File): Promise<NamedBytes> {
  const buffer = await file.arrayBuffer().catch(() => {
    throw new MorError(
      'file-access',
      `Cannot read ${file.name}. If it is a folder, drop the files in it. If it has changed, drop it again.`,
    );
  });
  return { name: file.name, bytes: new Uint8Array(buffer) };
}
