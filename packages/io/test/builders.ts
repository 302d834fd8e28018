// Files that only MATLAB writes, built from the published layout.
import h5, { type File } from 'h5wasm';

export const words = (...values: number[]): Buffer => Buffer.from(Uint32Array.from(values).buffer);
export const matHeader = Buffer.from(`${'MATLAB 5.0 MAT-file'.padEnd(124)}\0\x01IM`);

export function matElement(type: number, data: ArrayBufferView): Buffer {
  return Buffer.concat([
    words(type, data.byteLength),
    new Uint8Array(data.buffer, data.byteOffset, data.byteLength),
    new Uint8Array(-data.byteLength & 7),
  ]);
}

export function matArray(flags: number, shape: number[], name: string, ...contents: Buffer[]): Buffer {
  const head = [
    matElement(6, words(flags, 0)),
    matElement(5, words(...shape)),
    matElement(1, Buffer.from(name)),
  ];
  return matElement(14, Buffer.concat([...head, ...contents]));
}

/** An HDF5 file behind the header of MATLAB 7.3. */
export async function matlabFile(fill: (file: File) => void): Promise<Uint8Array> {
  const { FS } = await h5.ready;
  const file = new h5.File('/built.h5', 'w');
  fill(file);
  file.close();
  return Buffer.concat([
    Buffer.from(`${'MATLAB 7.3 MAT-file'.padEnd(124)}\0\x02IM`.padEnd(512, '\0')),
    FS.readFile('/built.h5'),
  ]);
}
