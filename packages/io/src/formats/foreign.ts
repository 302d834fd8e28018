import { MorError } from '@mor/linalg';
import { damaged } from '../limits.js';
import { hasSignature } from './binary/byte-reader.js';

/** What to do with a spreadsheet. */
export const SPREADSHEET =
  'a spreadsheet or an office document. Save each matrix as CSV (A.csv, B.csv, C.csv) in one folder';

const signatures: [signature: string, advice: string][] = [
  ['Octave-1-', "in Octave's binary format. In Octave: save -v7 model.mat A B C D"],
  ['\xd0\xcf\x11\xe0', SPREADSHEET],
  ...['\x80\x02', '\x80\x03', '\x80\x04', '\x80\x05'].map((protocol): [string, string] => [
    protocol,
    "a Python pickle. In Python: numpy.savez('model.npz', A=A, B=B, C=C, D=D)",
  ]),
  ['BZh', 'compressed with bzip2. Unpack it first'],
  ['\xfd7zXZ', 'compressed with xz. Unpack it first'],
  ['%PDF', 'a PDF document, not data'],
  ['version https://git-lfs', 'a Git LFS pointer, not the data. Run: git lfs pull'],
  ['<!DOCTYPE html', 'a web page, not data. Download the raw file'],
];

/** Throws if the bytes are empty, or in a format that is recognised but not read. */
export function refuseForeign(bytes: Uint8Array): void {
  if (bytes.length === 0) throw new MorError('invalid-file', 'The file is empty.');
  if (/^MATLAB (5\.0|7\.3) MAT-file/.test(String.fromCharCode(...bytes.subarray(0, 20))))
    throw damaged('its MAT header is incomplete');
  const known = signatures.find(([signature]) => hasSignature(bytes, signature));
  if (known) throw foreignFormat(known[1]);
}

/** The error for a file in a format that is not read. */
export function foreignFormat(
  advice: string = 'in none of the formats that can be read: MAT, HDF5, Octave text, .npy, .npz, Matrix Market, CSV and JSON',
): MorError {
  return new MorError('unsupported-format', `The file is ${advice}.`);
}
