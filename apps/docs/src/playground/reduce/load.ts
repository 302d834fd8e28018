import { decodeFile, decodeFolder } from '@mor/io';
import { exampleModel, type LoadedModel, loadModel } from '@mor/reduce';
import type { ReduceRequest } from './request';

/** The example, or the model in the files. Several files are read as a folder with a file for each matrix. */
export async function load({ source, sampleTime }: ReduceRequest): Promise<LoadedModel> {
  if (typeof source === 'string') return { model: exampleModel(source), warnings: [] };
  const files = await Promise.all(
    source.files.map(async (file) => ({ name: file.name, bytes: new Uint8Array(await file.arrayBuffer()) })),
  );
  const name = files.length === 1 ? files[0].name : undefined;
  return loadModel(await (name ? decodeFile(files[0].bytes, { name }) : decodeFolder(files)), { sampleTime });
}
